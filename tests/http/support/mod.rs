//! An installation to test, and the people who use it.

mod browser;
mod client;
mod world;

use std::path::PathBuf;

pub use self::{
    browser::{Browser, Form, PASSWORD, Page},
    client::{Client, Reply},
    world::{DAY, World},
};

/// A file of the reference material beside the checkout.
pub fn shared(path: &str) -> PathBuf {
    let path = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../shared").join(path);
    assert!(path.exists(), "{} is missing", path.display());
    path
}
