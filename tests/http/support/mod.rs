//! An installation to test, and the people who use it.

mod browser;
mod client;
pub mod inputs;
pub mod ledgers;
mod moto;
mod smtp_server;
pub mod steps;
pub mod unit;
mod wire;
mod world;

use std::{path::PathBuf, thread, time::Duration};

pub use self::{
    browser::{Browser, Form, PASSWORD, Page},
    client::{Client, Reply},
    moto::Moto,
    smtp_server::{Mood, Security, SmtpServer},
    world::{DAY, World},
};

/// A file of the reference material beside the checkout.
pub fn shared(path: &str) -> PathBuf {
    let path = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../shared").join(path);
    assert!(path.exists(), "{} is missing", path.display());
    path
}

/// Waits for something that another process does in its own time.
#[track_caller]
pub fn eventually(what: &str, mut has_happened: impl FnMut() -> bool) {
    for _ in 0..2400 {
        if has_happened() {
            return;
        }
        thread::sleep(Duration::from_millis(50));
    }
    panic!("gave up waiting until {what}");
}
