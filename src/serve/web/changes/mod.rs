//! Checking a correction before it is saved.

pub mod review;
