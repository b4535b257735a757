//! The pages of reference data.

pub mod costs;
pub mod fuel_prices;
pub mod holidays;
pub mod offers;
pub mod qses;
pub mod resources;
