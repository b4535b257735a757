//! Exceptional Fuel Cost, from submission to decision.

mod bulk;
mod contract_prices;
pub mod contracts;
mod dashboard;
mod decisions;
mod desk;
mod findings;
mod grid;
mod january_2022;
mod ledger;
mod ledger_files;
mod long_case;
mod mitigation;
mod second_check;
mod second_thoughts;
mod sent;
mod slips;
mod submission;
mod warnings;
