//! Each kind of long work, while one trader submits a price every few milliseconds.

use std::{
    fs, io,
    sync::atomic::{AtomicBool, Ordering},
    thread,
    time::Duration,
};

use chrono::Days;
use itertools::{Itertools, iproduct};
use reqwest::{
    Method,
    blocking::multipart::{Form, Part},
};
use serde_json::json;

use crate::{
    figures::{report, time},
    history,
    market::{Market, RESOURCES, resource},
    site::{Stack, csrf, send},
    submissions,
    wire::Wire,
};

const TARGET: Duration = Duration::from_millis(100);
const FACTORS: usize = 190_000;
const LEAST_ROWS_A_SECOND: u64 = 50_000;
/// Of the one large QSE.
const FLEET: usize = 2000;
const IMPORT: &str = "Import of 190,000 capacity factors";

/// How long it took, and the longest that a submission waited beside it.
type Figures = (&'static str, Duration, Duration);

pub fn run(stack: Stack) {
    let ours = measure(stack);
    // On PostgreSQL the baseline would take half an hour.
    let theirs = stack.baseline().filter(|_| stack.postgres.is_none()).map(measure).unwrap_or_default();
    for (what, took, slowest) in &ours {
        let before = theirs.iter().find(|(name, ..)| name == what);
        let before = before.map(|(_, took, slowest)| format!("; was {slowest:.0?} in {took:.1?}")).unwrap_or_default();
        report(what, &format!("{slowest:.0?} in {took:.1?}{before}"), &format!("under {TARGET:?}"), *slowest < TARGET);
    }
    let (_, took, _) = ours.iter().find(|(what, ..)| *what == IMPORT).unwrap();
    let rate = Duration::from_secs(FACTORS as u64).div_duration_f64(*took) as u64;
    report("Its rows a second", &rate.to_string(), &LEAST_ROWS_A_SECOND.to_string(), rate >= LEAST_ROWS_A_SECOND);
}

struct Trial {
    market: Market,
    large: String,
    figures: Vec<Figures>,
}

fn measure(stack: Stack) -> Vec<Figures> {
    // One day with 500 decided cases, and one whose 1,000 cases have hours still to come.
    let mut market = Market::new(stack);
    submissions::storm(&market);
    market.next_day();
    market.next_day();
    history::work_cases(&market);
    submissions::storm(&market);
    market.site.run(&["user", "add", "officer@large.example", "--role", "qse-officer", "--qse", "LARGE"]);
    let large = market.site.run(&["token", "create", "officer@large.example"]).trim().to_owned();

    let mut trial = Trial { market, large, figures: Vec::new() };
    trial.corrections();
    trial.large_qse();
    trial.imports(stack.is_baseline);
    trial.readings();
    trial.figures
}

impl Trial {
    fn beside(&mut self, what: &'static str, work: impl FnOnce(&Self)) {
        let (market, is_over) = (&self.market, &AtomicBool::new(false));
        let trade = || {
            let (mut wire, unit) = (Wire::to(&market.site), RESOURCES - 1 - self.figures.len());
            let submit = |cents: usize| {
                let hours = [json!({ "hour": "15", "wafp": format!("{}.{:02}", 500 + cents / 100, cents % 100) })];
                let bid =
                    json!({ "resource": resource(unit), "operating_day": market.day.to_string(), "hours": hours });
                thread::sleep(Duration::from_millis(10));
                time(|| assert_eq!(wire.submit(market.owner(unit), &bid.to_string()), 1))
            };
            (0..).take_while(|&count| count == 0 || !is_over.load(Ordering::Relaxed)).map(submit).max().unwrap()
        };
        let (took, slowest) = thread::scope(|scope| {
            let trader = scope.spawn(trade);
            // Its end ends the trader's work, also if it fails.
            let took = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| time(|| work(self))));
            is_over.store(true, Ordering::Relaxed);
            (took.unwrap(), trader.join().unwrap())
        });
        self.figures.push((what, took, slowest));
    }

    fn import(&self, token: &str, target: &str, file: String) {
        send(self.market.site.request(token, Method::POST, &format!("/imports/{target}")).body(file));
    }

    fn corrections(&mut self) {
        let fip = (format!("/fuel-prices/{}", self.market.day), json!({ "fip": "15.00" }));
        let rulebook = ("/rulebook".to_owned(), json!({ "text": "name = 'invented'\nextends = 'current'" }));
        for (what, (path, body), query) in [
            ("Preview of a FIP's correction", &fip, "?dry_run=true"),
            ("The correction, of 1,000 cases' prices", &fip, ""),
            ("Preview of another rulebook", &rulebook, "?dry_run=true"),
            ("The rulebook, for 500 decided cases", &rulebook, ""),
        ] {
            self.beside(what, |it| {
                drop(it.market.site.call(&it.market.admin, Method::PUT, &format!("{path}{query}"), body))
            });
        }
        self.beside("A Market Notice", |it| {
            drop(it.market.site.call(&it.market.admin, Method::POST, "/notices", &json!({})))
        });
    }

    fn large_qse(&mut self) {
        let (day, names) = (self.market.day, (0..FLEET).map(|unit| format!("LARGE_{unit:04}")).collect_vec());
        let rows = names.iter().map(|name| format!("{name},LARGE,1989-06-01,20,200\n")).join("");
        let file = format!("resource,qse,commercial_operations_date,lsl,hsl\n{rows}");
        self.beside("Import of 2,000 Resources", |it| it.import(&it.market.admin, "resources", file));

        let ews = "http://www.ercot.com/schema/2007-06/nodal/ews";
        let times = format!(
            "<startTime>{day}T00:00:00-06:00</startTime><endTime>{}T00:00:00-06:00</endTime>",
            day + Days::new(1)
        );
        let block = format!("<WeightedAvgFuelPrice>{times}<price>40</price></WeightedAvgFuelPrice>");
        let bids = names
            .iter()
            .map(|it| format!("<EFC><externalId>{it}</externalId><resource>{it}</resource>{block}</EFC>"))
            .join("");
        let message = format!(
            "<s:Envelope xmlns:s='http://schemas.xmlsoap.org/soap/envelope/'><s:Body><RequestMessage xmlns='{ews}/message'>\
             <Header><Verb>create</Verb><Noun>BidSet</Noun><Source>LARGE</Source></Header><Payload><BidSet xmlns='{ews}'>\
             <tradingDate>{day}</tradingDate>{bids}</BidSet></Payload></RequestMessage></s:Body></s:Envelope>"
        );
        self.beside("A SOAP message of 2,000 full days", |it| {
            let reply = send(it.market.site.soap(&it.large).body(message)).text().unwrap();
            assert_eq!(reply.matches(">ACCEPTED<").count(), FLEET);
        });

        let hourly = |row: &dyn Fn(&str, usize) -> String| {
            iproduct!(&names, 1..=24).map(|(name, hour)| row(name, hour)).join("\n")
        };
        let file = format!(
            "resource,operating_day,hour,wafp\n{}",
            hourly(&|name, hour| format!("{name},{day},{hour},{}", 40 + hour))
        );
        self.beside("Import of 48,000 prices", |it| it.import(&it.large, "wafps", file));
        let file = format!(
            "record,resource,operating_day,hour,mmbtu\n{}",
            hourly(&|name, hour| format!("burn,{name},{day},{hour},900"))
        );
        self.beside("Import of 2,000 ledgers", |it| it.import(&it.large, "ledger", file));

        let own = self.market.site.call(&self.large, Method::GET, "/cases?limit=200", &json!({}));
        let ids = own["items"].as_array().unwrap().iter().map(|case| case["id"].clone()).collect_vec();
        self.beside("Documents, attestation, review of 200 cases", |Self { market, large, .. }| {
            let form = ids.iter().fold(Form::new(), |form, id| form.text("case", id.to_string()));
            let form = form.text("kind", "invoice").part("file", Part::text("Invented").file_name("invoice.txt"));
            send(market.site.request(large, Method::POST, "/bulk/documents").multipart(form));
            let post = |token, path, body| market.site.call(token, Method::POST, path, &body);
            post(large, "/bulk/attestations", json!({ "cases": ids, "name": "Invented Officer", "title": "VP" }));
            post(&market.validator, "/bulk/approvals", json!({ "cases": ids, "reason": "Invented." }));
        });
        let query = ids.iter().map(|id| format!("case={id}")).join("&");
        self.beside("The dossier of 200 cases", |it| it.fetch(&format!("/dossier?{query}")));
    }

    fn imports(&mut self, is_baseline: bool) {
        let monthly = |heading: &str, count: usize, figure: usize| {
            let rows = iproduct!(1900..2026, 1..=12, 0..RESOURCES).skip(126 * 12 * RESOURCES - count);
            let rows = rows
                .map(|(year, month, unit)| format!("{},{year}-{month:02},{}\n", resource(unit), figure + unit % 60));
            format!("resource,month,{heading}\n{}", rows.format(""))
        };
        let file = monthly("percent", FACTORS, 1);
        self.beside("Preview of 190,000 capacity factors", |it| {
            it.import(&it.market.admin, "capacity-factors?dry_run=true", file.clone())
        });
        self.beside(IMPORT, |it| it.import(&it.market.admin, "capacity-factors", file));
        // The baseline's server would give up on the command's lock, and the rest would take it many minutes.
        if is_baseline {
            return;
        }
        let path = self.market.site.folder.path().join("factors.csv");
        fs::write(&path, monthly("percent", FACTORS, 2)).unwrap();
        self.beside("The same by the command", |it| {
            drop(it.market.site.run(&["import", "capacity-factors", path.to_str().unwrap()]))
        });
        let file = monthly("mwh", FACTORS, 30_000);
        self.beside("Import of 190,000 months' generation", |it| it.import(&it.market.admin, "generation", file));
        let days =
            (30..20_030).map(|back| format!("{},3.{}\n", self.market.day - Days::new(back), back % 100)).join("");
        self.beside("Import of 20,000 days' FIP", |it| {
            it.import(&it.market.admin, "fuel-prices", format!("day,fip\n{days}"))
        });
        let rows = (0..RESOURCES).map(|unit| format!("{},2026-01-01,9.75,100,20,9,200,11\n", resource(unit))).join("");
        let file = format!("resource,effective_on,variable_om,gas_percent,mw_1,heat_rate_1,mw_2,heat_rate_2\n{rows}");
        self.beside("Import of 1,500 corrected costs", |it| it.import(&it.market.admin, "verifiable-costs", file));

        let (browser, base) = (self.market.site.sign_in("admin@grid.example"), &self.market.site.server().base);
        let file = Part::text(format!("code,name,note\nQSE00,QSE00,{}\n", "x".repeat(19 << 20))).file_name("qses.csv");
        let form = Form::new().text("csrf", csrf(&browser, &format!("{base}/imports"))).part("file", file);
        let upload = browser.post(format!("{base}/imports/qses")).multipart(form);
        self.beside("Upload of 19 MB in the browser", |_| drop(send(upload)));
    }

    fn readings(&mut self) {
        self.beside("Export of all prices, as a workbook", |it| it.fetch("/exports/wafps?format=xlsx"));
        self.beside("The fleet's caps", |it| it.fetch(&format!("/moc/{}", it.market.day)));
        self.beside("A backup", |it| drop(it.market.site.run(&["backup", "backup.zip"])));
        self.beside("verify", |it| drop(it.market.site.run(&["verify"])));
    }

    fn fetch(&self, path: &str) {
        send(self.market.site.request(&self.market.admin, Method::GET, path)).copy_to(&mut io::sink()).unwrap();
    }
}
