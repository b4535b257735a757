//! A QSE's filing of verifiable costs, Protocol 5.6.1.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    startup::{QuickStart, Season, StartFuel, StartupCosts},
    verifiable::{HeatRateCurve, VerifiableCosts},
};
use crate::{
    rules::rulebook::{
        Rulebook,
        standard_om::{Category, Election, OmCosts, Starts},
    },
    values::{Adder, BadValue, Cost, Day, Dollars, HeatRate, Megawatts, Percent, VariableOm, coded_enum},
};

/// Only an agreement signed before this day counts, 5.6.1(8)(c).
pub const PPA_CUTOFF: Option<Day> = Day::from_ymd(2008, 7, 16);

coded_enum! {
    FilingState {
        Filed = "filed", "Awaiting review";
        Approved = "approved", "Approved";
        Returned = "returned", "Returned";
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Filing {
    /// The day that the QSE asks the costs to apply from.
    pub effective_on: Day,
    pub heat_rate_curve: HeatRateCurve,
    pub fuel_adder: Option<Adder>,
    pub gas_percent: Percent,
    pub oil_percent: Percent,
    pub solid_percent: Percent,
    pub om: OmBasis,
    /// In MMBtu a start.
    pub startup_fuel: Starts<StartFuel>,
    /// The average heat rate at LSL.
    pub minimum_energy_heat_rate: HeatRate,
    pub ppa: Option<Ppa>,
    /// Made between breaker close and LSL.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ramp_mwh: Option<Starts<Megawatts>>,
    /// The extra O&M of power augmentation, Appendix 9 of the Verifiable Cost Manual.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub augmentation_om: Option<VariableOm>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub quick_start: Option<QuickStart>,
    /// The figures for starting and for LSL that differ in a season.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub seasons: BTreeMap<Season, StartupCosts>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum OmBasis {
    Actual(OmCosts),
    Standard(Election),
}

/// A Power Purchase or Tolling Agreement that stands as the proof of the costs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Ppa {
    pub signed_on: Day,
    pub primary_term_ends_on: Day,
    pub between_affiliates: bool,
    pub makes_three_part_offers: bool,
    /// How much of the Resource's capacity the QSE represents.
    pub capacity_percent: Percent,
}

impl Ppa {
    /// The conditions of 5.6.1(8), for costs that would apply from `day`.
    pub fn check(&self, day: Day) -> Result<(), BadValue> {
        let conditions = [
            (self.makes_three_part_offers, "(a): the QSE must make Three-Part Supply Offers for the Resource"),
            (self.capacity_percent.get() == 100.into(), "(b): the QSE must represent all of the Resource's capacity"),
            (Some(self.signed_on) < PPA_CUTOFF, "(c): the agreement must have been signed before 2008-07-16"),
            (!self.between_affiliates, "(c): the agreement must not be between Affiliates, subsidiaries or partners"),
            (day <= self.primary_term_ends_on, "(f): the agreement's primary term must not have ended"),
        ];
        conditions
            .into_iter()
            .find(|(met, _)| !met)
            .map_or(Ok(()), |(_, unmet)| Err(BadValue(format!("under Protocol 5.6.1(8){unmet}"))))
    }
}

/// The most that ERCOT approves on a PPA's word, 5.6.1(8)(d) and (e). What is `None` is not capped.
#[derive(Debug, Clone, Copy, Default)]
pub struct PpaCap {
    pub variable: Option<VariableOm>,
    pub minimum_energy: Option<VariableOm>,
    pub startup: Option<Starts<Dollars>>,
}

impl PpaCap {
    pub fn apply(self, claimed: OmCosts) -> OmCosts {
        OmCosts {
            variable: self.variable.map_or(claimed.variable, |cap| cap.min(claimed.variable)),
            minimum_energy: self.minimum_energy.map_or(claimed.minimum_energy, |cap| cap.min(claimed.minimum_energy)),
            startup: self.startup.map_or(claimed.startup, |cap| cap.zip_with(claimed.startup, Ord::min)),
        }
    }
}

impl Filing {
    pub fn standard_category(&self) -> Option<Category> {
        match &self.om {
            OmBasis::Actual(_) => None,
            OmBasis::Standard(election) => Some(election.category),
        }
    }

    /// The O&M claimed, or the standard O&M of `day`.
    pub fn om_on(&self, rulebook: &Rulebook, day: Day) -> Result<OmCosts, BadValue> {
        match &self.om {
            OmBasis::Actual(_) if self.om_is_negative() => Err(BadValue::new("a startup cost cannot be below zero")),
            OmBasis::Actual(costs) => Ok(*costs),
            OmBasis::Standard(_) if self.ppa.is_some() => {
                Err(BadValue::new("a filing rests on a PPA or on standard O&M, not both"))
            }
            OmBasis::Standard(election) => rulebook.standard_om.on(day).value.costs(election),
        }
    }

    fn om_is_negative(&self) -> bool {
        matches!(&self.om, OmBasis::Actual(costs) if costs.startup.each().iter().any(|cost| *cost < Dollars::default()))
    }

    /// What the caps take from it, with the O&M that is claimed or approved.
    pub fn costs(&self, om: OmCosts) -> VerifiableCosts {
        let Self { fuel_adder, gas_percent, oil_percent, solid_percent, augmentation_om, quick_start, .. } = *self;
        let all_year = StartupCosts {
            startup_fuel: Some(self.startup_fuel),
            startup_om: Some(om.startup.map(|cost| Cost::try_from(cost.get()).unwrap_or_default())),
            ramp_mwh: self.ramp_mwh,
            minimum_energy_heat_rate: Some(self.minimum_energy_heat_rate),
            minimum_energy_om: Some(om.minimum_energy),
        };
        let shares = [gas_percent, oil_percent, solid_percent];
        let costs =
            VerifiableCosts::above_lsl(self.heat_rate_curve.clone(), om.variable, fuel_adder, shares).with(all_year);
        VerifiableCosts { augmentation_om, quick_start, seasons: self.seasons.clone(), ..costs }
    }

    /// Standard O&M is the same all year, and a PPA's is capped as a whole.
    pub fn check_seasons(&self) -> Result<(), BadValue> {
        let varies = self.seasons.values().any(|it| it.startup_om.is_some() || it.minimum_energy_om.is_some());
        if varies && (self.ppa.is_some() || self.standard_category().is_some()) {
            return Err(BadValue::new(
                "under Protocol 5.6.1(6) and (8), only actual O&M without a PPA can differ by season",
            ));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::values::p;

    #[test]
    fn a_ppa_must_meet_every_condition() {
        let sound = Ppa {
            signed_on: p("2008-07-15"),
            primary_term_ends_on: p("2026-02-01"),
            between_affiliates: false,
            makes_three_part_offers: true,
            capacity_percent: p("100"),
        };
        assert_eq!(sound.check(p("2026-02-01")), Ok(()));
        assert!(sound.check(p("2026-02-02")).unwrap_err().0.contains("(f)"));
        for (ppa, paragraph) in [
            (Ppa { makes_three_part_offers: false, ..sound }, "(a)"),
            (Ppa { capacity_percent: p("99.99"), ..sound }, "(b)"),
            (Ppa { signed_on: p("2008-07-16"), ..sound }, "(c)"),
            (Ppa { between_affiliates: true, ..sound }, "(c)"),
        ] {
            assert!(ppa.check(p("2026-02-01")).unwrap_err().0.contains(paragraph), "{ppa:?}");
        }
    }
}
