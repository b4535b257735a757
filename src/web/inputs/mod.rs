//! The pages of the processes behind the cap's inputs.

pub mod capacity_factors;
pub mod filing_form;
pub mod filings;
pub mod review;
pub mod rules;
