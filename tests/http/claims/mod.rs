//! What every kind of claim shares.

mod attestation;
mod calendar;
mod documents;
mod dossier;
mod filings;
mod lists;
mod misses;
mod notes;
mod queue;
mod reading;
mod reminders;
mod requests;
