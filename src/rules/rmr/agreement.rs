//! An RMR Agreement's terms.

use std::{
    collections::BTreeMap,
    fmt,
    ops::{Add, RangeInclusive},
    str::FromStr,
};

use rust_decimal::{Decimal, dec};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{costs::CostCategory, records::RevisedOm};
use crate::{
    platform::error::{Fault, Result},
    rules::{caps::agreed::AgreedCosts, rulebook::groups::RmrRules},
    values::{
        Adder, BadValue, Cost, Day, Energy, FuelPrice, HeatRate, Megawatts, Month, Percent, VariableOm, Volume,
        coded_enum, quotient_to_cents, schema, serde_as_text,
    },
};

const LONGEST_YEARS: u8 = 10;
const COEFFICIENT: RangeInclusive<Decimal> = dec!(-999999)..=dec!(999999);
const COEFFICIENT_DECIMALS: u32 = 12;
/// The most for B, C and D, either way. Far beyond any unit's, and small enough that no month overflows.
const STEEPEST: [(&str, Decimal); 3] = [("B", dec!(999)), ("C", dec!(99)), ("D", dec!(1))];

coded_enum! {
    /// Which market's Protocol it was made under.
    AgreementForm {
        Nodal = "nodal", "Nodal";
        Zonal = "zonal", "Zonal";
    }
}

coded_enum! {
    /// It decides the incentive.
    AgreementTerm {
        Annual = "annual", "Annual or longer";
        Minimum = "minimum", "Minimum period";
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Coefficient(Decimal);

impl FromStr for Coefficient {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        let text = text.trim();
        // A fitted curve's D is tiny, and programs write such numbers with an exponent.
        let read = match text.split_once(['e', 'E']) {
            _ if text.contains('_') => None,
            Some((_, exponent)) if exponent.len() > 3 => None,
            Some(_) => Decimal::from_scientific(text).ok(),
            None => Decimal::from_str_exact(text).ok(),
        };
        let fits = |it: &Decimal| COEFFICIENT.contains(it) && it.scale() <= COEFFICIENT_DECIMALS;
        read.map(|it| it.normalize()).filter(fits).map(Self).ok_or_else(|| {
            BadValue::quoting(text, "is not a number of up to six digits and twelve decimals, like 0.005")
        })
    }
}

impl fmt::Display for Coefficient {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

serde_as_text!(Coefficient);
schema::schema!(Coefficient, schema::decimal(COEFFICIENT, COEFFICIENT_DECIMALS), "Of an input/output curve.");

/// The slope of A + Bx + Cx² + Dx³ at `mw`, in MMBtu/MWh.
pub fn slope([_, b, c, d]: [Coefficient; 4], mw: Decimal) -> Decimal {
    b.0 + dec!(2) * c.0 * mw + dec!(3) * d.0 * mw * mw
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[schema(as = RmrAgreement)]
pub struct Agreement {
    /// Its last Operating Day.
    pub through: Day,
    /// `nodal` unless given.
    pub form: Option<AgreementForm>,
    /// `annual` unless given.
    pub term: Option<AgreementTerm>,
    pub capacity_mw: Megawatts,
    pub target_availability_percent: Percent,
    pub standby_per_hour: Cost,
    /// In MMBtu a start.
    pub startup_fuel: Volume,
    pub fuel_adder: Adder,
    /// A, B, C and D of the MMBtu burned in an hour at x MW: A + Bx + Cx² + Dx³.
    #[schema(value_type = Vec<Coefficient>, min_items = 4, max_items = 4)]
    pub input_output: [Coefficient; 4],
    /// With no share given, the fuel is gas.
    pub gas_percent: Option<Percent>,
    pub oil_percent: Option<Percent>,
    pub solid_percent: Option<Percent>,
    /// For the cost caps, Protocol 5.6.1(12).
    pub startup_om: Option<Cost>,
    pub variable_om: Option<VariableOm>,
    /// Of a zonal Agreement. Left out, the curve's slope.
    pub estimated_heat_rate: Option<HeatRate>,
    /// Of a zonal Agreement. Left out, the index price and the adder.
    pub estimated_fuel_price: Option<FuelPrice>,
    #[serde(default)]
    pub budget: Budget,
    #[serde(default)]
    pub limits: Limits,
}

/// For the whole term.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[schema(as = RmrBudget)]
pub struct Budget {
    pub fuel: Option<Cost>,
    pub non_capital: Option<Cost>,
    pub capital: Option<Cost>,
    pub firm_fuel: Option<Cost>,
}

impl Budget {
    /// Warming and test fuel come out of the budget for fuel.
    pub fn of(self, category: CostCategory) -> Option<Cost> {
        match category {
            CostCategory::Fuel => self.fuel,
            CostCategory::NonCapital => self.non_capital,
            CostCategory::Capital => self.capital,
            CostCategory::FirmFuel => self.firm_fuel,
            CostCategory::WarmingFuel | CostCategory::TestFuel => None,
        }
    }
}

/// What ERCOT may use over the whole term, zonal Protocol 6.7.8(3).
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[schema(as = RmrLimits)]
pub struct Limits {
    #[schema(maximum = 4294967295_u32)]
    pub hours: Option<u32>,
    pub mwh: Option<Energy>,
    #[schema(maximum = 4294967295_u32)]
    pub starts: Option<u32>,
}

impl Agreement {
    pub fn form(&self) -> AgreementForm {
        self.form.unwrap_or(AgreementForm::Nodal)
    }

    pub fn term(&self) -> AgreementTerm {
        self.term.unwrap_or(AgreementTerm::Annual)
    }

    pub fn is_zonal(&self) -> bool {
        self.form() == AgreementForm::Zonal
    }

    pub fn incentive(&self, rules: &RmrRules) -> Percent {
        match self.term() {
            AgreementTerm::Annual => rules.incentive_percent,
            AgreementTerm::Minimum => rules.minimum_term_incentive_percent,
        }
    }

    /// Gas, oil and solid fuel.
    pub fn mix(&self) -> [Percent; 3] {
        match [self.gas_percent, self.oil_percent, self.solid_percent] {
            [None, None, None] => [Decimal::ONE_HUNDRED.try_into().ok(), None, None],
            given => given,
        }
        .map(Option::unwrap_or_default)
    }

    /// With its defaults written out, so that the same terms compare equal.
    pub fn checked(self, from: Day) -> Result<Self> {
        let [gas, oil, solid] = self.mix();
        let shares = gas.get() + oil.get() + solid.get();
        let [_, rest @ ..] = self.input_output;
        let curve = match rest.into_iter().zip(STEEPEST).find(|(given, (_, most))| given.0.abs() > *most) {
            Some((_, (name, most))) => Some(format!("{name} must be between -{most} and {most}")),
            None => (slope(self.input_output, self.capacity_mw.get()) < Decimal::ZERO)
                .then(|| "the curve falls at the contract capacity".to_owned()),
        };
        let too_long = format!("an Agreement lasts {LONGEST_YEARS} years at most; enter a renewal as another");
        let unwhole = format!("the shares of gas, oil and solid fuel add up to {shares}, not 100");
        let is_estimated = self.estimated_heat_rate.is_some() || self.estimated_fuel_price.is_some();
        let only_zonal = "only a zonal Agreement has an estimated heat rate or fuel price, 6.8.3.3(1)";
        let is_negative = self.limits.mwh.is_some_and(|mwh| mwh.get() < Decimal::ZERO);
        Fault::refuse([
            Fault::when(self.through < from, "through", format!("the last day cannot be before the first, {from}")),
            Fault::when(self.through >= from.plus_years(LONGEST_YEARS), "through", too_long),
            Fault::when(self.capacity_mw.get().is_zero(), "capacity_mw", "the contract capacity must be above zero"),
            Fault::when(shares != Decimal::ONE_HUNDRED, "gas_percent", unwhole),
            curve.map(|why| Fault::new("input_output", format!("{why}; give A, B, C, D in that order"))),
            Fault::when(is_negative, "limits.mwh", "a limit cannot be below zero"),
            Fault::when(is_estimated && !self.is_zonal(), "form", only_zonal),
        ])?;
        Ok(Self {
            form: Some(self.form()),
            term: Some(self.term()),
            gas_percent: Some(gas),
            oil_percent: Some(oil),
            solid_percent: Some(solid),
            ..self
        })
    }

    pub fn agreed_costs(&self, from: Day, revised: Option<RevisedOm>) -> AgreedCosts {
        let [gas_percent, oil_percent, solid_percent] = self.mix();
        AgreedCosts {
            from,
            startup_fuel: self.startup_fuel,
            startup_om: revised.map(|it| it.startup_om).or(self.startup_om).unwrap_or_default(),
            variable_om: revised.map(|it| it.variable_om).or(self.variable_om).unwrap_or_default(),
            fuel_adder: self.fuel_adder,
            input_output: self.input_output.map(|it| it.0),
            gas_percent,
            oil_percent,
            solid_percent,
        }
    }
}

/// One unit's, by first day. No two overlap.
#[derive(Debug, Clone, Default)]
pub struct Agreements(pub BTreeMap<Day, Agreement>);

impl Agreements {
    /// With its first day.
    pub fn on(&self, day: Day) -> Option<(Day, &Agreement)> {
        self.0.range(..=day).next_back().filter(|(_, it)| day <= it.through).map(|(from, it)| (*from, it))
    }

    pub fn days_in(&self, month: Month) -> impl Iterator<Item = Day> {
        month.days().filter(|day| self.on(*day).is_some())
    }

    /// In order, each once.
    pub fn months(&self) -> Vec<Month> {
        let mut months: Vec<_> = self.0.iter().flat_map(|(from, it)| months_of(*from, it.through)).collect();
        months.dedup();
        months
    }

    /// The share of these `days` in the budget for the `categories`, by their hours. `None` if there is no such budget.
    pub fn budget(&self, days: &[Day], categories: &[CostCategory]) -> Option<Decimal> {
        let share = |(from, it): (&Day, &Agreement)| {
            let whole =
                categories.iter().filter_map(|category| it.budget.of(*category)).map(Cost::get).reduce(Add::add)?;
            let own = days.iter().filter(|day| (*from..=it.through).contains(day));
            let hours = own.map(|day| hours_in(*day, *day)).reduce(Add::add)?;
            (whole * Decimal::from(hours)).checked_div(hours_in(*from, it.through).into())
        };
        self.0.iter().filter_map(share).reduce(Add::add).map(quotient_to_cents)
    }

    /// Another Agreement that has any of these days.
    pub fn overlapping(&self, from: Day, through: Day) -> Option<(&Day, &Agreement)> {
        self.0.range(..=through).find(|(first, it)| **first != from && from <= it.through)
    }
}

pub fn months_of(from: Day, through: Day) -> impl Iterator<Item = Month> {
    std::iter::successors(Some(from.month()), |month| Some(month.next())).take_while(move |it| *it <= through.month())
}

pub fn last_day(month: Month) -> Day {
    month.next().first_day().minus(1)
}

/// Of these days and those between, by the clock.
pub fn hours_in(from: Day, through: Day) -> i64 {
    (through.plus(1).at(0) - from.at(0)).num_hours()
}
