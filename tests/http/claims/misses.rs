//! What was missed stays missed. A case opened on 14 January is due on 29 January and 15 March.

use serde_json::json;

use crate::support::{
    inputs::*,
    ledgers::{clean, ledger, save},
};

fn day_15(world: &World, case: &str) -> Vec<String> {
    world.browser(&world.trader()).get(case).texts(".timeline .good, .timeline .bad")
}

fn times(world: &World, case: &str, action: &str) -> usize {
    world.actions(case).iter().filter(|it| *it == action).count()
}

#[test]
fn day_15_goes_by_when_the_first_ledger_came() {
    for (saved_at, outcome) in [("2026-01-29T17:00:00-06:00", "Met"), ("2026-02-03T10:00:00-06:00", "Missed")] {
        let world = World::new();
        let case = world.open_case();
        world.officer().attest(&case).ok();
        world.at(saved_at);
        save(&world, &case, clean("T-1"));
        assert_eq!(day_15(&world, &case), [outcome]);

        world.at("2026-02-10T10:00:00-06:00");
        for version in [ledger(&[]), clean("T-2")] {
            save(&world, &case, version);
            assert_eq!(day_15(&world, &case), [outcome]);
        }
    }
}

#[test]
fn a_rejection_does_not_hide_the_miss() {
    let world = World::new();
    let case = world.open_case();
    world.at("2026-02-03T10:00:00-06:00");
    world.decide(&case, ruling("rejected")).ok();
    assert_eq!(day_15(&world, &case), ["Missed"]);
}

#[test]
fn a_miss_is_recorded_even_if_the_evidence_beats_the_scheduler() {
    let world = World::new();
    let (case, trader) = (world.open_case(), world.trader());
    world.officer().attest(&case).ok();
    world.hold_clock("2026-01-29T17:00:01-06:00");
    trader.upload(&case, "calculation", "wafp.csv", "invented").ok();
    assert_eq!(world.actions(&case)[2..], ["deadline.missed", "document.uploaded"]);
}

#[test]
fn a_request_that_is_open_on_day_60_gets_a_true_mail_and_one_lapse() {
    for is_answered in [true, false] {
        let world = World::new();
        let (case, trader) = (world.open_case(), world.trader());
        world.at("2026-03-10T10:00:00-05:00");
        let request = world.ask(&case);
        let mail = world.news_at(&trader.email, "2026-03-15T17:00:01-05:00");
        assert_says(&mail, &["day-60 deadline was missed", "still taken until Tue Mar 24, 2026 17:00 CDT"]);
        assert!(!mail.contains("Nothing more"), "{mail}");
        assert_eq!(times(&world, &case, "case.lapsed"), 0);

        if is_answered {
            trader
                .post(&format!("{case}/requests/{}/answer", request["id"]), json!({ "answer": "The Heron Line." }))
                .ok();
            assert_eq!(times(&world, &case, "case.lapsed"), 1);
        }
        world.at("2026-03-25T10:00:00-05:00");
        // Neither a further request nor a reopening lapses it anew.
        world.ask(&case);
        world.at("2026-04-20T10:00:00-05:00");
        world.decide(&case, ruling("rejected")).ok();
        world.validator().post(&format!("{case}/reopening"), json!({ "reason": "A second look." })).ok();
        assert_eq!((text(&world.case(&case)["state"]).as_str(), times(&world, &case, "case.lapsed")), ("lapsed", 1));

        world.extend(&case, "final", "2026-04-25").ok();
        world.at("2026-04-26T10:00:00-05:00");
        assert_eq!(times(&world, &case, "case.lapsed"), 2);
    }
}
