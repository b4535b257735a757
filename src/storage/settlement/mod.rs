//! What settlement reads, and what it has issued.

pub mod billed;
pub mod readings;
pub mod runs;
pub mod short_pays;
pub mod statements;
