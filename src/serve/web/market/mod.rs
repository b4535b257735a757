//! The pages of QSEs, Resources, index prices and holidays.

pub mod fuel_prices;
pub mod holidays;
pub mod qses;
pub mod representation;
pub mod resources;
