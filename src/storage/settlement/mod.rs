//! What settlement reads, and what it has issued.

pub mod readings;
pub mod statements;
