//! Running an RMR unit: its Agreement and records, each month's payments, and the filing that trues them up.

pub mod agreements;
pub mod deviations;
pub mod filings;
mod inputs;
pub mod months;
mod opening;
pub mod prices;
pub mod records;
pub mod review;
pub mod unit;
pub mod usage;

pub use self::{
    months::inputs_of_day,
    opening::{follow, open_month},
    usage::limit_warnings,
};
