//! The rules in force, and changes to them.

pub mod editions;
pub mod thresholds;
