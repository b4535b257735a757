//! The Standby Payment, Protocol 6.6.6.1 and zonal 6.8.3.1.

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::agreement::AgreementForm;
use crate::{
    rules::settlement::charge::round_together,
    values::{Cost, Hour, Megawatts, Percent, quotient_to_cents},
};

/// One Operating Day's inputs.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Standby {
    pub form: AgreementForm,
    pub rate: Cost,
    pub capacity_mw: Megawatts,
    pub tested_mw: Option<Megawatts>,
    pub target: Percent,
    pub incentive: Percent,
    /// The hours that availability is measured over.
    pub window: u16,
    pub least_availability: Percent,
    /// The Agreement's hours before this day.
    pub elapsed: i64,
    /// Every hour of the day, with the hours lost in the window that ends with it.
    pub hours: Vec<(Hour, Decimal)>,
    pub actual: Option<StandbyCosts>,
    /// The exact pay of the month's earlier days, from which the rounding carries on.
    pub earlier: Decimal,
}

/// A month's.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct StandbyCosts {
    pub non_capital: Decimal,
    /// Capital, and the reservation of firm fuel.
    pub passed_through: Decimal,
    pub contracted_hours: usize,
}

/// One hour's working. The amounts are exact, and above zero.
#[derive(Debug, Clone, Copy)]
pub struct StandbyHour {
    /// From 0 to 1.
    pub availability: Decimal,
    /// The availability factor or, on a zonal Agreement's estimates, the reduction.
    pub factor: Decimal,
    pub pay: Decimal,
    pub incentive_earned: Decimal,
    pub incentive_lost: Decimal,
}

impl StandbyHour {
    pub fn availability_percent(&self) -> Decimal {
        quotient_to_cents(self.availability * Decimal::ONE_HUNDRED)
    }
}

/// Two percent off for each percent short.
fn factor(shortfall: Decimal) -> Decimal {
    (Decimal::ONE - Decimal::TWO * shortfall).clamp(Decimal::ZERO, Decimal::ONE)
}

impl Standby {
    pub fn capacity_factor(&self) -> Decimal {
        let contract = self.capacity_mw.get();
        factor(self.tested_mw.and_then(|mw| (contract - mw.get()).checked_div(contract)).unwrap_or_default())
    }

    pub fn worked(&self) -> impl Iterator<Item = StandbyHour> {
        let (capacity_factor, target) = (self.capacity_factor(), self.target.of(Decimal::ONE));
        self.hours.iter().zip(self.elapsed..).map(move |(&(_, lost), elapsed)| {
            let availability = Decimal::ONE - lost.checked_div(self.window.into()).unwrap_or_default();
            let plain = StandbyHour {
                availability,
                factor: factor(target - availability),
                pay: self.rate.get(),
                incentive_earned: Decimal::ZERO,
                incentive_lost: Decimal::ZERO,
            };
            match (self.actual, self.form) {
                (Some(costs), _) => {
                    let hourly = |month: Decimal| month.checked_div(costs.contracted_hours.into()).unwrap_or_default();
                    let most = self.incentive.of(costs.non_capital);
                    let earned = most * capacity_factor * plain.factor;
                    StandbyHour {
                        pay: hourly(costs.non_capital + earned + costs.passed_through),
                        incentive_earned: hourly(earned),
                        incentive_lost: hourly(most - earned),
                        ..plain
                    }
                }
                (None, AgreementForm::Nodal) => plain,
                (None, AgreementForm::Zonal) => {
                    let reduction = if elapsed < self.window.into() {
                        Decimal::ONE
                    } else if availability <= self.least_availability.of(Decimal::ONE) {
                        Decimal::ZERO
                    } else {
                        plain.factor
                    };
                    StandbyHour { factor: reduction, pay: plain.pay * capacity_factor * reduction, ..plain }
                }
            }
        })
    }

    pub fn exact(&self) -> Decimal {
        self.worked().map(|it| it.pay).sum()
    }

    /// As on a statement.
    pub fn amounts(&self) -> Vec<(Hour, Decimal)> {
        let parts = std::iter::once(self.earlier).chain(self.worked().map(|it| it.pay));
        self.hours.iter().map(|(hour, _)| *hour).zip(round_together(parts.map(|pay| -pay)).skip(1)).collect()
    }
}
