//! QSEs, Resources, index prices and holidays.

pub mod facts;
pub mod fuel_prices;
pub mod held_prices;
pub mod holidays;
pub mod inputs;
pub mod references;
pub mod registry;
pub mod representations;
pub mod series;
