//! What settlement rests on, below the subjects that are settled.

pub mod readings;
pub mod schedule;
