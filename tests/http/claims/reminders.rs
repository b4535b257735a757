//! Reminders and misses. A case opened on 14 January is due on 29 January and 15 March.

use crate::support::{
    DAY, World,
    steps::{Steps, accepted, listed, ruling},
};

const TRADER: &str = "trader@alpha.example";

/// Lives through each noon from `first` to `last` of a month of 2026, and returns the days that brought mail.
fn days_with_mail(world: &World, month: u8, first: u8, last: u8) -> Vec<u8> {
    let noon = |day| world.at(&format!("2026-{month:02}-{day:02}T12:00:00-06:00"));
    (first..=last).filter(|&day| !world.mail_from(TRADER, || noon(day)).is_empty()).collect()
}

#[test]
fn reminders_come_7_3_and_1_days_before_day_15_and_on_its_morning() {
    let world = World::new();
    world.open_case();
    assert_eq!(days_with_mail(&world, 1, 15, 29), [22, 26, 28, 29]);
    let (_, last) = world.mail_to(TRADER).pop().unwrap();
    assert!(last.contains("today") && last.contains("the documents and the attestation"), "{last}");
}

#[test]
fn a_filed_case_is_reminded_only_of_day_60_and_misses_nothing() {
    let world = World::new();
    world.filed_case();
    assert!(days_with_mail(&world, 1, 21, 30).is_empty());
    assert_eq!(days_with_mail(&world, 3, 7, 17), [8, 12, 14, 15]);
}

#[test]
fn a_decided_or_withdrawn_case_is_reminded_of_nothing() {
    let world = World::new();
    world.add_resource("ALPHA", "ALPHA_ST2");
    let other = accepted(&world.trader(), "ALPHA_ST2", DAY, &[("15", "12.00")]);
    world.trader().delete(&format!("{other}/hours/15")).ok();
    world.decide(&world.filed_case(), ruling("approved")).ok();
    assert!(days_with_mail(&world, 1, 28, 30).is_empty());
    assert!(days_with_mail(&world, 3, 14, 16).is_empty());
}

#[test]
fn reminders_follow_a_request_and_then_its_miss() {
    let world = World::new();
    world.ask(&world.filed_case());
    assert_eq!(days_with_mail(&world, 1, 25, 31), [26, 30]);
    assert_eq!(days_with_mail(&world, 2, 1, 4), [1, 2, 3]);
    assert!(world.mail_to(TRADER).pop().unwrap().0.contains("missed"));
}

#[test]
fn reminders_move_with_an_extension() {
    let world = World::new();
    world.extend(&world.open_case(), "initial", "2026-02-10").ok();
    assert!(days_with_mail(&world, 1, 28, 30).is_empty());
    assert_eq!(days_with_mail(&world, 2, 2, 10), [3, 7, 9, 10]);
}

#[test]
fn each_recipient_gets_one_digest_of_their_own_qses_cases() {
    let world = World::new();
    let (officer, rival) = (world.officer(), world.rival());
    world.add_resource("ALPHA", "ALPHA_ST2");
    world.open_case();
    accepted(&officer, "ALPHA_ST2", DAY, &[("15", "12.00")]);
    accepted(&rival, "BRAVO_GT1", DAY, &[("15", "12.00")]);
    let before = [TRADER, &officer.email].map(|email| (email, world.mail_to(email).len()));
    world.at("2026-01-22T12:00:00-06:00");
    for (email, before) in before {
        let mail = world.mail_to(email).split_off(before);
        let [(_, body)] = &mail[..] else { panic!("{mail:?}") };
        assert!(body.contains("ALPHA_GT1") && body.contains("ALPHA_ST2") && !body.contains("BRAVO"), "{body}");
    }
}

#[test]
fn a_miss_is_told_and_recorded_once_and_not_before_the_deadline_has_passed() {
    let world = World::new();
    let case = world.open_case();
    let misses = || world.mail_to(TRADER).iter().filter(|(subject, _)| subject.contains("missed")).count();
    world.at("2026-01-29T17:00:00-06:00");
    assert_eq!(misses(), 0);
    world.at("2026-01-29T17:00:01-06:00");
    assert_eq!(misses(), 1);
    world.at("2026-02-10T12:00:00-06:00");
    assert_eq!(misses(), 1);
    assert_eq!(world.actions(&case), ["prices.submitted", "deadline.missed"]);
}

/// Stops the server, starts it again at `now`, and returns the mail that this brings.
fn mail_after_downtime(world: &mut World, now: &str) -> Vec<(String, String)> {
    let before = world.mail_to(TRADER).len();
    world.stop();
    world.hold_clock(now);
    world.start();
    world.mail_to(TRADER).split_off(before)
}

#[test]
fn after_downtime_only_the_latest_reminder_is_sent_and_the_notice_goes_out() {
    let mut world = World::new();
    world.open_case();
    let mail = mail_after_downtime(&mut world, "2026-01-28T12:00:00-06:00");
    let [(_, body)] = &mail[..] else { panic!("{mail:?}") };
    assert_eq!(body.matches("ALPHA_GT1").count(), 1, "{body}");
    assert!(body.contains("in 1 day"), "{body}");
    assert_eq!(listed(&world.admin(), "/notices", "id"), ["M-A012826-01"]);
    assert_eq!(mail_after_downtime(&mut world, "2026-01-28T13:00:00-06:00"), []);
}

#[test]
fn after_downtime_past_every_deadline_one_mail_tells_of_the_misses_and_reminds_of_nothing() {
    let mut world = World::new();
    world.open_case();
    let mail = mail_after_downtime(&mut world, "2026-04-01T12:00:00-05:00");
    let [(subject, _)] = &mail[..] else { panic!("{mail:?}") };
    assert!(subject.contains("missed") && !subject.contains("reminder"), "{subject}");
    assert_eq!(listed(&world.admin(), "/cases?state=lapsed", "resource"), ["ALPHA_GT1"]);
}
