//! The preview, without JavaScript.

use reqwest::blocking::{Client, RequestBuilder, multipart};
use scraper::{Html, Selector};
use url::Url;

use super::{assert_says, export};
use crate::support::World;

struct Page {
    client: Client,
    url: Url,
    status: u16,
    html: Html,
}

impl Page {
    fn signed_in(world: &World, email: &str) -> Self {
        let client = World::http().cookie_store(true).build().unwrap();
        let link: Url = world.run(&["user", "link", email]).trim().parse().unwrap();
        let form = Self::load(&client, client.get(world.url(link.path())));
        form.post(&[("password", "an invented passphrase")]).open("/imports")
    }

    fn load(client: &Client, request: RequestBuilder) -> Self {
        let response = request.send().unwrap();
        let (url, status) = (response.url().clone(), response.status().as_u16());
        Self { client: client.clone(), url, status, html: Html::parse_document(&response.text().unwrap()) }
    }

    fn open(&self, link: &str) -> Self {
        Self::load(&self.client, self.client.get(self.url.join(link).unwrap()))
    }

    fn attribute(&self, selector: &str, name: &str) -> Option<String> {
        Some(self.html.select(&Selector::parse(selector).unwrap()).next()?.attr(name)?.to_owned())
    }

    fn hidden(&self, name: &str) -> String {
        self.attribute(&format!("main input[name={name}]"), "value").unwrap_or_default()
    }

    fn action(&self) -> Option<String> {
        self.attribute("main form[method=post]", "action")
    }

    fn post(&self, fields: &[(&str, &str)]) -> Self {
        let (csrf, once) = (self.hidden("csrf"), self.hidden("once"));
        let fields = [fields, &[("csrf", &csrf), ("once", &once)]].concat();
        let action = self.url.join(&self.action().unwrap_or_default()).unwrap();
        Self::load(&self.client, self.client.post(action).form(&fields))
    }

    fn upload(&self, kind: &str, file: &'static str) -> Self {
        let file = multipart::Part::text(file).file_name("invented.csv");
        let form = multipart::Form::new().text("csrf", self.hidden("csrf")).part("file", file);
        Self::load(&self.client, self.client.post(self.url.join(&format!("/imports/{kind}")).unwrap()).multipart(form))
    }

    fn text(&self) -> String {
        self.html.root_element().text().collect()
    }
}

#[test]
fn a_file_is_previewed_put_right_and_only_then_imported() {
    let world = World::new();
    let list = Page::signed_in(&world, &world.admin().email);
    assert!(!list.text().contains("WAFPs"));
    assert_says(&list.open("/imports/resources/export.csv").text(), &["ALPHA_GT1"]);

    let asked = list.upload("resources", "Unit,COD,<b>Floor</b>,HSL\nNEW_GT1,1990-01-01,5,50\n");
    assert_says(&asked.text(), &["no column for QSE", "no column for LSL", "C “<b>Floor</b>”"]);
    assert_eq!(asked.action(), None);

    let preview = asked.open("?column=lsl%3DC&column=qse%3DA&column=&set.qse=ALPHA&date_order=");
    assert_says(&preview.text(), &["1New", "NEW_GT1: ALPHA, since 1990-01-01, 5 to 50 MW"]);
    assert!(!export(&world.admin(), "resources").contains("NEW_GT1"));

    for _double_click in 0..2 {
        assert_says(&preview.post(&[]).text(), &["is imported: 1 new"]);
    }
    assert_says(&export(&world.admin(), "resources"), &["NEW_GT1,ALPHA,1990-01-01,5,50"]);
    assert_says(&preview.open("").text(), &["changes nothing"]);
}

#[test]
fn a_preview_is_its_owners_alone_and_is_judged_again_when_confirmed() {
    let world = World::new();
    let list = Page::signed_in(&world, &world.trader().email);
    assert!(!list.text().contains("Verifiable costs"));
    assert_eq!(list.upload("qses", "code,name\nX,Y\n").status, 403);

    let stale = list.upload("wafps", "resource,day,hour,wafp\nALPHA_GT1,2026-01-15,1,12\n");
    assert_eq!(Page::signed_in(&world, &world.officer().email).open(stale.url.path()).status, 404);
    world.at("2026-01-14T23:00:00-06:00");
    let refused = stale.post(&[]);
    assert_eq!(refused.status, 409);
    assert_says(&refused.text(), &["nothing was imported", "adjustment_period_closed"]);

    let fresh = list.upload("wafps", "resource,day,hour,wafp\nALPHA_GT1,2026-01-15,9,12\n");
    assert_eq!(stale.post(&[]).status, 404);
    // The refused attempt has the first receipt.
    assert_eq!(fresh.post(&[]).url.path(), "/submissions/2");
}
