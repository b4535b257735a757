//! Exceptional Fuel Cost, from submission to decision.

mod bulk;
mod contract_prices;
mod dashboard;
mod decisions;
mod desk;
mod findings;
mod grid;
mod january_2022;
mod ledger;
mod ledger_files;
mod second_check;
mod second_thoughts;
mod submission;
mod warnings;
