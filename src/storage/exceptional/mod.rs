//! Exceptional Fuel Cost cases.

pub mod case_records;
pub mod cases;
pub mod contracts;
pub mod ews;
pub mod gaps;
pub mod ledgers;
pub mod mitigation;
pub mod receipt_lines;
pub mod spread_deals;
pub mod submissions;
pub mod totals;
