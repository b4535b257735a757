//! Mail, against servers on loopback.

mod digests;
mod list;
mod oauth;
mod smtp;
mod trouble;

use serde_json::json;

use crate::support::{Mood, Security, SmtpServer, World};

fn world_with(mood: Mood, settings: &str) -> (World, SmtpServer) {
    let smtp = SmtpServer::start(Security::Plain, mood);
    (World::with(&format!("smtp_url = '{}'\n{settings}", smtp.url())), smtp)
}

/// Queues one invitation.
fn invite(world: &World, name: &str) {
    world.admin().post("/users", json!({ "email": format!("{name}@grid.example"), "role": "validator" })).ok();
}

/// Opens a case, and returns at 09:00 on the day after it, with its receipt sent and its notice ready to issue.
fn world_with_readers(count: usize, settings: &str) -> (World, SmtpServer) {
    let (world, smtp) = world_with(Mood::Accepting, settings);
    world.open_case();
    for reader in 0..count {
        world.admin().put(&format!("/subscribers/reader{reader:02}@market.example"), json!({})).ok();
    }
    world.server().catch_up().unwrap();
    world.at("2026-01-16T09:00:00-06:00");
    assert_eq!(smtp.received().len(), 1);
    (world, smtp)
}

fn issue_notice(world: &World) {
    world.admin().post("/notices", json!({})).ok();
    world.server().catch_up().unwrap();
}
