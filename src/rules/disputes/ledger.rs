//! A day's ledger in a dispute. It is a case's, but oil may be counted in gallons or barrels.

use std::collections::HashMap;

use rust_decimal::{Decimal, dec};
use serde::{Deserialize, Serialize};

use crate::{
    rules::exceptional::ledger::{Ledger, Purchase},
    values::{Day, Hour, ResourceName, coded_enum, rounded},
};

pub const MMBTU_A_GALLON: Decimal = dec!(0.1385);
const GALLONS_A_BARREL: Decimal = dec!(42);

coded_enum! {
    /// Of every volume in a ledger. Its prices are for one of these.
    FuelUnit {
        Mmbtu = "mmbtu", "MMBtu";
        Gallons = "gallons", "gallons";
        Barrels = "barrels", "barrels";
    }
}

impl FuelUnit {
    /// The heat in one.
    pub fn mmbtu(self) -> Decimal {
        match self {
            Self::Mmbtu => Decimal::ONE,
            Self::Gallons => MMBTU_A_GALLON,
            Self::Barrels => MMBTU_A_GALLON * GALLONS_A_BARREL,
        }
    }

    /// After "$/".
    pub fn one(self) -> &'static str {
        match self {
            Self::Mmbtu => "MMBtu",
            Self::Gallons => "gallon",
            Self::Barrels => "barrel",
        }
    }

    /// A `volume` of this unit, in `other`.
    pub fn convert(self, volume: Decimal, other: Self) -> Decimal {
        volume * self.mmbtu() / other.mmbtu()
    }
}

/// As it was typed.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct FuelLedger {
    pub unit: FuelUnit,
    pub lines: Ledger,
}

/// The fuel that a ledger's purchases give its day.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Bought {
    pub mmbtu: Decimal,
    pub cost: Decimal,
}

impl Bought {
    /// Volume-weighted, in $/MMBtu, and not rounded.
    pub fn price(self) -> Option<Decimal> {
        self.cost.checked_div(self.mmbtu)
    }
}

pub fn is_too_late(purchase: &Purchase, last_day: Option<Day>) -> bool {
    last_day.is_some_and(|last| purchase.purchased_at.day() > last)
}

impl FuelLedger {
    /// Leaves out what was bought after `last_day`.
    pub fn bought(&self, last_day: Option<Day>) -> Bought {
        let counted = self.lines.purchases.iter().filter(|it| !is_too_late(it, last_day));
        counted.fold(Bought::default(), |sum, it| Bought {
            mmbtu: sum.mmbtu + it.allocated() * self.unit.mmbtu(),
            cost: sum.cost + it.allocated() * it.price.get(),
        })
    }

    /// In MMBtu. `None` if it reports none of the hours.
    pub fn burned(&self, hours: &[Hour]) -> Option<Decimal> {
        let burns = self.lines.burn.iter().filter(|it| hours.contains(&it.hour));
        burns.map(|it| it.mmbtu.get() * self.unit.mmbtu()).reduce(|sum, burn| sum + burn)
    }
}

/// What cases and disputes have used of each trade. In one Resource-hour that is the greater of the two, not their sum.
#[derive(Default)]
pub struct Tally(HashMap<(String, ResourceName, Day, Hour), (Decimal, Decimal)>);

impl Tally {
    /// Returns how much more of the trade is now used. Its volumes are multiplied by `scale`.
    pub fn add(
        &mut self,
        resource: &ResourceName,
        day: Day,
        purchase: &Purchase,
        disputed: bool,
        scale: Decimal,
    ) -> Decimal {
        let added = purchase.allocations.iter().map(|it| {
            let (case, disputes) = self.0.entry((purchase.key(), resource.clone(), day, it.hour)).or_default();
            let before = (*case).max(*disputes);
            *(if disputed { &mut *disputes } else { &mut *case }) += it.mmbtu.get() * scale;
            (*case).max(*disputes) - before
        });
        rounded(added.sum(), 12)
    }
}
