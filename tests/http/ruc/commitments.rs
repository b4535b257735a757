//! Recording commitments, by the API, a form and a file.

use crate::support::{inputs::*, unit::*};

#[test]
fn five_committed_days_are_the_five_events_that_oblige_a_filing_and_an_import_of_them_adds_none() {
    let world = World::with_boiler("");
    let rows: String = (5..=8).map(|day| format!("{UNIT},1/{day}/2026,7-9,RUC,Cold,Y\n")).collect();
    let file = format!("Unit,Date,HE,Committed by,Start,Eligible\n{rows}");
    assert_eq!(counts(import(&world.admin(), "commitments", file)), [4, 0, 0, 0]);
    assert_eq!(counts(import(&world.admin(), "commitments", export(&world.admin(), "commitments"))), [0, 0, 4, 0]);
    let same = format!("resource,instructed_at,shut_down_at\n{UNIT},2026-01-04 14:30,2026-01-05 09:00\n");
    import(&world.admin(), "ruc-instructions", same).ok();
    assert!(listed(&world.trader(), "/cost-duties", "due_on").is_empty());

    let path = format!("/resources/{UNIT}/commitments/2026-01-10");
    let typed = [("range_by", "ruc"), ("first_hour", "7"), ("last_hour", "8"), ("start.7", "hot")];
    world.browser(&world.admin()).get(&path).form(&path).fill(&typed).send().ok().says("Hot start in hour 7");
    assert_eq!(listed(&world.trader(), "/cost-duties", "due_on"), ["2026-02-09"]);
    assert_eq!(column(&world.trader().get(&path).ok()["hours"], "hour"), ["7", "8"]);
    assert_eq!(export(&world.rival(), "commitments").lines().count(), 1);
}

#[test]
fn commitments_that_could_be_read_two_ways_are_refused_and_a_repeat_is_no_change() {
    let world = World::with_boiler("");
    assert_refused(world.commit(UNIT, DAY, &[("7", "ruc"), ("7", "qse")], &[]), &["given twice"]);
    assert_refused(world.commit(UNIT, DAY, &[("7", "ruc")], &[("6", "hot")]), &["hour ending 6 is not committed"]);
    assert_refused(world.commit(UNIT, "2026-03-08", &[("3", "ruc")], &[]), &["hours"]);
    world.commit(UNIT, DAY, &[("7", "ruc"), ("8", "ruc")], &[]).ok();
    world.commit(UNIT, DAY, &[("8", "ruc"), ("7", "ruc")], &[]).ok();
    assert_eq!(world.times_recorded("commitments.put"), 1);

    let file = |rest: &str| format!("resource,operating_day,hour,by,start_type\n{UNIT},{DAY},{rest}\n");
    assert_refused(import(&world.admin(), "commitments", file("7,ruc,cold")), &["eligible"]);
    let untyped = file("7,ruc,Y").replace("start_type", "eligible");
    assert_refused(import(&world.admin(), "commitments", untyped), &["an eligible start"]);
    let summary = import(&world.admin(), "commitments", file("7,ruc,")).ok();
    assert_says(&summary["removals"].to_string(), &["hour ending 8"]);
    let terms = export(&world.admin(), "settlement-terms");
    assert_eq!(
        counts(import(&world.admin(), "settlement-terms", terms.replace("reheat-boiler", "Coal"))),
        [0, 1, 0, 0]
    );
    assert_eq!(world.cost_caps(UNIT, DAY), ["7200.00", "18.00", "18.00"]);
}
