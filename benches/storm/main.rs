//! Drives the release server over loopback, at full durability, on invented data. `docs/speed.md` gives the method.
//!
//! Words after `cargo bench --` choose the databases and the parts, as in `cargo bench -- sqlite pages`.

#![allow(
    clippy::unwrap_used,
    clippy::expect_used,
    clippy::indexing_slicing,
    clippy::panic,
    reason = "a failure here is a failed run"
)]

mod bare;
mod caps;
mod figures;
mod history;
mod market;
mod pages;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/rig/mod.rs"]
mod rig;
mod site;
mod submissions;
mod uploads;

use rig::Postgres;

/// Takes the PostgreSQL server to use, or `None` for SQLite.
type Part = fn(Option<&Postgres>);

const DATABASES: [&str; 2] = ["sqlite", "postgres"];
const PARTS: [(&str, Part); 4] =
    [("submissions", submissions::run), ("pages", pages::run), ("caps", caps::run), ("uploads", uploads::run)];

fn main() {
    // `cargo test --all-targets` also runs this, without the flag and against a debug build.
    if !std::env::args().any(|word| word == "--bench") {
        return;
    }
    let words: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let parts = PARTS.map(|(name, _)| name);
    if let Some(word) = words.iter().find(|word| !DATABASES.iter().chain(&parts).any(|known| known == word)) {
        panic!("{word} is not one of {DATABASES:?} or {parts:?}");
    }
    let is_chosen = |name: &str, of: &[&str]| {
        words.iter().any(|it| it == name) || !words.iter().any(|it| of.contains(&it.as_str()))
    };
    for database in DATABASES.into_iter().filter(|name| is_chosen(name, &DATABASES)) {
        let postgres = (database == "postgres").then(Postgres::new);
        for (name, run) in PARTS.into_iter().filter(|(name, _)| is_chosen(name, &parts)) {
            println!("\n{name}, on {database}");
            figures::noting_steal(|| run(postgres.as_ref()));
        }
    }
}
