//! Market Notices, their mailing list, and notice to the market monitor.

use serde_json::{Value, json};

use crate::support::{
    DAY, Reply, World,
    steps::{Steps, accepted, column, listed, race},
};

/// The notices as anyone sees them, newest first.
fn public(world: &World) -> Value {
    Reply::to(World::http().build().unwrap().get(world.url("/api/v1/notices"))).ok()["items"].take()
}

#[test]
fn staff_can_preview_and_issue_a_notice_once_the_day_has_ended_and_only_once() {
    let world = World::new();
    world.open_case();
    world.at("2026-01-15T23:59:59-06:00");
    world.validator().get("/notices/draft").refused(404, "not_found");
    world.validator().post("/notices", json!({})).refused(409, "nothing_to_announce");
    world.at("2026-01-16T00:00:00-06:00");
    let draft = world.validator().get("/notices/draft").ok();
    assert_eq!(public(&world), json!([]));

    let validator = world.validator();
    let mut statuses = race(2, |_| validator.post("/notices", json!({})).status);
    statuses.sort();
    assert_eq!(statuses, [200, 409]);
    world.at("2026-01-30T09:00:00-06:00");
    assert_eq!(column(&public(&world), "id"), ["M-A011626-01"]);
    assert_eq!(public(&world)[0]["body"], draft["body"]);
}

#[test]
fn a_notice_goes_out_by_itself_at_nine_on_the_fifth_business_day_for_every_finished_day() {
    let world = World::new();
    world.open_case();
    for day in ["2026-01-22", "2026-01-23"] {
        world.at(&format!("{day}T08:00:00-06:00"));
        accepted(&world.trader(), "ALPHA_GT1", day, &[("20", "12.00")]);
    }
    world.at("2026-01-23T08:59:59-06:00");
    assert_eq!(public(&world), json!([]));
    world.at("2026-01-23T09:00:00-06:00");
    assert_eq!(column(&public(&world)[0]["days"], "operating_day"), [DAY, "2026-01-22"]);
    world.at("2026-01-30T09:00:00-06:00");
    assert_eq!(column(&public(&world), "id"), ["M-A013026-01", "M-A012326-01"]);
    assert_eq!(column(&public(&world)[0]["days"], "operating_day"), ["2026-01-23"]);
}

#[test]
fn a_setting_brings_the_notice_forward() {
    let world = World::with("notice_business_days = 1");
    world.open_case();
    world.at("2026-01-16T09:00:00-06:00");
    assert_eq!(column(&public(&world), "id"), ["M-A011626-01"]);
}

#[test]
fn a_notice_counts_resources_with_a_price_standing_and_gives_no_name_or_price() {
    let world = World::new();
    let trader = world.trader();
    world.add_resource("ALPHA", "ALPHA_ST2");
    world.add_resource("ALPHA", "ALPHA_ST3");
    accepted(&trader, "ALPHA_GT1", DAY, &[("15", "77.77"), ("16", "77.77")]);
    accepted(&world.rival(), "BRAVO_GT1", DAY, &[("9", "77.77")]);
    trader.delete(&format!("{}/hours/20", accepted(&trader, "ALPHA_ST2", DAY, &[("20", "77.77")]))).ok();
    trader.submit("ALPHA_ST3", DAY, &[("21", "4.00")]).ok();
    world.at("2026-01-23T09:00:00-06:00");
    let notices = public(&world);
    assert_eq!(notices[0]["days"], json!([{ "operating_day": DAY, "hours": ["9", "15", "16"], "resource_count": 2 }]));
    let all = notices.to_string().to_uppercase();
    assert!(["ALPHA", "BRAVO", "77.77"].iter().all(|secret| !all.contains(secret)), "{all}");
}

#[test]
fn a_day_whose_prices_were_all_withdrawn_gets_no_notice() {
    let world = World::new();
    world.trader().delete(&format!("{}/hours/15", world.open_case())).ok();
    world.at("2026-02-15T09:00:00-06:00");
    assert_eq!(public(&world), json!([]));
}

#[test]
fn a_notice_is_mailed_once_to_each_address_on_the_list() {
    let world = World::new();
    for address in ["desk@news.example", "Desk@News.example", "gone@news.example"] {
        world.admin().put(&format!("/subscribers/{address}"), json!({})).ok();
    }
    world.admin().put("/subscribers/nobody", json!({})).refused(422, "invalid_input");
    world.admin().delete("/subscribers/gone@news.example").ok();
    world.open_case();
    world.at("2026-01-23T09:00:00-06:00");
    let mail = world.mail_to("desk@news.example");
    let [(subject, body)] = &mail[..] else { panic!("{mail:?}") };
    assert!(subject.starts_with("M-A012326-01") && body.contains("NOTICE DATE: January 23, 2026"), "{mail:?}");
    assert!(world.mail_to("gone@news.example").is_empty());
}

#[test]
fn the_monitor_is_told_when_staff_choose_to() {
    let world = World::new();
    let case = world.open_case();
    let notify = || world.validator().post(&format!("{case}/monitor-notice"), json!({}));
    notify().refused(409, "no_monitor");
    let monitor = world.monitor();
    world.try_price("16", "12.00");
    assert!(world.mail_to(&monitor.email).is_empty());
    notify().ok();
    assert!(world.mail_to(&monitor.email)[0].1.contains("ALPHA_GT1"));
    assert!(listed(&monitor, &format!("{case}/history"), "action").contains(&"monitor.notified".to_owned()));
}

#[test]
fn a_setting_tells_the_monitor_of_each_case_once() {
    let world = World::with("notify_monitor = true");
    let email = world.monitor().email;
    assert_eq!(world.mail_from(&email, || drop(world.open_case())).len(), 1);
    assert_eq!(world.mail_from(&email, || drop(world.try_price("15", "13.00"))), []);
}
