//! Signing in to the mail server with XOAUTH2, and a token from a service on loopback.

use std::{
    io::{BufRead, BufReader, Read, Write},
    net::TcpListener,
    sync::{Arc, Mutex},
    thread,
};

use base64::{Engine, prelude::BASE64_STANDARD};
use serde_json::json;

use super::{invite, world_with};
use crate::support::{Mood, SmtpServer, World, steps::listed};

/// The forms that the token service was sent.
type Grants = Arc<Mutex<Vec<String>>>;

/// The service gives `token-1`, `token-2` and so on, each for an hour, to the secret `s+cret`.
fn world_with_secret(secret: &str) -> (World, SmtpServer, Grants) {
    let (listener, grants) = (TcpListener::bind("127.0.0.1:0").unwrap(), Grants::default());
    let settings = format!(
        "mail_from = 'desk@grid.example'\nsmtp_oauth_token_url = 'http://{}/token'\n\
         smtp_oauth_client_id = 'fuelcase'\nsmtp_oauth_client_secret = '{secret}'",
        listener.local_addr().unwrap()
    );
    let seen = Arc::clone(&grants);
    thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            let mut reader = BufReader::new(&stream);
            let head: Vec<_> = reader.by_ref().lines().map(Result::unwrap).take_while(|it| !it.is_empty()).collect();
            let length = head.iter().find_map(|line| line.strip_prefix("content-length: ")).unwrap().parse().unwrap();
            let form = std::io::read_to_string(reader.take(length)).unwrap();
            let mut seen = seen.lock().unwrap();
            let (status, body) = if form.contains("client_secret=s%2Bcret&") {
                let token = format!("token-{}", seen.len() + 1);
                ("200 OK", json!({ "token_type": "Bearer", "expires_in": 3600, "access_token": token }))
            } else {
                ("401 Unauthorized", json!({ "error": "invalid_client", "error_description": "It has expired." }))
            };
            seen.push(form);
            write!(&stream, "HTTP/1.1 {status}\r\nConnection: close\r\n\r\n{body}").unwrap();
        }
    });
    let (world, smtp) = world_with(Mood::Accepting, &settings);
    (world, smtp, grants)
}

fn tokens_shown(smtp: &SmtpServer) -> Vec<String> {
    let token = |argument: String| {
        let text = String::from_utf8(BASE64_STANDARD.decode(argument).unwrap()).unwrap();
        text.strip_prefix("user=desk@grid.example\x01auth=Bearer ").unwrap().strip_suffix("\x01\x01").unwrap().into()
    };
    smtp.commands("AUTH XOAUTH2").into_iter().map(token).collect()
}

#[test]
fn a_token_is_kept_until_a_minute_before_it_expires() {
    let (world, smtp, grants) = world_with_secret("s+cret");
    for (name, time) in [("ann", "19:00"), ("bo", "19:58"), ("cy", "19:59")] {
        world.hold_clock(&format!("2026-01-14T{time}:00-06:00"));
        invite(&world, name);
        world.server().catch_up().unwrap();
    }
    assert_eq!(tokens_shown(&smtp), ["token-1", "token-1", "token-2"]);
    assert_eq!(smtp.received().len(), 3);
    let scope = "https%3A%2F%2Foutlook.office365.com%2F.default";
    let grant = format!("client_id=fuelcase&client_secret=s%2Bcret&grant_type=client_credentials&scope={scope}");
    assert_eq!(grants.lock().unwrap()[0], grant);
}

#[test]
fn a_token_that_the_mail_server_refuses_is_replaced() {
    let (world, smtp, _) = world_with_secret("s+cret");
    smtp.turn(Mood::Answering("AUTH", "535 5.7.3 unsuccessful"));
    invite(&world, "ann");
    world.server().catch_up().unwrap();
    smtp.turn(Mood::Accepting);
    world.at("2026-01-14T19:00:10-06:00");
    assert_eq!(tokens_shown(&smtp), ["token-1", "token-2"]);
    assert_eq!(smtp.received().len(), 1);
}

#[test]
fn a_refused_secret_is_named_as_the_cause_and_never_shown() {
    let (world, smtp, _) = world_with_secret("old-one");
    invite(&world, "ann");
    world.server().catch_up().unwrap();
    for said in [listed(&world.admin(), "/mail", "last_error").remove(0), world.run_failing(&["config", "check"])] {
        assert!(said.contains("invalid_client It has expired.") && !said.contains("old-one"), "{said}");
    }
    assert!(smtp.received().is_empty());
}

#[test]
fn settings_that_would_send_the_secret_in_the_clear_or_lack_a_part_are_refused() {
    let world = World::empty("");
    let check = |url: &str, secret: &str| {
        let mut command = world.command();
        command.env("FUELCASE_SMTP_OAUTH_TOKEN_URL", url).env("FUELCASE_SMTP_OAUTH_CLIENT_ID", "fuelcase");
        let output = command.env("FUELCASE_SMTP_OAUTH_CLIENT_SECRET", secret).args(["config", "check"]).output();
        String::from_utf8(output.unwrap().stderr).unwrap()
    };
    // With no smtp_url, neither could reach anything even if it were let through.
    assert!(check("http://login.invalid/token", "s").contains("must start with https://"));
    assert!(check("https://login.invalid/token", "").contains("go together"));
}
