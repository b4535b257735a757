//! The fields for the costs of starting and of LSL, for the whole year and for each season.

use std::{collections::BTreeMap, fmt::Display};

use askama::{Template, filters::HtmlSafe};
use itertools::Itertools;

use crate::{
    platform::{
        error::{Error, Result},
        fields::Fields,
        gather::{self, gather},
    },
    rules::{
        costs::{
            startup::{FuelParts, QuickStart, Season, StartFuel, StartupCosts},
            verifiable::VerifiableCosts,
        },
        rulebook::standard_om::{Starts, Warmth},
    },
    serve::web::frame::Context,
    sheet::Typed,
    values::Labelled,
};

const PARTS: [&str; 3] = ["to_breaker_close", "to_lsl", "shutdown"];
const ROWS: [(&str, &str); 6] = [
    ("to_breaker_close", "Fuel to breaker close, MMBtu"),
    ("to_lsl", "Fuel from there to LSL, MMBtu"),
    ("shutdown", "Fuel to shut down, MMBtu"),
    ("fuel", "Or the three together, MMBtu"),
    ("ramp", "Energy up to LSL, MWh"),
    ("om", "O&M, $"),
];

#[derive(Template)]
#[template(path = "costs/startup_fields.html")]
pub struct StartupFields<'a> {
    pub cx: &'a Context,
    /// A filing has the year's O&M in a card of its own.
    pub asks_om: bool,
}

impl HtmlSafe for StartupFields<'_> {}

/// The fields of the whole year, or of one season.
#[derive(Clone, Copy)]
pub struct Period(Option<Season>);

impl StartupFields<'_> {
    fn periods() -> impl Iterator<Item = Period> {
        [None].into_iter().chain(Season::ALL.iter().copied().map(Some)).map(Period)
    }

    fn has_om(&self, period: &Period) -> bool {
        self.asks_om || period.0.is_some()
    }

    fn rows(&self, period: &Period) -> Vec<(&'static str, &'static str)> {
        ROWS.into_iter().filter(|(row, _)| *row != "om" || self.has_om(period)).collect()
    }

    fn is_used(&self, period: &Period) -> bool {
        let mut fields = self.cx.form.pairs().chain(self.cx.query.pairs());
        period.0.is_none_or(|season| fields.any(|(name, value)| name.starts_with(season.code()) && !value.is_empty()))
    }
}

impl Period {
    pub const YEAR: Self = Self(None);

    fn title(self) -> &'static str {
        self.0.map_or("All year", |season| season.label())
    }

    fn name(self, field: &str) -> String {
        self.0.map_or_else(|| field.to_owned(), |season| format!("{season}_{field}"))
    }

    fn cell(self, warmth: &Warmth, row: &str) -> String {
        self.name(&format!("{warmth}_start_{row}"))
    }

    fn has(self, form: &Fields, rows: &[&str]) -> bool {
        Warmth::ALL.iter().cartesian_product(rows).any(|(warmth, row)| !form.is_blank(&self.cell(warmth, row)))
    }

    /// A row is filled for all three starts, or for none.
    pub fn row<T: Typed>(self, form: &Fields, row: &str) -> Result<Option<Starts<T>>> {
        self.has(form, &[row]).then(|| each_start(|warmth| form.typed(&self.cell(&warmth, row)))).transpose()
    }

    fn fuel(self, form: &Fields, warmth: Warmth) -> Result<StartFuel> {
        let (whole, parts) = (self.cell(&warmth, "fuel"), PARTS.map(|part| self.cell(&warmth, part)));
        if parts.iter().all(|part| form.is_blank(part)) {
            return form.typed(&whole).map(StartFuel::Whole);
        } else if !form.is_blank(&whole) {
            return Err(Error::invalid(whole, "give the three parts of Protocol 5.6.1(5) or their sum, not both"));
        }
        let [start, climb, stop] = parts.map(|part| form.typed(&part));
        gather!(FuelParts { to_breaker_close: start, to_lsl: climb, shutdown: stop }).map(StartFuel::Parts)
    }

    pub fn fuels(self, form: &Fields) -> Result<Option<Starts<StartFuel>>> {
        let has_fuel = self.has(form, &PARTS) || self.has(form, &["fuel"]);
        has_fuel.then(|| each_start(|warmth| self.fuel(form, warmth))).transpose()
    }

    pub fn read(self, form: &Fields) -> Result<StartupCosts> {
        gather!(StartupCosts {
            startup_fuel: self.fuels(form),
            ramp_mwh: self.row(form, "ramp"),
            startup_om: self.row(form, "om"),
            minimum_energy_heat_rate: form.typed_if_any(&self.name("minimum_energy_heat_rate")),
            minimum_energy_om: form.typed_if_any(&self.name("minimum_energy_om")),
        })
    }

    fn fill(self, costs: &StartupCosts, fields: &mut Fields) {
        for warmth in Warmth::ALL {
            let mut set = |row, value: &dyn Display| fields.set(self.cell(warmth, row), value);
            match costs.startup_fuel.map(|it| warmth.of(it)) {
                Some(StartFuel::Whole(fuel)) => set("fuel", &fuel),
                Some(StartFuel::Parts(it)) => {
                    PARTS
                        .into_iter()
                        .zip([it.to_breaker_close, it.to_lsl, it.shutdown])
                        .for_each(|(row, fuel)| set(row, &fuel));
                }
                None => {}
            }
            costs.startup_om.inspect(|it| set("om", &warmth.of(*it)));
            costs.ramp_mwh.inspect(|it| set("ramp", &warmth.of(*it)));
        }
        costs.minimum_energy_heat_rate.inspect(|it| fields.set(self.name("minimum_energy_heat_rate"), it));
        costs.minimum_energy_om.inspect(|it| fields.set(self.name("minimum_energy_om"), it));
    }
}

fn each_start<T>(read: impl Fn(Warmth) -> Result<T>) -> Result<Starts<T>> {
    gather!(Starts { hot: read(Warmth::Hot), intermediate: read(Warmth::Intermediate), cold: read(Warmth::Cold) })
}

pub fn seasons(form: &Fields) -> Result<BTreeMap<Season, StartupCosts>> {
    let all = Season::ALL.iter().map(|&season| Ok((season, Period(Some(season)).read(form)?)));
    gather::each(all.filter_ok(|(_, costs)| *costs != StartupCosts::default()))
}

pub fn quick_start(form: &Fields) -> Result<Option<QuickStart>> {
    let names @ [up, run, component] = ["minimum_up_hours", "average_run_hours", "minimum_energy_component"];
    if names.iter().all(|name| form.is_blank(name)) {
        return Ok(None);
    }
    gather!(QuickStart {
        minimum_up_hours: form.typed(up),
        average_run_hours: form.typed(run),
        minimum_energy_component: form.typed(component)
    })
    .map(Some)
}

pub fn fill(costs: &VerifiableCosts, fields: &mut Fields) {
    Period::YEAR.fill(&costs.all_year(), fields);
    costs.seasons.iter().for_each(|(season, it)| Period(Some(*season)).fill(it, fields));
}

impl VerifiableCosts {
    /// For a table with a column for each start, and one for LSL.
    pub fn startup_rows(&self) -> Vec<(String, [Option<String>; 4])> {
        fn row(starts: Option<Starts<impl Display + Copy>>, at_lsl: Option<impl Display>) -> [Option<String>; 4] {
            let [hot, intermediate, cold] =
                starts.map(|it| it.each().map(|it| Some(it.to_string()))).unwrap_or_default();
            [hot, intermediate, cold, at_lsl.map(|it| it.to_string())]
        }
        let seasons = self.seasons.iter().map(|(season, it)| (format!(" in {season}"), *it));
        let rows = [(String::new(), self.all_year())].into_iter().chain(seasons).flat_map(|(when, it)| {
            [
                (format!("Fuel{when}, MMBtu"), row(it.startup_fuel, it.minimum_energy_heat_rate)),
                (format!("O&M{when}, $"), row(it.startup_om, it.minimum_energy_om)),
                (format!("Energy up to LSL{when}, MWh"), row(it.ramp_mwh, None::<u8>)),
            ]
        });
        rows.filter(|(_, figures)| figures.iter().any(Option::is_some)).collect()
    }
}
