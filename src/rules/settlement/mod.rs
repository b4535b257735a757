//! Settlement Statements, Protocol 9.5, and what every charge type on them shares.

pub mod billed;
pub mod charge;
pub mod intervals;
pub mod reports;
pub mod runs;
pub mod short_pay;
pub mod statement;
