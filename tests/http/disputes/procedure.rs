//! Windows, requests, resolutions and what happens by itself.

use super::*;
use crate::support::ledgers::codes;

#[test]
fn a_day_is_disputed_from_its_initial_statement_until_twenty_business_days_before_its_true_up() {
    let world = market("");
    let (trader, file) = (world.trader(), |body| world.trader().post("/disputes", body));
    let try_at = |now| {
        world.at(now);
        let reply = file(claim("gas", &[DAY], "100"));
        if reply.status == 200 {
            trader.post(&format!("/disputes/{}/withdrawal", reply.ok()["id"]), json!({})).ok();
            return "filed".to_owned();
        }
        reply.refused(409, "dispute_window_closed")
    };
    assert!(try_at("2026-01-20T08:59:59-06:00").contains("from its Initial statement"));
    assert_eq!(try_at(OPENS), "filed");

    for bad in [claim("gas", &[], "1"), claim("gas", &[DAY, DAY], "1"), claim("gas", &["2025-12-31", DAY], "1")] {
        assert!(file(bad).refused(422, "invalid_input").contains("operating_days"));
    }
    for bad in [claim("coal", &[DAY], "1"), claim("gas", &[DAY], "0"), claim("gas", &[DAY], "-1")] {
        file(bad).refused(422, "invalid_input");
    }
    file(claim("gas", &[DAY, NEXT_DAY], "1")).refused(409, "dispute_window_closed");
    world.rival().post("/disputes", claim("gas", &[DAY], "1")).refused(404, "not_found");
    world.validator().post("/disputes", claim("gas", &[DAY], "1")).refused(403, "forbidden");

    // The day stays ALPHA's after the Resource has moved on.
    world.represent("2026-02-01", "BRAVO").ok();
    world.at("2026-02-02T09:00:00-06:00");
    world.rival().post("/disputes", claim("gas", &[DAY], "1")).refused(404, "not_found");
    let path = dispute(&world, "gas", &[DAY], "100");
    assert_eq!(codes(&world, &path), ["no_ruc_commitment", "over_ceiling", "no_invoice"]);
    trader.put(&format!("{path}/ledger/{NEXT_DAY}"), fuel("T1", "1", "1")).refused(404, "not_found");
    world.validator().post(&format!("{path}/rejection"), reason()).ok();
    assert_eq!(standing(&world, &path), "rejected null");

    assert_eq!(try_at("2026-06-14T23:59:59-05:00"), "filed");
    assert!(try_at("2026-06-15T00:00:00-05:00").contains("After its True-Up"));
    assert!(try_at("2026-07-14T09:00:00-05:00").contains("changed nothing"));
    assert_eq!(listed(&trader, "/disputes?order=newest", "status"), ["withdrawn", "rejected", "withdrawn"]);
}

#[test]
fn after_the_true_up_only_its_change_is_disputed_and_a_resettlement_carries_the_grant() {
    let world = settled("");
    world.at("2026-03-11T09:00:00-05:00");
    price(&world, DAY, "10");
    world.at("2026-07-14T09:00:00-05:00");
    let first = dispute(&world, "gas", &[DAY], "750");
    world.trader().post(&format!("{first}/withdrawal"), json!({})).ok();
    world.at("2026-07-28T23:59:59-05:00");
    let path = example(&world);
    assert_eq!(field(&world, &path, "ceiling"), "750.00");
    world.at("2026-07-29T00:00:00-05:00");
    world.trader().post("/disputes", claim("oil", &[DAY], "1")).refused(409, "dispute_window_closed");

    resolve(&world, &path, "granted_with_exceptions", Some("750")).ok();
    world.at("2026-08-12T17:00:01-05:00");
    world.at("2026-08-13T09:00:00-05:00");
    assert_eq!(statements(&world), ["initial -7564.50", "final -7564.50", "true-up -8314.50", "resettlement -9064.50"]);
}

#[test]
fn an_unanswered_request_denies_the_dispute_which_closes_after_45_days_without_adr() {
    let mut world = settled("");
    let (trader, path) = (world.trader(), example(&world));
    let request = world.ask(&path);
    assert_eq!(
        (text(&request["due"]), standing(&world, &path)),
        ("2026-01-27T17:00:00-06:00".into(), "open null".into())
    );
    world.extend(&path, request["id"].to_string(), "2026-01-28").ok();
    assert!(world.news_at(&trader.email, "2026-01-28T08:00:00-06:00").contains("the dispute is denied"));
    world.at("2026-01-28T17:00:00-06:00");
    assert_eq!(standing(&world, &path), "open null");

    // The instant decides, whether or not the scheduler has come by.
    world.hold_clock("2026-01-28T17:00:01-06:00");
    let answer = json!({ "answer": "Too late." });
    trader.post(&format!("{path}/requests/{}/answer", request["id"]), answer).refused(409, "documents_closed");
    resolve(&world, &path, "granted", None).refused(409, "dispute_resolved");
    assert_eq!(standing(&world, &path), "open denied");
    world.stop();
    world.start();
    world.at("2026-03-14T17:00:00-05:00");
    assert_eq!(standing(&world, &path), "open denied");
    world.at("2026-03-14T17:00:01-05:00");
    let trader = world.trader();
    assert_eq!((standing(&world, &path), make_whole(&world, DAY)), ("closed denied".into(), "-7564.50".into()));
    trader.post(&format!("{path}/adr"), reason()).refused(409, "dispute_closed");
    assert!(world.actions(&path).ends_with(&["deadline.missed", "dispute.denied", "dispute.closed"].map(String::from)));

    // ERCOT's seven Business Days from Saturday 03-14 end on 03-24. Silence on a later request denies nothing.
    let again = example(&world);
    assert_eq!(codes(&world, &again), [""; 0], "the closed dispute no longer holds the trade");
    world.validator().post(&format!("{path}/reopening"), reason()).refused(409, "already_disputed");
    world.at("2026-03-25T00:00:00-05:00");
    world.ask(&again);
    world.at("2026-04-10T09:00:00-05:00");
    assert_eq!(standing(&world, &again), "open null");
    trader.post(&format!("{again}/adr"), reason()).refused(409, "not_resolved");
    resolve(&world, &again, "denied", None).ok();
    trader.upload(&again, "other", "more.txt", "invented").refused(409, "documents_closed");
    assert_eq!(trader.post(&format!("{again}/adr"), reason()).ok()["status"], "adr");
    world.at("2026-06-01T09:00:00-05:00");
    assert_eq!(standing(&world, &again), "adr denied");
    world.validator().post(&format!("{again}/reopening"), reason()).ok();
    resolve(&world, &again, "granted", None).ok();
    assert_eq!(make_whole(&world, DAY), "-19724.50");
}

#[test]
fn exceptions_count_once_accepted_and_a_correction_replaces_the_grant() {
    let world = settled("");
    run(&world, NEXT_DAY);
    world.at("2026-01-21T09:00:00-06:00");
    let (trader, path) = (world.trader(), dispute(&world, "gas", &[NEXT_DAY, DAY], "20000"));
    let payments = || [DAY, NEXT_DAY].map(|day| make_whole(&world, day));
    let act = |client: &crate::support::Client, step: &str| client.post(&format!("{path}/{step}"), reason());
    save(&world, &path, DAY, fuel("T1", "1900", "10.00"));
    resolve(&world, &path, "granted", Some("1")).refused(409, "ceiling_withheld");
    assert_eq!(save(&world, &path, NEXT_DAY, fuel("T2", "950", "10.00")), "18240.00");
    resolve(&world, &path, "granted_with_exceptions", None).refused(422, "invalid_input");
    act(&trader, "acceptance").refused(409, "no_exceptions");

    resolve(&world, &path, "granted_with_exceptions", Some("50")).ok();
    assert_eq!(field(&world, &path, "state"), "awaiting_response");
    act(&trader, "objection").ok();
    assert_eq!(standing(&world, &path), "open null");

    // Two thirds and one third of 100.00, from just after the tenth Business Day.
    let resolved = resolve(&world, &path, "granted_with_exceptions", Some("100")).ok();
    assert_eq!(
        (&resolved["response_due"], &resolved["in_guarantee"]),
        (&json!("2026-02-04T17:00:00-06:00"), &json!("0.00"))
    );
    assert!(world.news_at(&trader.email, "2026-02-04T17:00:00-06:00").contains("count as accepted"));
    assert_eq!(payments(), ["-7564.50", "-7564.50"]);
    world.hold_clock("2026-02-04T17:00:01-06:00");
    act(&trader, "objection").refused(409, "dispute_closed");
    assert_eq!(payments(), ["-7631.17", "-7597.83"]);
    assert_eq!(standing(&world, &path), "closed granted_with_exceptions");

    act(&world.validator(), "reopening").ok();
    act(&trader, "withdrawal").refused(409, "grant_in_effect");
    resolve(&world, &path, "granted_with_exceptions", Some("3000")).ok();
    assert_eq!(payments(), ["-7631.17", "-7597.83"], "the old grant stands meanwhile");
    act(&trader, "acceptance").ok();
    assert_eq!(payments(), ["-9564.50", "-8564.50"]);
    assert_eq!(world.actions(&path).iter().filter(|it| *it == "dispute.deemed_accepted").count(), 1);

    act(&world.validator(), "reopening").ok();
    assert_eq!(trader.put(&path, json!({ "amount": "18240" })).ok()["amount"], "18240.00");
    resolve(&world, &path, "denied", None).ok();
    assert_eq!(payments(), ["-7564.50", "-7564.50"]);
    world.run(&["verify"]);
}
