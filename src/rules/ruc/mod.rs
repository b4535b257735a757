//! Reliability Unit Commitment (RUC): commitments, the RUC Guarantee, and what is paid or clawed back. Protocol 5.6.2 to 5.7.2.

pub mod commitment;
mod day;
pub mod guarantee;
pub mod starts;

pub use self::day::*;
