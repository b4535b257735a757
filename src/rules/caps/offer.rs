//! The Three-Part Supply Offer, Protocol 4.4.9.2.1 and 4.4.9.3.1.

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    Missing,
    cost_caps::{CostCaps, Mixes},
};
use crate::{
    rules::{
        costs::verifiable::OfferMix,
        rulebook::{
            Rulebook,
            standard_om::{Starts, Warmth},
        },
    },
    values::{Cost, Day, EnergyPrice, Instant, Megawatts, OperatingHour, quotient_to_cents},
};

const DAY_AHEAD_CLOSES: u8 = 10;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct OfferPoint {
    pub mw: Megawatts,
    pub price: EnergyPrice,
}

/// Some or all of the parts of one hour's offer.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Tender {
    pub startup: Option<Starts<Cost>>,
    pub minimum_energy: Option<EnergyPrice>,
    pub curve: Option<Vec<OfferPoint>>,
    /// The curve's fuel mix, which the Mitigated Offer Cap uses.
    pub mix: Option<OfferMix>,
    /// That of starting and of minimum energy. Left out, the curve's.
    pub startup_mix: Option<OfferMix>,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("The Adjustment Period for this hour closed at {}, Protocol 4.4.9.2.1(3).", .0.long())]
    Closed(Instant),
    #[error("The {0} start's ${1} is over the limit of ${2}, Protocol 4.4.9.2.1(4).")]
    StartupTooHigh(Warmth, Cost, Decimal),
    #[error("${0}/MWh for minimum energy is over the limit of ${1}, Protocol 4.4.9.2.1(5).")]
    MinimumEnergyTooHigh(EnergyPrice, Decimal),
    #[error("{0}, Protocol 4.4.9.3.1.")]
    CurveInvalid(String),
    #[error("The hour is committed, so its startup and minimum-energy prices cannot change, Protocol 4.4.9.2.1(3).")]
    Committed,
    #[error("The offer cannot be held against its cap, Protocol 4.4.9.2.1(4) and (5). {0}")]
    NoCap(#[from] Missing),
}

impl Refusal {
    pub fn code(&self) -> &'static str {
        match self {
            Self::Closed(_) => "adjustment_period_closed",
            Self::StartupTooHigh(..) => "startup_offer_too_high",
            Self::MinimumEnergyTooHigh(..) => "minimum_energy_offer_too_high",
            Self::CurveInvalid(_) => "offer_curve_invalid",
            Self::Committed => "hour_committed",
            Self::NoCap(_) => "no_cost_cap",
        }
    }
}

/// The most that may be offered. `caps` have no ramp deduction.
pub struct Limits {
    pub startup: Result<Starts<Decimal>, Missing>,
    pub minimum_energy: Result<Decimal, Missing>,
}

impl Limits {
    pub fn of(caps: &CostCaps, rulebook: &Rulebook, day: Day) -> Self {
        let times = rulebook.offer_limits.on(day).value.times_the_cap.get();
        let limit = |cap: Decimal| quotient_to_cents(cap.saturating_mul(times));
        Self { startup: caps.startup.map(|caps| caps.map(limit)), minimum_energy: caps.minimum_energy.map(limit) }
    }
}

/// Whether an offer that came `at` was in time for the Day-Ahead Market and the Day-Ahead RUC, Protocol 4.4.9.2.1(2).
pub fn is_day_ahead(day: Day, at: Instant) -> bool {
    at < day.minus(1).at(DAY_AHEAD_CLOSES)
}

pub fn check_open(hour: OperatingHour, now: Instant) -> Result<(), Refusal> {
    let close = hour.adjustment_period().end;
    (now < close).then_some(()).ok_or(Refusal::Closed(close))
}

impl Tender {
    /// With one `mix` for the parts that it has. Alone, it is the curve's.
    pub fn burning(self, mix: Option<OfferMix>) -> Self {
        let has_prices = self.startup.is_some() || self.minimum_energy.is_some();
        let startup_mix = self.startup_mix.or(mix.filter(|_| has_prices));
        Self { mix: mix.filter(|_| self.curve.is_some() || !has_prices), startup_mix, ..self }
    }

    /// With the parts that it leaves out taken from `before`.
    pub fn over(&self, before: &Self) -> Self {
        Self {
            startup: self.startup.or(before.startup),
            minimum_energy: self.minimum_energy.or(before.minimum_energy),
            curve: self.curve.as_ref().or(before.curve.as_ref()).cloned(),
            mix: self.mix.or(before.mix),
            startup_mix: self.startup_mix.or(before.startup_mix),
        }
    }

    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    pub fn mixes(&self) -> Mixes {
        Mixes { startup: self.startup_mix, curve: self.mix }
    }

    /// The two that a commitment fixes.
    pub fn has_prices_of(&self, other: &Self) -> bool {
        (self.startup, self.minimum_energy) == (other.startup, other.minimum_energy)
    }

    /// Holds the prices that differ from `before` against their limits. One that stands was held against them then.
    pub fn check_prices(&self, before: &Self, limits: &Limits) -> Result<(), Refusal> {
        if let Some(offered) = self.startup.filter(|_| self.startup != before.startup) {
            let pairs = offered.zip_with(limits.startup?, |price, limit| (price, limit));
            let mut each = Warmth::ALL.iter().map(|&warmth| (warmth, warmth.of(pairs)));
            if let Some((warmth, (price, limit))) = each.find(|(_, (price, limit))| price.get() > *limit) {
                return Err(Refusal::StartupTooHigh(warmth, price, limit));
            }
        }
        let is_new = self.minimum_energy != before.minimum_energy || self.startup_mix != before.startup_mix;
        match (self.minimum_energy.filter(|_| is_new), limits.minimum_energy) {
            (None, _) | (_, Err(Missing::NoGenericCap)) => Ok(()),
            (Some(price), Ok(limit)) if price.get() > limit => Err(Refusal::MinimumEnergyTooHigh(price, limit)),
            (Some(_), limit) => Ok(limit.map(drop)?),
        }
    }

    pub fn check_curve(&self, rulebook: &Rulebook, day: Day) -> Result<(), Refusal> {
        if let Some(bad) = [self.mix, self.startup_mix].iter().flatten().find_map(|mix| mix.check().err()) {
            return Err(Refusal::CurveInvalid(format!("In this offer {bad}")));
        }
        let Some(points) = &self.curve else { return Ok(()) };
        let (limits, swcap) = (rulebook.offer_limits.on(day).value, rulebook.system_wide_offer_cap.on(day).value);
        let falling = (2..).zip(points.array_windows()).find(|(_, [a, b])| b.mw < a.mw || b.price < a.price);
        let outside = points.iter().find(|it| it.price < limits.floor || it.price.get() > swcap.get());
        let flaw = if !(1..=limits.most_points.into()).contains(&points.len()) {
            format!("A curve has 1 to {} points, not {}", limits.most_points, points.len())
        } else if let Some((number, [a, b])) = falling {
            format!(
                "Neither output nor price may fall, but point {number} is {} MW at ${} after {} MW at ${}",
                b.mw, b.price, a.mw, a.price
            )
        } else if points.iter().all(|it| it.mw < limits.least_mw) {
            format!("A curve offers at least {} MW", limits.least_mw)
        } else if let Some(point) = outside {
            format!("{} $/MWh is outside {} to the System-Wide Offer Cap, {swcap}", point.price, limits.floor)
        } else {
            return Ok(());
        };
        Err(Refusal::CurveInvalid(flaw))
    }
}
