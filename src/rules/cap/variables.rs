//! The formula's variables.

use rust_decimal::Decimal;

use super::{CostsInForce, Curve, Inputs, Missing, Point, Step};
use crate::rules::{
    Labelled, Percent,
    costs::{OfferMix, VerifiableCosts},
    designation::ResourceKind,
    eligibility::IndexPrice,
    padded,
    rulebook::Rulebook,
};

/// Looks up each variable of the formula, and notes where it came from.
pub struct Variables<'a> {
    pub rulebook: &'a Rulebook,
    pub inputs: &'a Inputs,
    working: Vec<Step>,
}

impl<'a> Variables<'a> {
    pub fn new(rulebook: &'a Rulebook, inputs: &'a Inputs) -> Self {
        Self { rulebook, inputs, working: Vec::new() }
    }

    pub fn into_curve(self, points: Vec<Point>) -> Curve {
        Curve { points, working: self.working }
    }

    /// The Resource's own index, if the rulebook uses one and it has one.
    pub fn fip(&mut self) -> Result<Decimal, Missing> {
        match self.inputs.fiprr.filter(|_| self.rulebook.resource_index.on(self.inputs.day).value) {
            Some(own) => Ok(self.index("FIPRr", own)),
            None => Ok(self.index("FIP", self.inputs.fip.ok_or(Missing::Fip)?)),
        }
    }

    fn solid_fuel_price(&mut self) -> Result<Decimal, Missing> {
        if self.rulebook.coal_index.on(self.inputs.day).value {
            return Ok(self.index("CFIP", self.inputs.cfip.ok_or(Missing::Cfip)?));
        }
        let sfp = self.rulebook.solid_fuel_price.on(self.inputs.day);
        self.note("SFP", format!("${}/MMBtu", sfp.value), &sfp.source);
        Ok(sfp.value.get())
    }

    pub fn note(&mut self, symbol: &str, value: impl Into<String>, source: impl Into<String>) {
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

    pub fn generic_heat_rate(&mut self) -> Decimal {
        let rule = self.rulebook.generic_heat_rate.on(self.inputs.day);
        let (in_service, limit) = (self.inputs.registration.commercial_operations_date, rule.value.older_through);
        let (rate, side) = (rule.value.of(in_service), if in_service <= limit { "on or before" } else { "after" });
        let source = format!("Commercial Operations Date {in_service} is {side} {limit}; {}", rule.source);
        self.note("GIHR", format!("{rate} MMBtu/MWh"), source);
        rate.get()
    }

    pub fn fuel_adder(&mut self, approved: &CostsInForce) -> Decimal {
        let default = self.rulebook.default_fuel_adder.on(self.inputs.day);
        let (adder, source) = match approved.costs.fuel_adder {
            Some(adder) => (adder, format!("Verifiable costs effective {}", approved.effective_on)),
            None => (default.value, format!("The default; {}", default.source)),
        };
        self.note("FA", format!("${adder}/MMBtu"), source);
        adder.get()
    }

    pub fn fprc(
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
            let price = self.solid_fuel_price()? + adder;
            fprc += solid.of(price);
            terms += &format!(" + {solid}% solid at ${}", padded(price, 2));
        }
        let fprc = padded(fprc, 2);
        self.note("FPRC", format!("${fprc}/MMBtu"), format!("{terms}, by {whose} fuel mix"));
        Ok(fprc)
    }

    pub fn variable_om(&mut self, approved: &CostsInForce) -> Decimal {
        let table = self.rulebook.standard_om.on(self.inputs.day);
        let standard = approved.standard.and_then(|category| Some((category, table.value.variable(category)?)));
        let (om, source) = match (approved.reverted_on, standard) {
            (Some(day), _) => (
                Default::default(),
                format!("Reverted on {day}, as an update notice went unanswered; Protocol 5.6.1(11)"),
            ),
            (None, Some((category, om))) => (om, format!("Standard O&M for “{}”; {}", category.label(), table.source)),
            (None, None) => {
                (approved.costs.variable_om, format!("Verifiable costs effective {}", approved.effective_on))
            }
        };
        if let kind @ (ResourceKind::Storage | ResourceKind::QuickStart) = self.inputs.standing.kind {
            let source = "IHR and OM are taken as ERCOT adjusted and approved them under its Verifiable Cost Manual";
            self.note("Kind", kind.label(), source);
        }
        self.note("OM", format!("${om}/MWh"), source);
        om.get()
    }

    pub fn multiplier(&mut self) -> Decimal {
        let bands = self.rulebook.multipliers.on(self.inputs.day);
        let factor = self.inputs.capacity_factor;
        // With no factor on file the first band applies, which gives the lowest cap.
        let Some(band) = bands.value.0.iter().find(|band| factor.is_none_or(|(_, percent)| percent >= band.at_least))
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
