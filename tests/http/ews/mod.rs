//! The SOAP service and certificates. Every request, name and key here is invented.

mod bids;
mod certificates;
mod envelopes;
mod files;
mod notifications;
mod offers;
mod pki;
mod revocations;
mod samples;
mod selections;
mod signatures;
pub mod soap;
