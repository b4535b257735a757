//! What every kind of claim shares.

mod attestation;
mod calendar;
mod documents;
mod dossier;
mod filings;
mod misses;
mod notes;
mod queue;
mod reminders;
mod requests;
