//! Verifiable costs and capacity factors.

pub mod approved;
pub mod capacity_factors;
pub mod duties;
pub mod filers;
pub mod filings;
