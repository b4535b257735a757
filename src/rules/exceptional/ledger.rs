//! A QSE's account of one Resource's fuel on one Operating Day: what it bought, where that went, and what was burned.

use itertools::Itertools;
use rust_decimal::{Decimal, RoundingStrategy};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::values::{
    BadValue, Day, Dollars, FuelPrice, Hour, Instant, Line, Megawatts, OperatingHour, Volume, coded_enum, to_cents,
};

pub const MOST_LINES: usize = 200;

coded_enum! {
    /// The purchases that paragraph (f)(iii) counts, and the supply contracts that later rules add.
    PurchaseKind {
        Intraday = "intraday", "Intraday";
        SameDay = "same-day", "Same-day";
        Spot = "spot", "Spot";
        Contract = "contract", "Supply contract";
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Ledger {
    pub purchases: Vec<Purchase>,
    #[serde(default)]
    pub fixed_costs: Vec<FixedCost>,
    pub burn: Vec<Burn>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Purchase {
    pub trade_id: Line,
    pub supplier: Line,
    pub kind: PurchaseKind,
    pub purchased_at: Instant,
    /// The whole trade, which other Resources and days may share.
    pub mmbtu: Volume,
    pub price: FuelPrice,
    pub allocations: Vec<Allocation>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Allocation {
    pub hour: Hour,
    pub mmbtu: Volume,
}

/// A fee, penalty or other cost that is not gas, paragraph (f)(ii).
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct FixedCost {
    pub description: Line,
    pub amount: Dollars,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Burn {
    pub hour: Hour,
    pub mmbtu: Volume,
    /// The hour's generation, which equals its average output.
    pub mwh: Option<Megawatts>,
}

/// When a purchase was made, against the definition of Exceptional Fuel Cost (Protocol 2.1).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Timing {
    TooEarly,
    InTime,
    TooLate,
}

/// The Day-Ahead nomination deadline. Only gas bought after it counts.
pub fn nomination_deadline(day: Day) -> Instant {
    day.minus(1).at(13)
}

/// What tells one trade from another across a QSE's ledgers: its id and its supplier, however that is punctuated.
pub fn trade_key(supplier: &Line, trade_id: &Line) -> String {
    let supplier: String = supplier.chars().filter(|c| c.is_alphanumeric()).collect();
    format!("{supplier} {trade_id}").to_uppercase()
}

impl Purchase {
    pub fn timing(&self, day: Day) -> Timing {
        match self.purchased_at {
            at if self.kind == PurchaseKind::Contract && at.day() <= day => Timing::InTime,
            at if at <= nomination_deadline(day) => Timing::TooEarly,
            at if at.day() > day => Timing::TooLate,
            _ => Timing::InTime,
        }
    }

    pub fn key(&self) -> String {
        trade_key(&self.supplier, &self.trade_id)
    }

    /// Whether the two differ in nothing but their allocations.
    pub fn has_terms_of(&self, other: &Self) -> bool {
        (&self.trade_id, &self.supplier, self.kind) == (&other.trade_id, &other.supplier, other.kind)
            && (self.purchased_at, self.mmbtu, self.price) == (other.purchased_at, other.mmbtu, other.price)
    }

    pub fn allocated_to(&self, hour: Hour) -> Decimal {
        self.allocations.iter().filter(|it| it.hour == hour).map(|it| it.mmbtu.get()).sum()
    }

    pub fn allocated(&self) -> Decimal {
        self.allocations.iter().map(|it| it.mmbtu.get()).sum()
    }
}

/// What the ledger says of one hour, from the purchases that count.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct HourAccount<'a> {
    pub purchases: Vec<&'a Purchase>,
    pub volume: Decimal,
    /// The part of `volume` that is not from a supply contract.
    pub spot_volume: Decimal,
    pub cost: Decimal,
    /// `None` if no burn, or a burn of zero, is reported.
    pub burn: Option<Burn>,
}

impl HourAccount<'_> {
    /// The volume-weighted price, in cents.
    pub fn wafp(&self) -> Option<Decimal> {
        self.cost.checked_div(self.volume).map(to_cents)
    }

    pub fn rests_on_contract(&self) -> bool {
        self.purchases.iter().any(|it| it.kind == PurchaseKind::Contract)
    }

    /// The purchases' share of the burn, in percent. It is cut, not rounded, so that a failing share never shows as 10.
    pub fn share(&self) -> Option<Decimal> {
        let share = (self.spot_volume * Decimal::ONE_HUNDRED).checked_div(self.burn?.mmbtu.get())?;
        Some(share.round_dp_with_strategy(1, RoundingStrategy::ToZero).normalize())
    }

    /// Paragraph (f)(iii). `None` if there is no burn to test against.
    pub fn reaches_ten_percent(&self) -> Option<bool> {
        self.burn.map(|burn| self.spot_volume * Decimal::TEN >= burn.mmbtu.get())
    }
}

impl Ledger {
    /// As it counts under rules that take no price from a supply contract.
    pub fn without_contracts(&self) -> Self {
        let mut ledger = self.clone();
        ledger.purchases.retain(|it| it.kind != PurchaseKind::Contract);
        ledger
    }

    pub fn account(&self, day: Day, hour: Hour) -> HourAccount<'_> {
        let counts =
            |purchase: &&Purchase| purchase.timing(day) == Timing::InTime && !purchase.allocated_to(hour).is_zero();
        let purchases = self.purchases.iter().filter(counts).collect_vec();
        HourAccount {
            volume: purchases.iter().map(|it| it.allocated_to(hour)).sum(),
            spot_volume: purchases
                .iter()
                .filter(|it| it.kind != PurchaseKind::Contract)
                .map(|it| it.allocated_to(hour))
                .sum(),
            cost: purchases.iter().map(|it| it.allocated_to(hour) * it.price.get()).sum(),
            burn: self.burn.iter().find(|it| it.hour == hour && !it.mmbtu.get().is_zero()).copied(),
            purchases,
        }
    }

    /// Refuses a ledger that could be read two ways, naming the place.
    pub fn check(&self, day: Day) -> Result<(), (String, BadValue)> {
        let check_hours = |place: String, hours: Vec<Hour>| {
            if let Some(hour) = hours.iter().duplicates().next() {
                return Err((place, BadValue(format!("hour ending {hour} is given twice"))));
            }
            hours.into_iter().try_for_each(|hour| OperatingHour::new(day, hour).map(drop)).map_err(|bad| (place, bad))
        };
        if self.purchases.len().max(self.fixed_costs.len()) > MOST_LINES {
            return Err((
                "purchases".into(),
                BadValue(format!("a ledger takes at most {MOST_LINES} purchases and as many fixed costs")),
            ));
        }
        if let Some(again) = self.purchases.iter().duplicates_by(|it| it.key()).next() {
            return Err((
                "purchases".into(),
                BadValue::quoting(&again.trade_id, "is listed twice; give each trade once"),
            ));
        }
        for (index, purchase) in self.purchases.iter().enumerate() {
            check_hours(
                format!("purchases[{index}].allocations"),
                purchase.allocations.iter().map(|it| it.hour).collect(),
            )?;
        }
        check_hours("burn".into(), self.burn.iter().map(|it| it.hour).collect())
    }
}

/// Divides `total` in proportion to `weights`. The parts add up to it exactly.
pub fn spread(total: Volume, weights: &[Volume]) -> Result<Vec<Volume>, BadValue> {
    let whole: Decimal = weights.iter().map(|it| it.get()).sum();
    if whole.is_zero() {
        return Err(BadValue::new("there is no burn to spread this trade over"));
    }
    // Rounding the running total, and not each part, leaves no remainder.
    let (mut weight, mut given) = (Decimal::ZERO, Decimal::ZERO);
    let part = |it: &Volume| {
        weight += it.get();
        let so_far = (total.get() * weight / whole).round_dp_with_strategy(4, RoundingStrategy::MidpointAwayFromZero);
        Volume::try_from(so_far - std::mem::replace(&mut given, so_far))
    };
    weights.iter().map(part).collect()
}

/// Allocates `total` to the hours of `burn`, in proportion.
pub fn spread_over(total: Volume, burn: &[Burn]) -> Result<Vec<Allocation>, BadValue> {
    let parts = spread(total, &burn.iter().map(|it| it.mmbtu).collect_vec())?;
    let allocations = burn.iter().zip(parts).map(|(burn, mmbtu)| Allocation { hour: burn.hour, mmbtu });
    Ok(allocations.filter(|it| !it.mmbtu.get().is_zero()).collect())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::values::seeded;

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn a_spread_trade_is_allocated_whole_and_in_proportion(
            total in 0..999_999_999_999_i64, weights in prop::collection::vec(1..999_999_999_999_i64, 1..125),
        ) {
            let volume = |units: i64| Volume::try_from(Decimal::new(units, 4)).unwrap();
            let parts = spread(volume(total), &weights.iter().copied().map(volume).collect_vec()).unwrap();
            prop_assert_eq!(parts.iter().map(|it| it.get()).sum::<Decimal>(), volume(total).get());
            let whole = Decimal::from(weights.iter().sum::<i64>());
            for (part, weight) in parts.iter().zip(weights) {
                prop_assert!((part.get() - volume(total).get() * Decimal::from(weight) / whole).abs() <= Decimal::new(1, 4));
            }
        }
    }
}
