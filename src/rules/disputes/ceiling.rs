//! The most that a dispute can recover for one Operating Day.

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::{
    fuel::GuaranteedFuel,
    ledger::{Bought, FuelLedger},
    outcome::Remark,
};
use crate::values::{Cost, Day, Hour, Multiplier, Volume, quotient_to_cents, rounded, to_cents};

/// What a validator adds to a day under the revised rule.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Allowance {
    /// In MMBtu, beyond the excess that needs no attestation: paragraph (1).
    pub extra_fuel: Volume,
    /// Paragraph (5).
    pub penalties: Cost,
    pub remark: Remark,
}

pub struct Terms<'a> {
    /// `None` on a day without a RUC-committed hour.
    pub fuel: Option<&'a GuaranteedFuel>,
    pub ledger: Option<&'a FuelLedger>,
    /// For oil: the last day on which it could be replaced.
    pub last_purchase_day: Option<Day>,
    pub excess_burn: Multiplier,
    pub extra_fuel: Decimal,
    pub penalties: Decimal,
    /// For a dispute filed after the True-Up: the size of that statement's change.
    pub true_up_change: Option<Decimal>,
}

/// Exact, but for `ceiling`. Fuel is in MMBtu, and prices in $/MMBtu.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Working {
    pub bought: Bought,
    pub actual: Option<Decimal>,
    pub base: Option<Decimal>,
    /// Q: the fuel behind the guarantee.
    pub guaranteed: Option<Decimal>,
    /// B, and the hours that it is counted over.
    pub burned: Option<Decimal>,
    pub burn_hours: Vec<Hour>,
    /// The lesser of B and Q, which is paid the difference in price.
    pub covered: Decimal,
    /// The burn above Q that is paid its whole price.
    pub excess: Decimal,
    /// The burn above that, which a validator could still allow.
    pub unallowed: Decimal,
    pub penalties: Decimal,
    pub true_up_change: Option<Decimal>,
    /// In cents. Withheld for the `gaps`.
    pub ceiling: Option<Decimal>,
    pub gaps: Vec<String>,
}

impl Working {
    /// `None` if either price is unknown.
    pub fn is_above_base(&self) -> Option<bool> {
        // Each is a quotient, whose last digit must not tell two equal prices apart.
        Some(rounded(self.actual? - self.base?, 12) > Decimal::ZERO)
    }
}

impl Terms<'_> {
    pub fn work_out(&self) -> Working {
        let bought = self.ledger.map(|it| it.bought(self.last_purchase_day)).unwrap_or_default();
        let mut it =
            Working { bought, actual: bought.price(), true_up_change: self.true_up_change, ..Working::default() };
        let Some(fuel) = self.fuel else { return Working { ceiling: Some(to_cents(Decimal::ZERO)), ..it } };
        (it.base, it.guaranteed, it.penalties) = (fuel.base, fuel.quantity, self.penalties);
        let Some(ledger) = self.ledger.filter(|_| !fuel.ruc_hours.is_empty()) else {
            let no_ledger = self.ledger.is_none().then(|| "The day has no ledger.".to_owned());
            it.gaps = fuel.gaps.iter().cloned().chain(no_ledger).collect();
            return it;
        };
        it.burn_hours = fuel.burn_hours(&ledger.lines.burn);
        it.burned = ledger.burned(&it.burn_hours);

        let for_fuel = match (it.actual, it.base, it.guaranteed, it.burned) {
            _ if it.actual.is_none() || it.is_above_base() == Some(false) => Decimal::ZERO,
            (Some(actual), Some(base), Some(guaranteed), Some(burned)) => {
                it.covered = burned.min(guaranteed);
                if fuel.pays_excess {
                    let most = guaranteed * self.excess_burn.get() + self.extra_fuel;
                    it.excess = burned.min(most) - it.covered;
                    it.unallowed = burned - it.covered - it.excess;
                }
                let excess = it.excess.saturating_mul(actual);
                it.covered.saturating_mul(actual - base).saturating_add(excess).max(Decimal::ZERO)
            }
            _ => {
                let no_burn = it.burned.is_none().then(|| "The ledger has no burn in a committed hour.".to_owned());
                it.gaps = fuel.gaps.iter().cloned().chain(no_burn).collect();
                return it;
            }
        };
        // No claim can be larger, and so the days' sum cannot overflow.
        let most = self.true_up_change.unwrap_or(Decimal::from(i64::MAX));
        Working { ceiling: Some(quotient_to_cents(for_fuel.saturating_add(self.penalties).min(most))), ..it }
    }
}
