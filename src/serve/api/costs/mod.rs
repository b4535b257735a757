//! The routes of verifiable costs.

pub mod filers;
pub mod filings;
