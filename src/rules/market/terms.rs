//! What a Resource is settled as, and where.

use std::num::NonZeroU8;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    platform::error::{Error, Result},
    rules::rulebook::{Rulebook, generic_caps::ResourceCategory},
    values::{Day, Megawatts, SettlementPoint},
};

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct SettlementTerms {
    pub category: ResourceCategory,
    pub settlement_point: SettlementPoint,
    /// How many a combined-cycle configuration has.
    #[schema(value_type = Option<u8>, minimum = 1, maximum = 255)]
    pub combustion_turbines: Option<NonZeroU8>,
    /// Of reciprocating engines: the average of their seasonal net maximum sustainable ratings.
    pub rating_mw: Option<Megawatts>,
    /// How many are registered to an Aggregate Generation Resource.
    #[schema(value_type = Option<u8>, minimum = 1, maximum = 255)]
    pub generators: Option<NonZeroU8>,
}

impl SettlementTerms {
    /// The Resource Category Startup Offer Generic Cap, Protocol 4.4.9.2.3(1).
    pub fn generic_start(&self, rulebook: &Rulebook, day: Day) -> Decimal {
        let times = match self.category {
            ResourceCategory::CombinedCycleLarge | ResourceCategory::CombinedCycleSmall => {
                self.combustion_turbines.map(|count| count.get().into())
            }
            ResourceCategory::Reciprocating => self.rating_mw.map(Megawatts::get),
            _ => None,
        };
        rulebook.generic_caps.on(day).value.of(self.category).start.get() * times.unwrap_or(Decimal::ONE)
    }

    pub fn check(&self) -> Result<()> {
        let needs = |field, what| {
            Err(Error::invalid(field, format!("Protocol 4.4.9.2.3(1) caps this category's start by {what}")))
        };
        match self.category {
            ResourceCategory::CombinedCycleLarge | ResourceCategory::CombinedCycleSmall
                if self.combustion_turbines.is_none() =>
            {
                needs("combustion_turbines", "its number of combustion turbines; give it")
            }
            ResourceCategory::Reciprocating if self.rating_mw.is_none() => {
                needs("rating_mw", "its rating in MW; give it")
            }
            _ => Ok(()),
        }
    }
}
