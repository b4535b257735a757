//! A Resource as ERCOT has registered it.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::representation::Representation;
use crate::values::{BadValue, Day, Megawatts, QseCode, ResourceName};

/// A Resource as it is registered with ERCOT.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Registration {
    pub qse: QseCode,
    pub commercial_operations_date: Day,
    /// Low Sustained Limit.
    pub lsl: Megawatts,
    /// High Sustained Limit.
    pub hsl: Megawatts,
}

impl Registration {
    pub fn plant(&self) -> Plant {
        let Self { commercial_operations_date, lsl, hsl, .. } = *self;
        Plant { commercial_operations_date, lsl, hsl }
    }

    pub fn check(&self) -> Result<(), BadValue> {
        if self.lsl > self.hsl {
            return Err(BadValue(format!("the LSL, {} MW, is above the HSL, {} MW", self.lsl, self.hsl)));
        }
        Ok(())
    }
}

/// A Resource as it is registered today.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Resource {
    pub name: ResourceName,
    #[serde(flatten)]
    pub registration: Registration,
}

/// What is registered of the machine itself, whoever represents it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Plant {
    pub commercial_operations_date: Day,
    pub lsl: Megawatts,
    pub hsl: Megawatts,
}

/// A Resource, with every QSE that has represented it or will.
#[derive(Debug, Clone)]
pub struct Registered {
    pub name: ResourceName,
    pub plant: Plant,
    pub representation: Representation,
}

impl Registered {
    pub fn on(&self, day: Day) -> Option<Resource> {
        let (qse, Plant { commercial_operations_date, lsl, hsl }) =
            (self.representation.keeper_on(day)?.clone(), self.plant);
        Some(Resource {
            name: self.name.clone(),
            registration: Registration { qse, commercial_operations_date, lsl, hsl },
        })
    }
}
