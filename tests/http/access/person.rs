//! Someone on the walk, who has both a token and a sign-in, and sends any route a well-formed request.

use reqwest::{
    Method,
    blocking::multipart::{Form, Part},
};

use super::table::Route;
use crate::{
    ews::soap,
    support::{Browser, Client, PASSWORD, Reply, World},
};

/// A value for every field that a form needs, so that none is refused for its contents before its sender.
const STOCK: &str = "case=1&kind=invoice&name=Invented&title=Invented&confirmed=yes&reason=Invented&question=Invented\
    &answer=Invented&note=Invented&label=Invented&grounds=Invented&deadline=final&until=2026-08-03&hours=15\
    &resource=ALPHA_GT1&day=2026-01-15&qse=ALPHA&code=ALPHA&email=new@invented.example&subscriber=reader@invented.example\
    &first_hour=15&last_hour=15&gas_percent=100&oil_percent=0&solid_percent=0&commercial_operations_date=1989-06-01&lsl=20\
    &hsl=100&month=2026-01&percent=10&first_day=2026-06-01&through=2026-09-30&from=2026-06-01&cap=500&fip=3\
    &effective_on=2026-03-01&output_1=20&heat_rate_1=9&output_2=100&heat_rate_2=10&variable_om=4&minimum_energy_om=4\
    &minimum_energy_heat_rate=12&hot_start_om=1&intermediate_start_om=1&cold_start_om=1&hot_start_fuel=1\
    &intermediate_start_fuel=1&cold_start_fuel=1&holiday=2026-01-19&value=2&recommended_on=2026-01-05&change=1\
    &approved_on=2026-01-12&fill_price=12&fill_from=15&fill_to=15&wafp.15=12&declaration=yes";

const LEDGER: &str = "record,resource,operating_day,hour,mmbtu\nburn,ALPHA_GT1,2026-01-15,15,100\n";

pub struct Person {
    pub letter: char,
    client: Client,
    browser: Browser,
    csrf: String,
}

impl Person {
    pub fn all(world: &World) -> Vec<Self> {
        let users = [world.trader(), world.officer(), world.rival(), world.validator(), world.admin(), world.monitor()];
        let users = "torvam".chars().zip(users).map(|(letter, user)| Self::new(world, letter, user));
        users.chain([Self::with('n', world.client("nobody", "none"), world.visitor())]).collect()
    }

    pub fn new(world: &World, letter: char, user: Client) -> Self {
        let browser = world.browser(&user);
        Self::with(letter, user, browser)
    }

    fn with(letter: char, client: Client, browser: Browser) -> Self {
        let csrf = browser.get("/reset").attributes("[name=csrf]", "value").remove(0);
        Self { letter, client, browser, csrf }
    }

    pub fn send(&self, route: &Route, address: &str) -> Reply {
        let is_program =
            ["/api/", "/health", "/metrics"].iter().any(|it| address.starts_with(it)) || route.body == "soap";
        let mut request = self.browser.request(route.method.clone(), address);
        if is_program {
            request = request.bearer_auth(&self.client.token);
        }
        let stock = form_urlencoded::parse(STOCK.as_bytes()).into_owned();
        let fields = stock.chain([("csrf".into(), self.csrf.clone()), ("password".into(), PASSWORD.into())]);
        Reply::to(match route.body {
            "soap" => request.body(soap::by_id("get", &[soap::ID])),
            "costs" => request.json(&super::costs()),
            "filing" => request.json(&super::filing()),
            "parts" => {
                let form = fields.fold(Form::new(), |form, (name, value)| form.text(name, value));
                request.multipart(form.part("file", Part::text(LEDGER).file_name("invented.csv")))
            }
            json if is_program || route.method == Method::GET => request.body(json),
            own => request.form(&fields.chain(form_urlencoded::parse(own.as_bytes()).into_owned()).collect::<Vec<_>>()),
        })
    }
}
