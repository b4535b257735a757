//! The Mitigated Offer Cap:
//!
//! ```text
//! MOC  = max(GIHR × max(FIP, WAFP), (IHR × FPRC + OM) × CFMLT)
//! FPRC = max(WAFP, FIP + FA) × gas% + FOP × oil% + (SFP + FA) × solid%
//! ```
//!
//! The result carries its working, so that a stored cap explains itself for good.

mod adjustments;
pub mod agreed;
pub mod cost_caps;
pub mod mitigation;
pub mod offer;
mod variables;

use rust_decimal::{Decimal, RoundingStrategy, dec};
use serde::{Deserialize, Serialize};

use self::variables::Variables;
use crate::{
    rules::{
        costs::verifiable::{OfferMix, VerifiableCosts},
        market::{
            IndexPrice,
            designation::{ResourceKind, Standing},
            registration::Plant,
        },
        rulebook::{Dated, Limit, Rulebook, standard_om::Category},
    },
    values::{Day, Labelled, Megawatts, Month, Percent, Wafp, padded, rounded, to_cents},
};

#[cfg(test)]
mod tests;

const CENT: Decimal = dec!(0.01);

/// What a Resource's cap rests on for a whole Operating Day.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Inputs {
    pub day: Day,
    pub plant: Plant,
    pub standing: Standing,
    pub fip: Option<IndexPrice>,
    pub fop: Option<IndexPrice>,
    pub cfip: Option<IndexPrice>,
    pub fiprr: Option<IndexPrice>,
    /// Of days 1 to 15 of the month before.
    pub average_fip: Option<Decimal>,
    pub costs: Option<CostsInForce>,
    pub capacity_factor: Option<(Month, Percent)>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CostsInForce {
    pub effective_on: Day,
    pub costs: VerifiableCosts,
    /// Set if the Resource elected standard O&M, which follows the table of each Operating Day.
    pub standard: Option<Category>,
    /// The day since which an unanswered update notice holds O&M at zero.
    pub reverted_on: Option<Day>,
}

/// Why there is no cap. A missing price is never taken as zero.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Missing {
    #[error("There is no Fuel Index Price for this Operating Day or an earlier one.")]
    Fip,
    #[error("The fuel mix includes oil, and there is no Fuel Oil Price for this Operating Day or an earlier one.")]
    Fop,
    #[error(
        "The fuel mix includes solid fuel, and there is no coal index price for this Operating Day or an earlier one."
    )]
    Cfip,
    #[error(
        "The formula needs the average Fuel Index Price of days 1 to 15 of the month before, and there is none above zero."
    )]
    AverageFip,
    #[error("A quick start's cost is spread over its HSL, and that is zero.")]
    Hsl,
    #[error("The Resource has not been given its category for this Operating Day.")]
    Category,
    #[error("The Resource's category has no generic minimum-energy cap, and no minimum-energy cost is approved.")]
    NoGenericCap,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Curve {
    pub points: Vec<Point>,
    pub working: Vec<Step>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Point {
    pub mw: Megawatts,
    /// In $/MWh, rounded once to cents.
    pub cap: Decimal,
    /// GIHR × max(FIP, WAFP), exact. `None` where a rule sets the cap outright.
    pub generic_term: Option<Decimal>,
    pub heat_rate: Option<Decimal>,
    /// (IHR × FPRC + OM) × CFMLT, exact.
    pub verifiable_term: Option<Decimal>,
}

/// One input or intermediate result, and where it came from.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Step {
    pub symbol: String,
    pub value: String,
    pub source: String,
}

impl Curve {
    pub fn peak(&self) -> Option<Decimal> {
        self.points.iter().map(|point| point.cap).max()
    }
}

impl Point {
    pub fn winner(&self) -> &'static str {
        match (self.generic_term, self.verifiable_term) {
            (None, _) => "Set by rule",
            (generic, verifiable) if verifiable > generic => "Verifiable",
            _ => "Generic",
        }
    }
}

/// The second term's parts. Without a `fprc` or a real curve it is O&M alone.
struct Verifiable {
    points: Vec<(Megawatts, Decimal)>,
    fprc: Decimal,
    om: Decimal,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Working {
    Shown,
    Omitted,
}

/// The cap for one hour, which has its own `wafp` and `offer`, or neither.
pub fn curve(
    rulebook: &Rulebook,
    inputs: &Inputs,
    offer: Option<OfferMix>,
    wafp: Option<Wafp>,
    working: Working,
) -> Result<Curve, Missing> {
    let mut it = Variables::new(rulebook, inputs, working);
    let floor = inputs
        .standing
        .is_contracted_on(inputs.day)
        .then(|| limit(&mut it, "Must exceed", &rulebook.capacity_contract_exceeds))
        .flatten();
    let above_floor = |cap: Decimal| floor.map_or(cap, |floor| cap.max(floor + CENT));
    if let Some(cap) = for_constraint(&mut it).or_else(|| outright(&mut it).map(above_floor)).map(to_cents) {
        let points =
            flat(inputs).map(|(mw, _)| Point { mw, cap, generic_term: None, heat_rate: None, verifiable_term: None });
        return Ok(it.into_curve(points.collect()));
    }

    let fip = it.fip()?;
    if let Some(wafp) = wafp {
        it.note("WAFP", format_args!("${wafp}/MMBtu"), "The case's price for this hour");
    }
    let at_least_wafp = |price: Decimal| wafp.map_or(price, |wafp| wafp.get().max(price));
    let generic = padded(it.generic_heat_rate() * at_least_wafp(fip), 2);
    let om_alone = |om| Verifiable { points: flat(inputs).collect(), fprc: Decimal::ZERO, om };
    let hydro_om =
        (inputs.standing.kind == ResourceKind::Hydro).then(|| limit(&mut it, "OM", &rulebook.hydro_om)).flatten();

    let mut verifiable = match (hydro_om, &inputs.costs) {
        (Some(om), _) => om_alone(om),
        (None, Some(approved)) => {
            let adder = it.fuel_adder(approved);
            let fprc = it.fprc(&approved.costs, offer, at_least_wafp(fip + adder), adder)?;
            let points = approved.costs.heat_rate_curve.points().iter().map(|at| (at.mw, at.heat_rate.get())).collect();
            let mut verifiable = Verifiable { points, fprc, om: it.variable_om(approved) };
            verifiable.adjust_for_quick_start(&mut it, approved, adder)?;
            verifiable.adjust_for_augmentation(&mut it, approved)?;
            verifiable
        }
        (None, None) if floor.is_some() => om_alone(Decimal::ZERO),
        (None, None) => {
            it.note("IHR", "none", "No approved verifiable costs, so the generic term alone applies, from LSL to HSL");
            let points = flat(inputs).map(|(mw, _)| Point {
                mw,
                cap: to_cents(generic),
                generic_term: Some(generic),
                heat_rate: None,
                verifiable_term: None,
            });
            return Ok(it.into_curve(points.collect()));
        }
    };
    let multiplier = it.multiplier();
    if let Some(floor) = floor.filter(|&floor| to_cents(generic) <= floor) {
        verifiable.raise_om_above(floor, multiplier);
        it.note(
            "OM, raised",
            format_args!("${}/MWh", padded(verifiable.om, 2)),
            "The least, in cents, that puts every point above that limit",
        );
    }
    let point = |&(mw, heat_rate): &(Megawatts, Decimal)| {
        let term = nearly_exact((heat_rate * verifiable.fprc + verifiable.om) * multiplier);
        Point {
            mw,
            cap: to_cents(term.max(generic)),
            generic_term: Some(generic),
            heat_rate: Some(if working == Working::Shown { shown(heat_rate) } else { heat_rate }),
            verifiable_term: Some(if working == Working::Shown { padded(term, 2) } else { term }),
        }
    };
    Ok(it.into_curve(verifiable.points.iter().map(point).collect()))
}

impl Verifiable {
    /// Paragraph (a).
    fn raise_om_above(&mut self, floor: Decimal, multiplier: Decimal) {
        let least_fuel = self.points.iter().map(|(_, heat_rate)| heat_rate * self.fprc).min().unwrap_or_default();
        // Half a cent above the floor rounds to a whole one.
        let needed = (floor + dec!(0.005)) / multiplier - least_fuel;
        self.om = self.om.max(needed.round_dp_with_strategy(2, RoundingStrategy::ToPositiveInfinity));
    }
}

/// LSL and HSL, at a heat rate of zero.
fn flat(inputs: &Inputs) -> impl Iterator<Item = (Megawatts, Decimal)> {
    let Plant { lsl, hsl, .. } = inputs.plant;
    [lsl].into_iter().chain((hsl != lsl).then_some(hsl)).map(|mw| (mw, Decimal::ZERO))
}

/// Drops the last digits that a division leaves. No product of the formula's own inputs is that long.
fn nearly_exact(value: Decimal) -> Decimal {
    rounded(value, 18)
}

/// A figure that may have no end, as far as a reader needs it.
pub fn shown(value: Decimal) -> Decimal {
    rounded(value, 6).normalize()
}

/// Paragraph (b) as revised: under a capacity contract for a transmission constraint, ERCOT sets the cap.
fn for_constraint(it: &mut Variables) -> Option<Decimal> {
    let rule = it.rulebook.constraint_cap.on(it.inputs.day);
    let cap = it.inputs.standing.constraint_cap_on(it.inputs.day).filter(|_| rule.value)?;
    it.note(
        "MOC",
        format_args!("${cap}/MWh"),
        format_args!("ERCOT set it under a contract for a transmission constraint; {}", rule.source),
    );
    Some(cap.get())
}

/// The cap of a Resource that the formula does not apply to.
fn outright(it: &mut Variables) -> Option<Decimal> {
    let (rulebook, Inputs { day, standing, .. }) = (it.rulebook, it.inputs);
    let rule = rulebook.rmr_cap.on(*day);
    if let Some(set) = standing.rmr_cap_on(*day).filter(|_| rule.value) {
        let swcap = rulebook.system_wide_offer_cap.on(*day).value;
        it.note(
            "MOC",
            format_args!("${}/MWh", set.min(swcap)),
            format_args!("ERCOT set ${set} for this RMR unit, and the SWCAP is ${swcap}; {}", rule.source),
        );
        return Some(set.min(swcap).get());
    }
    (standing.kind == ResourceKind::Storage).then(|| limit(it, "MOC", &rulebook.storage_cap)).flatten()
}

fn limit(it: &mut Variables, symbol: &str, rule: &Dated<Limit>) -> Option<Decimal> {
    let rule = rule.on(it.inputs.day);
    let price = it.rulebook.limit(rule.value, it.inputs.day)?;
    it.note(symbol, format_args!("${price}/MWh"), format_args!("{}; {}", rule.value.label(), rule.source));
    Some(price.get())
}
