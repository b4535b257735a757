//! Mail over SMTP: delivery, retries and TLS.

use std::{fs, thread, time::Duration};

use serde_json::{Value, json};

use crate::{
    rig::Serving,
    support::{
        Mood, Security, SmtpServer, World,
        steps::{Steps, listed},
    },
};

fn world_with(mood: Mood) -> (World, SmtpServer) {
    super::world_with(mood, "")
}

#[test]
fn a_receipt_arrives_at_the_smtp_server_once() {
    let (world, smtp) = world_with(Mood::Accepting);
    world.open_case();
    world.at("2026-01-14T19:00:01-06:00");
    world.at("2026-01-14T23:00:00-06:00");
    let received = smtp.received();
    let [mail] = &received[..] else { panic!("{received:?}") };
    assert_eq!(mail.recipient, "trader@alpha.example");
    assert!(mail.subject.contains("receipt"), "{mail:?}");
    assert!(listed(&world.admin(), "/mail", "id").is_empty());
    assert!(!world.data_dir().join("mail").exists());
}

#[test]
fn a_refused_mail_is_listed_and_tried_again_under_the_same_message_id() {
    let (world, smtp) = world_with(Mood::Refusing);
    world.open_case();
    world.server().catch_up().unwrap();
    assert!(listed(&world.admin(), "/mail", "last_error")[0].contains("try again later"));
    smtp.turn(Mood::Accepting);
    world.at("2026-01-14T20:00:00-06:00");
    let received = smtp.received();
    let [first, second] = &received[..] else { panic!("{received:?}") };
    assert_eq!((first.accepted, second.accepted), (false, true));
    assert_eq!(first.message_id, second.message_id);
    assert!(listed(&world.admin(), "/mail", "id").is_empty());
}

#[test]
fn mail_outlasts_a_server_that_is_down_and_a_restart_and_can_be_retried_at_once() {
    let (mut world, smtp) = world_with(Mood::Down);
    assert_eq!(world.try_price("15", "12.00"), "accepted");
    world.server().catch_up().unwrap();
    world.stop();
    smtp.turn(Mood::Accepting);
    world.start();
    assert_eq!(world.admin().post("/mail/retry", json!({})).ok()["queued"], 1);
    world.server().catch_up().unwrap();
    assert_eq!(smtp.received().len(), 1);
}

#[test]
fn a_submission_is_taken_while_the_mail_server_hangs() {
    let (world, smtp) = world_with(Mood::Silent);
    let case = world.open_case();
    thread::scope(|scope| {
        let sending = scope.spawn(|| world.server().catch_up().unwrap());
        while !smtp.is_holding_a_connection() && !sending.is_finished() {
            thread::sleep(Duration::from_millis(10));
        }
        assert_eq!(world.try_price("16", "13.00"), "accepted");
        // No attempt has ended yet, so the submission did not wait for one.
        assert!(listed(&world.admin(), "/mail", "last_error").iter().all(|error| error == "null"));
        smtp.turn(Mood::Accepting);
    });
    world.at("2026-01-14T20:00:00-06:00");
    assert_eq!(world.prices(&case), ["15=12.00", "16=13.00"]);
    assert_eq!(smtp.received().len(), 2);
}

/// Sends an invitation from a `fuelcase serve` that trusts only `certificate`, and returns the unsent mail.
fn invite_through(url: &str, certificate: &str) -> Value {
    let mut world = World::empty("sandbox = true");
    let admin = world.admin();
    world.stop();
    let roots = world.folder.path().join("roots.pem");
    fs::write(&roots, certificate).unwrap();
    let mut command = world.command();
    let serving =
        Serving::start(command.env("FUELCASE_SMTP_URL", url).env("SSL_CERT_FILE", roots).env_remove("SSL_CERT_DIR"));
    let admin = admin.at(&serving);
    admin.post("/users", json!({ "email": "new@grid.example", "role": "validator" })).ok();
    // Setting the clock replies once the outbox has been tried.
    admin.put("/sandbox/clock", json!({ "now": "2026-01-14T19:00:00-06:00" })).ok();
    admin.get("/mail").ok()["items"].take()
}

#[test]
fn mail_goes_encrypted_over_starttls_and_over_smtps() {
    for security in [Security::StartTls, Security::Smtps] {
        let smtp = SmtpServer::start(security, Mood::Accepting);
        assert_eq!(invite_through(&smtp.url(), &smtp.certificate), json!([]));
        let received = smtp.received();
        let [mail] = &received[..] else { panic!("{received:?}") };
        assert!(mail.encrypted && mail.recipient == "new@grid.example", "{mail:?}");
    }
}

#[test]
fn no_mail_goes_to_a_server_with_an_untrusted_certificate_or_without_the_required_tls() {
    let [secure, plain] = [Security::StartTls, Security::Plain].map(|it| SmtpServer::start(it, Mood::Accepting));
    for url in [secure.url(), format!("{}?tls=required", plain.url())] {
        let unsent = invite_through(&url, &plain.certificate);
        assert!(unsent[0]["last_error"].is_string(), "{unsent}");
    }
    assert!(secure.received().is_empty() && plain.received().is_empty());
}
