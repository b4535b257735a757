//! The case process, through the API.

mod access;
mod arrival;
mod attestation;
mod caps;
mod command;
mod decisions;
mod documents;
pub mod helpers;
mod holidays;
mod january_2022;
mod model;
mod monitoring;
mod notices;
mod queue;
mod record;
mod reminders;
mod requests;
mod sandbox;
mod second_check;
mod smtp;
mod submission;
