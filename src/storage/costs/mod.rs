//! Approved costs, their filings, and the duties to make them.

pub mod approved;
pub mod duties;
pub mod filers;
pub mod filings;
