//! Whether a price qualifies as an Exceptional Fuel Cost, paragraph (f).

use std::fmt;

use rust_decimal::Decimal;

use crate::{
    rules::{costs::verifiable::VerifiableCosts, market::IndexPrice, rulebook::Rulebook},
    values::{Adder, Day, Instant, OperatingHour, Wafp, padded},
};

/// The sum that a WAFP must exceed, paragraph (f)(i).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct PriceToBeat {
    pub fip: IndexPrice,
    pub threshold: Adder,
    pub fuel_adder: Adder,
}

impl PriceToBeat {
    pub fn new(rulebook: &Rulebook, day: Day, fip: IndexPrice, costs: Option<&VerifiableCosts>) -> Self {
        let approved = costs.and_then(|costs| costs.fuel_adder);
        Self {
            fip,
            threshold: rulebook.threshold.on(day).value,
            fuel_adder: approved.unwrap_or(rulebook.default_fuel_adder.on(day).value),
        }
    }

    pub fn total(&self) -> Decimal {
        padded(self.fip.price.get() + self.threshold.get() + self.fuel_adder.get(), 2)
    }

    pub fn is_beaten_by(&self, wafp: Wafp) -> bool {
        wafp.get() > self.total()
    }
}

impl fmt::Display for PriceToBeat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { fip: IndexPrice { price, day }, threshold, fuel_adder } = self;
        write!(f, "${} (FIP ${price} of {day} + threshold ${threshold} + fuel adder ${fuel_adder})", self.total())
    }
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("The Adjustment Period for this hour does not open until {}.", .0.long())]
    NotOpen(Instant),
    #[error("The Adjustment Period for this hour closed at {}.", .0.long())]
    Closed(Instant),
    #[error("No Fuel Index Price has been entered for this Operating Day or an earlier one.")]
    NoFuelIndexPrice,
    #[error("${0} is not above {1}.")]
    BelowThreshold(Wafp, PriceToBeat),
}

impl Refusal {
    pub fn code(&self) -> &'static str {
        match self {
            Self::NotOpen(_) => "adjustment_period_not_open",
            Self::Closed(_) => "adjustment_period_closed",
            Self::NoFuelIndexPrice => "no_fuel_index_price",
            Self::BelowThreshold(..) => "below_threshold",
        }
    }
}

pub fn check_adjustment_period(hour: OperatingHour, now: Instant) -> Result<(), Refusal> {
    let period = hour.adjustment_period();
    if now < period.start {
        Err(Refusal::NotOpen(period.start))
    } else if now >= period.end {
        Err(Refusal::Closed(period.end))
    } else {
        Ok(())
    }
}

pub fn check_threshold(wafp: Wafp, to_beat: Option<PriceToBeat>) -> Result<(), Refusal> {
    let to_beat = to_beat.ok_or(Refusal::NoFuelIndexPrice)?;
    to_beat.is_beaten_by(wafp).then_some(()).ok_or(Refusal::BelowThreshold(wafp, to_beat))
}

/// Judges one hour of a submission received at `now`.
pub fn check(hour: OperatingHour, wafp: Wafp, to_beat: Option<PriceToBeat>, now: Instant) -> Result<(), Refusal> {
    check_adjustment_period(hour, now)?;
    check_threshold(wafp, to_beat)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::values::p;

    fn judge(wafp: &str, fip: Option<&str>, now: &str) -> Result<(), &'static str> {
        let day = p("2026-01-15");
        let to_beat =
            fip.map(|fip| PriceToBeat::new(&Rulebook::amended(""), day, IndexPrice { price: p(fip), day }, None));
        check(OperatingHour::new(day, p("15")).unwrap(), p(wafp), to_beat, p(now)).map_err(|refusal| refusal.code())
    }

    #[test]
    fn the_price_must_be_strictly_above_the_sum() {
        assert_eq!(judge("4.50", Some("3.00"), "2026-01-15T09:00:00-06:00"), Err("below_threshold"));
        assert_eq!(judge("4.51", Some("3.00"), "2026-01-15T09:00:00-06:00"), Ok(()));
    }

    #[test]
    fn the_opening_instant_is_inside_and_the_closing_instant_outside() {
        assert_eq!(judge("9", Some("3"), "2026-01-14T17:59:59.999999-06:00"), Err("adjustment_period_not_open"));
        assert_eq!(judge("9", Some("3"), "2026-01-14T18:00:00-06:00"), Ok(()));
        assert_eq!(judge("9", Some("3"), "2026-01-15T12:59:59.999999-06:00"), Ok(()));
        assert_eq!(judge("9", Some("3"), "2026-01-15T13:00:00-06:00"), Err("adjustment_period_closed"));
    }

    #[test]
    fn time_is_judged_before_the_index() {
        assert_eq!(judge("1", None, "2026-01-15T13:00:00-06:00"), Err("adjustment_period_closed"));
        assert_eq!(judge("1", None, "2026-01-15T12:00:00-06:00"), Err("no_fuel_index_price"));
    }
}
