//! Actions that wait together, and so share their statements and their commit.

use itertools::Itertools;
use reqwest::Method;
use serde_json::json;

use super::{add_fleet, pause::Direct, unit};
use crate::{
    record::verify::tamper,
    support::{
        DAY, Reply, World,
        steps::{listed, outcomes, race},
    },
};

#[test]
fn a_refused_or_failed_submission_does_not_harm_its_neighbours() {
    let world = World::new();
    add_fleet(&world, 12);
    let (trader, rival, admin) = (world.trader(), world.rival(), world.admin());
    world.open_case();
    tamper(&world, "UPDATE cases SET undercut_hours = 'damaged'").unwrap();

    let replies = race(72, |number| match (unit(number / 6), number % 6) {
        (name, 0) => trader.submit(&name, DAY, &[("15", "12.00")]),
        (name, 1) => trader.submit(&name, DAY, &[("16", "13.00"), ("17", "4.50")]),
        (name, 2) => rival.submit(&name, DAY, &[("18", "14.00")]),
        (name, 3) => trader.submit(&name, DAY, &[("19", "12.00"), ("19", "13.00")]),
        (_, 4) => trader.submit("ALPHA_GT1", DAY, &[("16", "12.00")]),
        (name, _) => admin.submit(&name, DAY, &[("20", "12.00")]),
    });
    for replies in replies.chunks(6) {
        assert_eq!(replies.iter().map(|reply| reply.status).collect_vec(), [200, 200, 404, 422, 500, 403]);
        assert_eq!(outcomes(&replies[1]), ["accepted", "below_threshold"]);
        assert_eq!(replies[0].ok()["case"], replies[1].ok()["case"]);
    }

    tamper(&world, "UPDATE cases SET undercut_hours = '[]'").unwrap();
    assert_eq!(Direct::to(&world).count("price_changes"), 1 + 12 * 2);
    let receipts = listed(&admin, "/submissions", "id").into_iter().rev().collect_vec();
    assert_eq!(receipts, (1..=1 + 12 * 2).map(|id| id.to_string()).collect_vec());
    let feed = listed(&admin, "/cap-changes", "id");
    assert_eq!(feed, (1..=feed.len()).map(|id| id.to_string()).collect_vec());
    assert!(world.run(&["verify"]).contains("bears out 13 cases"));
}

#[test]
fn one_key_sent_many_times_at_once_makes_one_receipt() {
    let world = World::new();
    let trader = world.trader();
    let bid = json!({ "resource": "ALPHA_GT1", "operating_day": DAY, "hours": [{ "hour": "15", "wafp": "12.00" }] });
    let send = |number: usize| {
        let key = format!("key-{}", number % 2);
        Reply::to(trader.request(Method::POST, "/submissions").header("Idempotency-Key", key).json(&bid)).ok()
    };
    let replies = race(24, send);
    assert!(replies.chunks(2).all(|pair| pair == &replies[..2]));
    assert_eq!(listed(&trader, "/submissions", "id"), ["2", "1"]);
}

#[test]
fn other_actions_that_share_a_commit_each_stand_or_fall_alone() {
    let world = World::new();
    let admin = world.admin();
    let replies = race(40, |number| {
        let (lsl, hsl) = if number % 2 == 0 { ("20", "100") } else { ("100", "20") };
        let registration =
            json!({ "qse": "ALPHA", "commercial_operations_date": "1989-06-01", "lsl": lsl, "hsl": hsl });
        admin.put(&format!("/resources/{}", unit(number)), registration).status
    });
    assert_eq!(replies, [200, 422].repeat(20));
    let kept = listed(&admin, "/resources", "name").into_iter().filter(|name| name.starts_with("UNIT"));
    assert_eq!(kept.collect_vec(), (0..40).step_by(2).map(unit).collect_vec());
    world.run(&["verify"]);
}
