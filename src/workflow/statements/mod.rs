//! Settlement Statements: issuing them, reading them, and what is made from them.

pub mod basis;
pub mod billed;
mod issue;
pub mod read;
pub mod reports;

pub use self::issue::issue_due;

/// Of the audit event that holds a statement's digest.
pub const ISSUED: &str = "statement.issued";
