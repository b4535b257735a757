//! The routes of verifiable costs.

pub mod filings;
