//! The ledger, what is found in it, and the work on many cases at once.

mod bulk;
mod calendar;
mod dashboard;
mod desk;
mod dossier;
mod findings;
mod ledger;
mod ledger_files;
mod lists;
mod notes;
mod samples;
