//! The pages of verifiable costs and capacity factors.

pub mod approved;
pub mod capacity_factors;
pub mod filers;
pub mod filing_form;
pub mod filings;
pub mod startup_fields;
