//! Uploading a bare `BidSet` on the submission page.

use reqwest::blocking::{Client, RequestBuilder, multipart};
use scraper::{Html, Selector};

use super::soap::*;
use crate::support::{DAY, Reply, World};

fn csrf_token(page: RequestBuilder) -> String {
    let page = Html::parse_document(&Reply::to(page).text());
    page.select(&Selector::parse("[name=csrf]").unwrap()).next().unwrap().attr("value").unwrap().to_owned()
}

/// Follows a password link, which signs the trader in.
fn traders_browser(world: &World) -> Client {
    let browser = World::http().cookie_store(true).build().unwrap();
    let link = world.run(&["user", "link", &world.trader().email]);
    let url = world.url(url::Url::parse(link.trim()).unwrap().path());
    let form = [("csrf", csrf_token(browser.get(&url))), ("password", "an invented password".into())];
    assert_eq!(Reply::to(browser.post(url).form(&form)).status, 200);
    browser
}

fn upload(world: &World, browser: &Client, file: String) -> Reply {
    let form = multipart::Form::new()
        .text("csrf", csrf_token(browser.get(world.url("/submit"))))
        .part("file", multipart::Part::text(file).file_name("bids.xml"));
    Reply::to(browser.post(world.url("/submit/bid-set")).multipart(form))
}

#[test]
fn a_file_leads_to_its_receipt() {
    let world = World::new();
    let too_low = bid("ALPHA_GT1", &[block(1, 2, "9"), block(2, 3, "4")]);
    let page = upload(&world, &traders_browser(&world), bid_set(DAY, &[good_bid(), too_low])).text();
    assert!(
        page.contains("Receipt 1") && page.contains("The whole bid was refused, because of hour ending 3"),
        "{page}"
    );
    assert_eq!(world.first_cases_prices(), "15=12.00 16=12.00 17=12.00 18=12.00");
}

#[test]
fn a_file_that_cannot_be_read_whole_submits_nothing() {
    let world = World::new();
    let browser = traders_browser(&world);
    let good = bid_set(DAY, &[good_bid()]);
    for (file, cause) in [
        (
            bid_set(DAY, &[good_bid(), bid("ALPHA_GT1", &[block(1, 2, "1,000")])]),
            "EFC 2: WeightedAvgFuelPrice 1: price",
        ),
        (format!("<!DOCTYPE BidSet>{good}"), "DTD"),
        (status(), "is not BidSet"),
        (good + &" ".repeat(3 << 20), "3 MB"),
    ] {
        let page = upload(&world, &browser, file);
        assert!(page.status == 422 && page.text().contains(cause), "{}", page.text());
    }
    assert_eq!(world.first_cases_prices(), "");
}
