//! Verifiable costs and capacity factors.

mod capacity_factors;
mod duties;
mod filings;
mod om;
