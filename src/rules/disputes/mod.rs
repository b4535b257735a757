//! The fuel dispute after a RUC, Protocol 9.14.7, under the procedure of 9.14.2 to 9.14.4.

pub mod ceiling;
mod dispute;
pub mod filing;
pub mod findings;
pub mod fuel;
pub mod ledger;
pub mod outcome;
pub mod window;
mod words;

#[cfg(test)]
mod tests;

pub use self::dispute::{Dispute, DisputeRecord};
