//! The processes that the cap's inputs come from.

pub mod capacity_factors;
pub mod designations;
pub mod duties;
pub mod filings;
pub mod indices;
pub mod rulebooks;
pub mod thresholds;
pub mod what_if;
