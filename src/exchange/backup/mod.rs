//! The whole installation as one ZIP, which either database and any later release can take.
//!
//! `docs/record.md` gives the format. Backups are kept for years, so whatever changes here must go on reading
//! those in `tests/fixtures`.

mod manifest;
mod restore;
mod save;

pub use self::{manifest::Manifest, restore::Backup, save::save};
