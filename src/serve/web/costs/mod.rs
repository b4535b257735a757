//! The pages of verifiable costs and capacity factors.

pub mod approved;
pub mod capacity_factors;
pub mod filing_form;
pub mod filings;
