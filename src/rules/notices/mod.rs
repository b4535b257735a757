//! What ERCOT makes public.

pub mod notice;
pub mod report;
