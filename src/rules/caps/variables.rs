//! The formula's variables.

use std::fmt::{self, Display};

use itertools::Itertools;
use rust_decimal::Decimal;

use super::{CostsInForce, Curve, Inputs, Missing, Point, Step, Working, shown};
use crate::{
    rules::{
        costs::verifiable::{OfferMix, VerifiableCosts},
        market::{IndexPrice, designation::ResourceKind},
        rulebook::Rulebook,
    },
    values::{Labelled, Percent, padded},
};

/// Looks up each variable of the formula, and notes where it came from.
pub struct Variables<'a> {
    pub rulebook: &'a Rulebook,
    pub inputs: &'a Inputs,
    /// `None` if nobody will read it: writing it is most of the cost of a curve.
    working: Option<Vec<Step>>,
}

impl<'a> Variables<'a> {
    pub fn new(rulebook: &'a Rulebook, inputs: &'a Inputs, working: Working) -> Self {
        Self { rulebook, inputs, working: (working == Working::Shown).then(Vec::new) }
    }

    pub fn into_curve(self, points: Vec<Point>) -> Curve {
        Curve { points, working: self.into_working() }
    }

    /// Each step once, however many formulas looked it up.
    pub fn into_working(self) -> Vec<Step> {
        self.working.into_iter().flatten().unique().collect()
    }

    /// The Resource's own index, if the rulebook uses one and it has one.
    pub fn fip(&mut self) -> Result<Decimal, Missing> {
        match self.inputs.fiprr.filter(|_| self.rulebook.resource_index.on(self.inputs.day).value) {
            Some(own) => Ok(self.index("FIPRr", own)),
            None => Ok(self.index("FIP", self.inputs.fip.ok_or(Missing::Fip)?)),
        }
    }

    pub fn fop(&mut self) -> Result<Decimal, Missing> {
        Ok(self.index("FOP", self.inputs.fop.ok_or(Missing::Fop)?))
    }

    /// Always above zero.
    pub fn average_fip(&mut self) -> Result<Decimal, Missing> {
        let average = self.inputs.average_fip.filter(|it| *it > Decimal::ZERO).ok_or(Missing::AverageFip)?;
        let source = format_args!("The average FIP of days 1 to 15 of {}", self.inputs.day.month().previous().long());
        self.note("A", format_args!("${}/MMBtu", padded(shown(average), 2)), source);
        Ok(average)
    }

    pub fn solid_fuel_price(&mut self) -> Result<Decimal, Missing> {
        if self.rulebook.coal_index.on(self.inputs.day).value {
            return Ok(self.index("CFIP", self.inputs.cfip.ok_or(Missing::Cfip)?));
        }
        let sfp = self.rulebook.solid_fuel_price.on(self.inputs.day);
        self.note("SFP", format_args!("${}/MMBtu", sfp.value), &sfp.source);
        Ok(sfp.value.get())
    }

    pub fn note(&mut self, symbol: &str, value: impl Display, source: impl Display) {
        if let Some(steps) = &mut self.working {
            steps.push(Step { symbol: symbol.to_owned(), value: value.to_string(), source: source.to_string() });
        }
    }

    fn index(&mut self, symbol: &str, IndexPrice { price, day }: IndexPrice) -> Decimal {
        let value = format_args!("${price}/MMBtu");
        if day == self.inputs.day {
            self.note(symbol, value, "The Operating Day's own price");
        } else {
            self.note(symbol, value, format_args!("Carried from {day}, the latest earlier day with a price"));
        }
        price.get()
    }

    pub fn generic_heat_rate(&mut self) -> Decimal {
        let rule = self.rulebook.generic_heat_rate.on(self.inputs.day);
        let (in_service, limit) = (self.inputs.plant.commercial_operations_date, rule.value.older_through);
        let (rate, side) = (rule.value.of(in_service), if in_service <= limit { "on or before" } else { "after" });
        let source = format_args!("Commercial Operations Date {in_service} is {side} {limit}; {}", rule.source);
        self.note("GIHR", format_args!("{rate} MMBtu/MWh"), source);
        rate.get()
    }

    pub fn fuel_adder(&mut self, approved: &CostsInForce) -> Decimal {
        let default = self.rulebook.default_fuel_adder.on(self.inputs.day);
        let adder = approved.costs.fuel_adder.unwrap_or(default.value);
        let source = fmt::from_fn(|f| match approved.costs.fuel_adder {
            Some(_) => write!(f, "Verifiable costs effective {}", approved.effective_on),
            None => write!(f, "The default; {}", default.source),
        });
        self.note("FA", format_args!("${adder}/MMBtu"), source);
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
        let mut terms = vec![(gas, "gas", gas_price)];
        if oil != none {
            terms.push((oil, "oil", self.fop()?));
        }
        if solid != none {
            terms.push((solid, "solid", self.solid_fuel_price()? + adder));
        }
        let fprc = padded(terms.iter().map(|(share, _, price)| share.of(*price)).sum(), 2);
        let terms = terms.iter().format_with(" + ", |(share, fuel, price), write| {
            write(&format_args!("{share}% {fuel} at ${}", padded(*price, 2)))
        });
        self.note("FPRC", format_args!("${fprc}/MMBtu"), format_args!("{terms}, by {whose} fuel mix"));
        Ok(fprc)
    }

    pub fn variable_om(&mut self, approved: &CostsInForce) -> Decimal {
        let table = self.rulebook.standard_om.on(self.inputs.day);
        let standard = approved.standard.and_then(|category| Some((category, table.value.variable(category)?)));
        let om = match (approved.reverted_on, standard) {
            (Some(_), _) => Default::default(),
            (None, Some((_, om))) => om,
            (None, None) => approved.costs.variable_om,
        };
        let source = fmt::from_fn(|f| match (approved.reverted_on, standard) {
            (Some(day), _) => write!(f, "Reverted on {day}, as an update notice went unanswered; Protocol 5.6.1(11)"),
            (None, Some((category, _))) => write!(f, "Standard O&M for “{}”; {}", category.label(), table.source),
            (None, None) => write!(f, "Verifiable costs effective {}", approved.effective_on),
        });
        if let kind @ (ResourceKind::Storage | ResourceKind::QuickStart) = self.inputs.standing.kind
            && approved.costs.quick_start.is_none()
        {
            let source = "IHR and OM are taken as ERCOT adjusted and approved them under its Verifiable Cost Manual";
            self.note("Kind", kind.label(), source);
        }
        self.note("OM", format_args!("${om}/MWh"), source);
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
        let day = self.inputs.day;
        let source = fmt::from_fn(|f| match factor {
            None => write!(f, "Gap: no capacity factor is on file, so the lowest multiplier applies"),
            Some((month, percent)) if month == day.month() => write!(f, "Capacity factor {percent}% for {month}"),
            Some((month, percent)) => write!(f, "Capacity factor {percent}%, carried from {month}"),
        });
        self.note("CFMLT", band.multiplier, format_args!("{source}; {}", bands.source));
        band.multiplier.get()
    }
}
