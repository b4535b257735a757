//! The routes of QSEs, Resources and index prices.

pub mod designations;
pub mod held_prices;
pub mod registry;
pub mod representation;
