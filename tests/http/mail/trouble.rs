//! How Fuelcase behaves toward a mail server that is busy, strict or slow.

use std::thread;

use serde_json::{Value, json};

use super::{invite, issue_notice, world_with, world_with_readers};
use crate::support::{Mood, PASSWORD, eventually, steps::listed};

#[test]
fn trouble_with_the_server_holds_back_all_mail_for_ten_seconds_and_then_twenty() {
    for mood in [
        Mood::Answering("", "421 too many connections"),
        Mood::Answering("RCPT", "421 closing"),
        Mood::Answering("RCPT", "530 sign in first"),
        Mood::Answering("MAIL", "550 you may not send as that"),
        Mood::Down,
    ] {
        let (world, smtp) = world_with_readers(8, "");
        smtp.turn(mood);
        issue_notice(&world);
        let tries_by = |time: &str| {
            world.at(&format!("2026-01-16T09:00:{time}-06:00"));
            smtp.connections() - 1
        };
        assert_eq!(["09", "10", "29", "30"].map(tries_by), [1, 2, 2, 3]);
        smtp.turn(Mood::Accepting);
        world.at("2026-01-16T09:01:10-06:00");
        assert_eq!((smtp.received().len(), smtp.connections()), (1 + 8, 1 + 3 + 1));
    }
}

#[test]
fn a_wrong_password_is_tried_once_and_shown_and_a_restart_tries_again() {
    let (mut world, smtp) = world_with(Mood::Answering("AUTH", "535 wrong password"), "");
    world.stop();
    world.settings = world.settings.replace("smtp://", "smtp://desk%40grid.example:a+b%23c@");
    world.start();
    ["ann", "bo", "cy"].iter().for_each(|name| invite(&world, name));
    world.server().catch_up().unwrap();
    // "\0desk@grid.example\0a+b#c"
    assert_eq!(smtp.commands("AUTH PLAIN"), ["AGRlc2tAZ3JpZC5leGFtcGxlAGErYiNj"]);
    assert!(listed(&world.admin(), "/mail", "last_error").iter().any(|it| it.contains("wrong password")));
    world.stop();
    smtp.turn(Mood::Accepting);
    world.start();
    world.server().catch_up().unwrap();
    assert_eq!(smtp.received().len(), 2);
}

#[test]
fn a_server_that_puts_off_five_mails_in_a_row_is_left_alone_too() {
    let (world, smtp) = world_with_readers(8, "");
    smtp.turn(Mood::Refusing);
    issue_notice(&world);
    assert_eq!(smtp.received().len(), 1 + 5);
}

#[test]
fn a_permanent_refusal_ends_that_mail_alone_and_is_shown_until_it_is_discarded() {
    let (world, smtp) = world_with_readers(3, "");
    let (browser, printed) = (world.visitor(), world.run(&["user", "link", &world.admin().email]));
    let link = format!("/password/{}", printed.split("/password/").nth(1).unwrap().split_whitespace().next().unwrap());
    browser.get(&link).form(&link).set("password", PASSWORD).send().ok();
    smtp.turn(Mood::Answering("RCPT TO:<reader01", "550 no such mailbox"));
    issue_notice(&world);
    world.at("2026-01-16T15:00:00-06:00");
    assert_eq!((smtp.commands("RCPT TO:<reader01").len(), smtp.received().len()), (1, 1 + 2));
    let unsent = world.admin().get("/mail").ok()["items"].take();
    assert_eq!((&unsent[0]["next_attempt_at"], &unsent[1]), (&Value::Null, &Value::Null));

    browser.get("/").says("1 mail could not be sent");
    let page = browser.get("/mail").says("no such mailbox").says("Given up");
    page.form("/mail/discard").send().says("All mail has gone out");
    assert_eq!(world.admin().post("/mail/retry", json!({})).ok()["queued"], 0);
}

#[test]
fn a_552_to_a_recipient_is_only_temporary() {
    let (world, smtp) = world_with(Mood::Answering("RCPT", "552 too many recipients"), "");
    invite(&world, "ann");
    world.server().catch_up().unwrap();
    smtp.turn(Mood::Accepting);
    world.at("2026-01-14T19:00:10-06:00");
    assert_eq!(smtp.received().len(), 1);
}

#[test]
fn the_rate_is_kept_and_an_invitation_goes_before_the_notices_that_wait() {
    let (world, smtp) = world_with_readers(5, "smtp_mails_per_minute = 2");
    issue_notice(&world);
    invite(&world, "ann");
    let sent_by = |time: &str| {
        world.at(&format!("2026-01-16T09:{time}-06:00"));
        smtp.received().len() - 1
    };
    assert_eq!(["00:59", "01:00", "01:59", "02:00"].map(sent_by), [2, 4, 4, 6]);
    assert_eq!(smtp.received()[1 + 2].recipient, "ann@grid.example");
}

#[test]
fn a_server_that_hangs_up_after_each_mail_gets_them_all_without_a_pause() {
    let (world, smtp) = world_with_readers(3, "");
    smtp.turn(Mood::Curt);
    issue_notice(&world);
    assert_eq!(smtp.received().len(), 1 + 3);
}

#[test]
fn a_mail_stays_claimed_for_as_long_as_the_server_takes_to_answer() {
    let (world, smtp) = world_with(Mood::Slow, "");
    invite(&world, "ann");
    thread::scope(|scope| {
        scope.spawn(|| world.server().catch_up().unwrap());
        eventually("the mail arrives", || !smtp.received().is_empty());
        world.hold_clock("2026-01-14T19:04:00-06:00");
        let claimed_until = || listed(&world.admin(), "/mail", "next_attempt_at");
        eventually("the claim is renewed", || claimed_until() == ["2026-01-14T19:09:00-06:00"]);
        smtp.turn(Mood::Accepting);
    });
    world.at("2026-01-14T20:00:00-06:00");
    assert_eq!(smtp.received().len(), 1);
}

#[test]
#[ignore = "waits half a minute"]
fn a_server_that_takes_half_a_minute_after_the_data_gets_one_copy() {
    let (world, smtp) = world_with(Mood::Slow, "");
    invite(&world, "ann");
    eventually("the mail arrives", || !smtp.received().is_empty());
    thread::sleep(std::time::Duration::from_secs(30));
    smtp.turn(Mood::Accepting);
    world.at("2026-01-14T20:00:00-06:00");
    assert_eq!(smtp.received().len(), 1);
}
