//! Settlement Statements, Protocol 9.5, and what every charge type on them shares.

pub mod charge;
pub mod intervals;
pub mod runs;
pub mod statement;
