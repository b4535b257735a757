//! Resources, who represents them, index prices and the calendar.

pub mod average;
pub mod calendar;
pub mod designation;
pub mod hold;
pub mod registration;
pub mod representation;
pub mod terms;

use serde::{Deserialize, Serialize};

use crate::values::{Day, FuelPrice, coded_enum};

coded_enum! {
    FuelIndex {
        Fip = "fip", "FIP";
        Fop = "fop", "FOP";
        Cfip = "cfip", "CFIP";
    }
}

/// FIP or FOP as it applies to an Operating Day, with the day it was published for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct IndexPrice {
    pub price: FuelPrice,
    pub day: Day,
}
