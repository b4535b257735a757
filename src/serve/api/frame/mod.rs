//! What every route stands on.

pub mod call;
pub mod endpoint;
pub mod parameters;
pub mod problem;
pub mod shape;
