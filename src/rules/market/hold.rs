//! When a price that nobody has looked at must wait for someone who does.

use std::collections::BTreeMap;

use rust_decimal::{Decimal, dec};

use crate::values::{Day, FuelPrice, coded_enum, id};

/// Near zero, a few cents would be many percent.
const LEAST_LEAP: Decimal = dec!(1);
/// A price before all that are known is compared with the first of them, if that comes within so many days.
const NEAR_DAYS: u16 = 7;

id!(HeldId);

coded_enum! {
    HoldState {
        Waiting = "waiting", "Waiting";
        Confirmed = "confirmed", "Confirmed";
        Discarded = "discarded", "Discarded";
        Superseded = "superseded", "Superseded";
    }
}

/// Whether `price` would replace its day's own, or differ from the one before it by over `percent` of the smaller.
pub fn is_doubtful(known: &BTreeMap<Day, FuelPrice>, day: Day, price: FuelPrice, percent: u16) -> bool {
    let nearest = known.range(..=day).next_back().or_else(|| known.range(day..=day.plus(NEAR_DAYS)).next());
    nearest.is_some_and(|(&of, other)| {
        let (leap, smaller) = ((price.get() - other.get()).abs(), price.get().abs().min(other.get().abs()));
        if of == day {
            price != *other
        } else {
            leap > LEAST_LEAP && leap * dec!(100) > smaller * Decimal::from(percent)
        }
    })
}
