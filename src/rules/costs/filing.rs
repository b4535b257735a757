//! A QSE's filing of verifiable costs, Protocol 5.6.1.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::verifiable::{HeatRateCurve, VerifiableCosts};
use crate::{
    rules::rulebook::{
        Rulebook,
        standard_om::{Category, Election, OmCosts, Starts},
    },
    values::{Adder, BadValue, Day, Dollars, HeatRate, Percent, VariableOm, Volume, coded_enum},
};

/// Only an agreement signed before this day counts, 5.6.1(8)(c).
const PPA_CUTOFF: Option<Day> = Day::from_ymd(2008, 7, 16);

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
    pub startup_fuel: Starts<Volume>,
    /// The average heat rate at LSL.
    pub minimum_energy_heat_rate: HeatRate,
    pub ppa: Option<Ppa>,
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

    /// What the cap takes from it.
    pub fn costs(&self, variable_om: VariableOm) -> VerifiableCosts {
        let Self { fuel_adder, gas_percent, oil_percent, solid_percent, .. } = *self;
        VerifiableCosts {
            heat_rate_curve: self.heat_rate_curve.clone(),
            variable_om,
            fuel_adder,
            gas_percent,
            oil_percent,
            solid_percent,
        }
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
