//! The Adjustment Charge, Protocol 6.6.6.3: the unit is paid its costs, so what it earns goes back.

use itertools::Itertools;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::energy::{Amounts, unmetered};
use crate::{
    rules::settlement::{charge::round_together, intervals::AN_HOUR},
    values::{Day, Hour, SettlementPoint, hours_ending},
};

/// One Operating Day's inputs.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Adjustment {
    pub point: Option<SettlementPoint>,
    /// Those that are committed, or have both output and a price.
    pub hours: Vec<MarketHour>,
    /// Why the day's RUC amounts are withheld.
    pub ruc_gaps: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct MarketHour {
    pub hour: Hour,
    /// Only then must it have readings and prices.
    pub committed: bool,
    pub metered: [Option<Decimal>; AN_HOUR],
    pub prices: [Option<Decimal>; AN_HOUR],
    /// The make-whole payment and the clawback, as on the statement.
    pub ruc: Decimal,
}

impl MarketHour {
    /// P × G of each interval that has both.
    fn earnings(&self) -> impl Iterator<Item = Decimal> {
        self.metered.iter().zip(&self.prices).filter_map(|(mwh, price)| Some((*mwh)? * (*price)?))
    }

    pub fn revenue(&self) -> Decimal {
        self.earnings().sum()
    }

    pub fn matters(&self) -> bool {
        self.committed || self.earnings().any(|it| !it.is_zero())
    }
}

impl Adjustment {
    pub fn amounts(&self, day: Day) -> Amounts {
        let lacking = |figures: fn(&MarketHour) -> &[Option<Decimal>; AN_HOUR]| {
            self.hours.iter().filter(|it| it.committed && figures(it).contains(&None)).map(|it| it.hour).collect_vec()
        };
        let unpriced =
            Some(lacking(|it| &it.prices)).filter(|hours| !hours.is_empty()).map(|hours| match &self.point {
                Some(point) => format!("A price at {point} is missing in {} of {day}.", hours_ending(day, hours)),
                None => "The Resource has no Settlement Point.".to_owned(),
            });
        let own = unmetered(day, lacking(|it| &it.metered)).into_iter().chain(unpriced);
        let gaps = own.chain(self.ruc_gaps.iter().cloned()).unique().collect_vec();
        if !gaps.is_empty() {
            return Err(gaps);
        }
        let exact = self.hours.iter().map(|it| it.revenue() - it.ruc);
        Ok(self.hours.iter().map(|it| it.hour).zip(round_together(exact)).collect())
    }
}
