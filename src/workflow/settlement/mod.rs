//! What settlement rests on, below the subjects that are settled.

pub mod readings;
pub mod schedule;
pub mod shares;
pub mod short_pays;
