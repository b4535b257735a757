//! Drives the release server over loopback, at full durability, on invented data. `docs/speed.md` gives the method.
//!
//! Words after `cargo bench --` choose the databases and the parts, as in `cargo bench -- sqlite pages`.
//! `FUELCASE_BASELINE` may name an earlier release's binary, which is then measured beside this one.

#![allow(
    clippy::unwrap_used,
    clippy::expect_used,
    clippy::indexing_slicing,
    clippy::panic,
    reason = "a failure here is a failed run"
)]

mod bare;
mod caps;
mod delay;
mod figures;
mod history;
mod long_work;
mod market;
mod pages;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/rig/mod.rs"]
mod rig;
mod rmr;
mod settlement;
mod site;
mod submissions;
mod uploads;
mod wire;

use rig::Postgres;
use site::Stack;

const DATABASES: [&str; 2] = ["sqlite", "postgres"];
type Part = fn(Stack);

const PARTS: [(&str, Part); 9] = [
    ("hours", submissions::single_hours),
    ("submissions", submissions::full_days),
    ("distance", submissions::at_a_distance),
    ("long-work", long_work::run),
    ("caps", caps::run),
    ("settlement", settlement::run),
    ("rmr", rmr::run),
    ("uploads", uploads::run),
    ("pages", pages::run),
];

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
        let applies = |name: &str| name != "distance" || postgres.is_some();
        for (name, run) in PARTS.into_iter().filter(|(name, _)| is_chosen(name, &parts) && applies(name)) {
            println!("\n{name}, on {database}");
            figures::noting_steal(|| run(Stack::new(postgres.as_ref())));
        }
    }
}
