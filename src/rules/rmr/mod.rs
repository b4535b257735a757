//! Reliability Must-Run: the Agreement, its payments (Protocol 6.6.6), and each month's filing of actual costs.

pub mod adjustment;
pub mod agreement;
pub mod availability;
pub mod costs;
mod day;
pub mod deviation;
pub mod energy;
pub mod filing;
pub mod month;
pub mod records;
pub mod standby;
#[cfg(test)]
mod tests;
pub mod usage;

pub use self::{day::DayInputs, filing::RmrFiling};
