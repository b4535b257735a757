//! QSEs, Resources, index prices and holidays.

pub mod designations;
pub mod fuel_prices;
pub mod held_prices;
pub mod holidays;
pub mod indices;
pub mod registry;
pub mod representation;
