//! Verifiable costs and capacity factors.

mod capacity_factors;
mod corrections;
mod duties;
mod filers;
mod filings;
mod om;
mod startup;
