//! The Mitigated Offer Cap:
//!
//! ```text
//! MOC  = max(GIHR × max(FIP, WAFP), (IHR × FPRC + OM) × CFMLT)
//! FPRC = max(WAFP, FIP + FA) × gas% + FOP × oil% + (SFP + FA) × solid%
//! ```
//!
//! The result carries its working, so that a stored cap explains itself for good.

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::{
    Day, HeatRate, Megawatts, Month, Percent, Wafp,
    costs::{OfferMix, Registration, VerifiableCosts},
    eligibility::IndexPrice,
    padded,
    rulebook::Rulebook,
    to_cents,
};

#[cfg(test)]
mod tests;

/// What a Resource's cap rests on for a whole Operating Day.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Inputs {
    pub day: Day,
    pub registration: Registration,
    pub fip: Option<IndexPrice>,
    pub fop: Option<IndexPrice>,
    pub costs: Option<CostsInForce>,
    pub capacity_factor: Option<(Month, Percent)>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CostsInForce {
    pub effective_on: Day,
    pub costs: VerifiableCosts,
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
    /// GIHR × max(FIP, WAFP), exact.
    pub generic_term: Decimal,
    pub heat_rate: Option<HeatRate>,
    /// (IHR × FPRC + OM) × CFMLT, exact.
    pub verifiable_term: Option<Decimal>,
}

impl Curve {
    pub fn peak(&self) -> Option<Decimal> {
        self.points.iter().map(|point| point.cap).max()
    }
}

impl Point {
    pub fn verifiable_term_wins(&self) -> bool {
        self.verifiable_term > Some(self.generic_term)
    }
}

/// One input or intermediate result, and where it came from.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Step {
    pub symbol: String,
    pub value: String,
    pub source: String,
}

/// The cap for one hour, which has its own `wafp` and `offer`, or neither.
pub fn curve(
    rulebook: &Rulebook,
    inputs: &Inputs,
    offer: Option<OfferMix>,
    wafp: Option<Wafp>,
) -> Result<Curve, Missing> {
    let mut sum = Calculation { rulebook, inputs, working: Vec::new() };
    let fip = sum.index("FIP", inputs.fip.ok_or(Missing::Fip)?);
    if let Some(wafp) = wafp {
        sum.note("WAFP", format!("${wafp}/MMBtu"), "The case's price for this hour");
    }
    let at_least_wafp = |price: Decimal| wafp.map_or(price, |wafp| wafp.get().max(price));
    let generic_term = padded(sum.generic_heat_rate() * at_least_wafp(fip), 2);

    let points = if let Some(approved) = &inputs.costs {
        let fuel_adder = sum.fuel_adder(approved);
        let fprc = sum.fprc(&approved.costs, offer, at_least_wafp(fip + fuel_adder), fuel_adder)?;
        let (om, multiplier) = (sum.variable_om(approved), sum.multiplier());
        let points = approved.costs.heat_rate_curve.points().iter().map(|point| {
            let term = padded((point.heat_rate.get() * fprc + om) * multiplier, 2);
            let cap = to_cents(term.max(generic_term));
            Point { mw: point.mw, cap, generic_term, heat_rate: Some(point.heat_rate), verifiable_term: Some(term) }
        });
        points.collect()
    } else {
        sum.note("IHR", "none", "No approved verifiable costs, so the generic term alone applies, from LSL to HSL");
        let flat = |mw| Point { mw, cap: to_cents(generic_term), generic_term, heat_rate: None, verifiable_term: None };
        let mut points = vec![flat(inputs.registration.lsl), flat(inputs.registration.hsl)];
        points.dedup();
        points
    };
    Ok(Curve { points, working: sum.working })
}

/// Looks up each variable of the formula, and notes where it came from.
struct Calculation<'a> {
    rulebook: &'a Rulebook,
    inputs: &'a Inputs,
    working: Vec<Step>,
}

impl Calculation<'_> {
    fn note(&mut self, symbol: &str, value: impl Into<String>, source: impl Into<String>) {
        self.working.push(Step { symbol: symbol.to_owned(), value: value.into(), source: source.into() });
    }

    fn index(&mut self, symbol: &str, IndexPrice { price, day }: IndexPrice) -> Decimal {
        let source = if day == self.inputs.day {
            "The Operating Day's own price".to_owned()
        } else {
            format!("Carried from {day}, the latest earlier day with a price")
        };
        self.note(symbol, format!("${price}/MMBtu"), source);
        price.get()
    }

    fn generic_heat_rate(&mut self) -> Decimal {
        let rule = self.rulebook.generic_heat_rate.on(self.inputs.day);
        let (in_service, limit) = (self.inputs.registration.commercial_operations_date, rule.value.older_through);
        let (rate, side) = (rule.value.of(in_service), if in_service <= limit { "on or before" } else { "after" });
        let source = format!("Commercial Operations Date {in_service} is {side} {limit}; {}", rule.source);
        self.note("GIHR", format!("{rate} MMBtu/MWh"), source);
        rate.get()
    }

    fn fuel_adder(&mut self, approved: &CostsInForce) -> Decimal {
        let default = self.rulebook.default_fuel_adder.on(self.inputs.day);
        let (adder, source) = match approved.costs.fuel_adder {
            Some(adder) => (adder, format!("Verifiable costs effective {}", approved.effective_on)),
            None => (default.value, format!("The default; {}", default.source)),
        };
        self.note("FA", format!("${adder}/MMBtu"), source);
        adder.get()
    }

    fn fprc(
        &mut self,
        costs: &VerifiableCosts,
        offer: Option<OfferMix>,
        gas_price: Decimal,
        adder: Decimal,
    ) -> Result<Decimal, Missing> {
        let none = Percent::default();
        let (gas, oil, solid, whose) = match offer {
            Some(offer) => (offer.gas_percent, offer.oil_percent, none, "the Energy Offer Curve's"),
            None => (costs.gas_percent, costs.oil_percent, costs.solid_percent, "the approved"),
        };
        let mut fprc = gas.of(gas_price);
        let mut terms = format!("{gas}% gas at ${}", padded(gas_price, 2));
        if oil != none {
            let fop = self.index("FOP", self.inputs.fop.ok_or(Missing::Fop)?);
            fprc += oil.of(fop);
            terms += &format!(" + {oil}% oil at ${}", padded(fop, 2));
        }
        if solid != none {
            let sfp = self.rulebook.solid_fuel_price.on(self.inputs.day);
            self.note("SFP", format!("${}/MMBtu", sfp.value), &sfp.source);
            fprc += solid.of(sfp.value.get() + adder);
            terms += &format!(" + {solid}% solid at ${}", padded(sfp.value.get() + adder, 2));
        }
        let fprc = padded(fprc, 2);
        self.note("FPRC", format!("${fprc}/MMBtu"), format!("{terms}, by {whose} fuel mix"));
        Ok(fprc)
    }

    fn variable_om(&mut self, approved: &CostsInForce) -> Decimal {
        let (om, source) = match approved.reverted_on {
            None => (approved.costs.variable_om, format!("Verifiable costs effective {}", approved.effective_on)),
            Some(day) => {
                (Default::default(), format!("Reverted on {day}, as an update notice went unanswered; Protocol 5.6.1"))
            }
        };
        self.note("OM", format!("${om}/MWh"), source);
        om.get()
    }

    fn multiplier(&mut self) -> Decimal {
        let bands = self.rulebook.multipliers.on(self.inputs.day);
        let factor = self.inputs.capacity_factor;
        // With no factor on file the first band applies, which gives the lowest cap.
        let Some(band) = bands.value.iter().find(|band| factor.is_none_or(|(_, percent)| percent >= band.at_least))
        else {
            self.note("CFMLT", "none", &bands.source);
            return Decimal::ONE;
        };
        let source = match factor {
            None => "Gap: no capacity factor is on file, so the lowest multiplier applies".to_owned(),
            Some((month, percent)) if month == self.inputs.day.month() => {
                format!("Capacity factor {percent}% for {month}")
            }
            Some((month, percent)) => format!("Capacity factor {percent}%, carried from {month}"),
        };
        self.note("CFMLT", band.multiplier.to_string(), format!("{source}; {}", bands.source));
        band.multiplier.get()
    }
}
