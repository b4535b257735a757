//! A Resource Entity that files costs in its QSE's place.

use serde_json::{Value, json};

use crate::support::{Client, inputs::*};

const OWNER: &str = "owner@plant.example";
const ARRANGEMENT: &str = "/resources/ALPHA_GT1/cost-filer";
const FILINGS: &str = "/resources/ALPHA_GT1/filings";

fn oath() -> Value {
    json!({ "name": "Invented", "title": "Invented", "entity": OWNER })
}

fn sworn(world: &World) -> Client {
    let owner = world.add_user(OWNER, "resource-entity", None);
    owner.post(ARRANGEMENT, oath()).refused(404, "not_found");
    world.trader().post(ARRANGEMENT, oath()).refused(403, "forbidden");
    world.officer().post(ARRANGEMENT, oath()).ok();
    owner.post(FILINGS, filing()).refused(404, "not_found");
    for party in [&owner, &owner, &world.officer()] {
        assert!(party.post(ARRANGEMENT, oath()).ok()["entity_affidavit"].is_object());
    }
    owner
}

#[test]
fn under_both_affidavits_the_entity_files_answers_and_sees_its_own_filings_alone() {
    let world = World::new();
    let (earlier, case) = (world.documented(UNIT, filing()), world.open_case());
    world.send_back(&earlier).ok();
    let owner = sworn(&world);
    assert_eq!(world.times_recorded("cost_filer.put"), 2);
    world.file(UNIT, filing()).refused(409, "entity_files");
    let ppa = json!({ "signed_on": "2008-01-01", "primary_term_ends_on": "2030-01-01", "between_affiliates": false,
                      "makes_three_part_offers": true, "capacity_percent": 100 });
    assert_refused(owner.post(FILINGS, with(filing(), json!({ "ppa": ppa }))), &["5.6.1(1)"]);

    let own = format!("/filings/{}", owner.post(FILINGS, filing()).ok()["id"]);
    let document = owner.upload(&own, "other", "test.txt", "invented").ok()["documents"][0].clone();
    let mail = world.mail_from(OWNER, || drop(world.ask(&own)));
    assert_says(&mail.last().unwrap().1, &["Which pipeline carried it?"]);
    owner.post(&format!("{own}/requests/1/answer"), json!({ "answer": "Invented." })).ok();
    owner.attest(&own).ok();
    world.approve(&own, json!({})).ok();

    assert_eq!(listed(&owner, "/filings", "id"), ["2"]);
    let trader = world.trader();
    assert_eq!([listed(&trader, "/filings", "id"), listed(&trader, "/claims?kind=filing", "id")], [["1"], ["1"]]);
    assert_eq!([own.clone(), format!("/documents/{document}")].map(|path| trader.get(&path).status), [404; 2]);
    assert_eq!(listed(&trader, &format!("/resources/{UNIT}/verifiable-costs"), "variable_om"), ["4.00"]);
    assert_eq!(listed(&world.validator(), "/filings", "id"), ["2", "1"]);
    let statuses = |paths: &[&str]| paths.iter().map(|path| owner.get(path).status).collect::<Vec<_>>();
    assert_eq!(statuses(&[&format!("/documents/{document}"), &format!("{own}/dossier")]), [200; 2]);
    assert_eq!(statuses(&[&earlier, &format!("{earlier}/history"), "/documents/1"]), [404; 3]);
    assert_eq!(
        statuses(&[
            &case,
            "/claims",
            "/resources",
            &format!("/resources/{UNIT}/moc/{DAY}"),
            "/exports/verifiable-costs"
        ]),
        [403; 5]
    );

    let browser = world.browser(&owner);
    browser.get("/").ok().says("Your Resources");
    for path in [&own, "/account", "/resources/ALPHA_GT1/filing", ARRANGEMENT] {
        browser.get(path).ok();
    }
}

#[test]
fn the_arrangement_ends_with_a_move_or_at_either_partys_word() {
    let world = World::new();
    let owner = sworn(&world);
    owner.delete(ARRANGEMENT).ok();
    owner.post(FILINGS, filing()).refused(404, "not_found");
    world.officer().post(ARRANGEMENT, oath()).ok();
    owner.post(ARRANGEMENT, oath()).ok();
    let notices = format!("/resources/{UNIT}/cost-update-notices");
    world.enter_costs("2025-01-01", costs());
    let mail = world.mail_from(OWNER, || drop(world.admin().post(&notices, json!({})).ok()));
    assert_says(&mail.last().unwrap().1, &[UNIT]);
    assert_eq!(listed(&owner, "/cost-duties", "resource"), [UNIT]);

    world.represent(DAY, "BRAVO").ok();
    world.at("2026-01-15T09:00:00-06:00");
    owner.post(FILINGS, filing()).refused(404, "not_found");
    assert_eq!([&owner, &world.rival()].map(|it| listed(it, "/cost-filers", "resource").len()), [0, 0]);
    world.rival().post(FILINGS, filing()).ok();
}
