//! Verifiable costs and capacity factors.

mod capacity_factors;
mod corrections;
mod duties;
mod filings;
mod om;
