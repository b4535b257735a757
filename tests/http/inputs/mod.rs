//! The processes behind the cap's inputs, and the rules of each Operating Day. All data here is invented.

mod capacity_factors;
mod contract_prices;
mod current;
mod duties;
mod filings;
mod helpers;
mod kinds;
mod looking_back;
mod om;
mod rulebooks;
mod threshold;
