//! The Nodal Protocol, as pure functions: no database, clock or HTTP.
//!
//! A bare letter in a comment, such as (f), is a paragraph of Section 4.4.9.4.1(1).
//! `docs/rules.md` lists the readings we take where the text is silent.

pub mod accounts;
pub mod caps;
pub mod claims;
pub mod costs;
pub mod disputes;
pub mod exceptional;
pub mod mail;
pub mod market;
pub mod notices;
pub mod queue;
pub mod rmr;
pub mod ruc;
pub mod rulebook;
pub mod settlement;
pub mod trades;
