//! What every kind of claim shares.

mod attestation;
mod calendar;
mod documents;
mod dossier;
mod notes;
mod queue;
mod reminders;
mod requests;
