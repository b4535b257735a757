//! The approved costs of starting and of LSL, which join a Resource's set of costs from the same day.

use itertools::Itertools;

use super::{Known, choice, figure, verifiable_costs::EFFECTIVE};
use crate::{
    exchange::imports::{Action, Batch, Entry, Kind, Plan, Reading, Rows, screen::STATUS},
    platform::error::Result,
    rules::{
        accounts::access::Permission,
        costs::{
            startup::{QuickStart, Season, StartFuel, StartupCosts},
            verifiable::VerifiableCosts,
        },
        rulebook::standard_om::{Starts, Warmth},
    },
    sheet::{Column, Measure, Row, Value},
    values::{Amount, Day, ResourceName, VariableOm},
    workflow::{action::Tx, costs::approved},
};

macro_rules! for_each_start {
    ($key:literal, $label:literal, $measure:ident) => {
        Starts {
            hot: Column::optional(
                concat!("hot_", $key),
                concat!("Hot start: ", $label),
                &[concat!("hot start ", $key)],
            )
            .of(Measure::$measure),
            intermediate: Column::optional(
                concat!("intermediate_", $key),
                concat!("Intermediate start: ", $label),
                &[concat!("intermediate start ", $key)],
            )
            .of(Measure::$measure),
            cold: Column::optional(
                concat!("cold_", $key),
                concat!("Cold start: ", $label),
                &[concat!("cold start ", $key)],
            )
            .of(Measure::$measure),
        }
    };
}

const SEASON: Column = Column::optional("season", "Season, if not all year", &[]);
const FUEL: Starts<Column> = for_each_start!("fuel", "fuel (MMBtu)", Fuel);
const OM: Starts<Column> = for_each_start!("om", "O&M ($)", Money);
const RAMP: Starts<Column> = for_each_start!("ramp", "energy up to LSL (MWh)", Energy);
const RATE: Column =
    Column::optional("minimum_energy_heat_rate", "Heat rate at LSL", &["heat rate at lsl"]).of(Measure::HeatRate);
const LSL_OM: Column =
    Column::optional("minimum_energy_om", "O&M at LSL ($/MWh)", &["om at lsl"]).of(Measure::EnergyPrice);
const AUGMENTATION: Column =
    Column::optional("augmentation_om", "Extra O&M of augmentation ($/MWh)", &[]).of(Measure::EnergyPrice);
const UP: Column = Column::optional("minimum_up_hours", "Quick start: minimum up time (hours)", &[]);
const RUN: Column = Column::optional("average_run_hours", "Quick start: average run (hours)", &[]);
const COMPONENT: Column =
    Column::optional("minimum_energy_component", "Quick start: minimum-energy component", &[]).of(Measure::HeatRate);

pub const KIND: Kind = Kind {
    code: "startup-costs",
    label: "Startup and minimum-energy costs",
    about: "A row for each set of verifiable costs that is already entered, and one for each season that differs.",
    columns: &[
        Column::RESOURCE,
        EFFECTIVE,
        SEASON,
        FUEL.hot,
        FUEL.intermediate,
        FUEL.cold,
        OM.hot,
        OM.intermediate,
        OM.cold,
        RAMP.hot,
        RAMP.intermediate,
        RAMP.cold,
        RATE,
        LSL_OM,
        AUGMENTATION,
        UP,
        RUN,
        COMPONENT,
        STATUS,
    ],
    permission: Permission::Maintain,
    plan,
    list,
};

#[derive(PartialEq)]
struct Part {
    set: (ResourceName, Day),
    season: Option<Season>,
    costs: StartupCosts,
    augmentation_om: Option<VariableOm>,
    quick_start: Option<QuickStart>,
}

/// All three, or none.
fn starts<T: Amount>(row: Row, columns: Starts<Column>) -> Result<Option<Starts<T>>> {
    columns
        .each()
        .iter()
        .any(|it| row.has(it))
        .then(|| Starts::try_each(|warmth| row.number(&warmth.of(columns))))
        .transpose()
}

fn read(row: Row) -> Result<Reading<Part>> {
    let quick_start = || -> Result<_> {
        Ok(QuickStart {
            minimum_up_hours: row.number(&UP)?,
            average_run_hours: row.number(&RUN)?,
            minimum_energy_component: row.number(&COMPONENT)?,
        })
    };
    let part = Part {
        set: (row.text(&Column::RESOURCE)?, row.day(&EFFECTIVE)?),
        season: row.optional(&SEASON, |row, it| choice(row, it, Season::ALL))?,
        costs: StartupCosts {
            startup_fuel: starts(row, FUEL)?.map(|it| it.map(StartFuel::Whole)),
            startup_om: starts(row, OM)?,
            ramp_mwh: starts(row, RAMP)?,
            minimum_energy_heat_rate: row.optional(&RATE, Row::number)?,
            minimum_energy_om: row.optional(&LSL_OM, Row::number)?,
        },
        augmentation_om: row.optional(&AUGMENTATION, Row::number)?,
        quick_start: [UP, RUN, COMPONENT].iter().any(|it| row.has(it)).then(quick_start).transpose()?,
    };
    if part.season.is_some() && (part.augmentation_om.is_some() || part.quick_start.is_some()) {
        return Err(row.fault(
            &SEASON,
            "a quick start and augmentation are the same all year; give them in the row with no season",
        ));
    } else if part.costs == StartupCosts::default() && part.augmentation_om.is_none() && part.quick_start.is_none() {
        return Err(row.fault(&FUEL.hot, "this row has no cost"));
    }
    let when = part.season.map_or("all year", Season::code);
    Ok(Reading::entry(format!("{}, from {}, {when}", part.set.0, part.set.1), when, part))
}

/// What a row leaves out stays as it is, and so do the three parts of fuel whose sum it repeats.
fn apply(mut set: VerifiableCosts, part: &Part) -> VerifiableCosts {
    let before = part.season.map_or(set.all_year(), |season| set.seasons.get(&season).copied().unwrap_or_default());
    let totals = |it: StartupCosts| it.startup_fuel.map(|fuel| fuel.map(StartFuel::total));
    let startup_fuel = part.costs.startup_fuel.filter(|_| totals(part.costs) != totals(before));
    let after = StartupCosts { startup_fuel, ..part.costs }.over(before);
    let Some(season) = part.season else {
        let (augmentation_om, quick_start) =
            (part.augmentation_om.or(set.augmentation_om), part.quick_start.or(set.quick_start));
        return VerifiableCosts { augmentation_om, quick_start, ..set.with(after) };
    };
    set.seasons.insert(season, after);
    set
}

fn plan<'a>(tx: &mut Tx, batch: &mut Batch<'a>) -> Result<Plan<'a>> {
    let (entries, mut known, mut sets) = (batch.read(read)?, Known::default(), Vec::new());
    let mut entries = batch.sift(entries, |entry| known.require(tx, entry.row, &entry.value.set.0))?;
    entries.sort_by(|a, b| a.value.set.cmp(&b.value.set));
    for parts in entries.chunk_by(|a, b| a.value.set == b.value.set) {
        let [Entry { row, value: Part { set: (name, day), .. }, .. }, ..] = parts else { continue };
        let Some(before) = approved::set_of_day(tx, name, *day)? else {
            batch.refuse(*row, format_args!("{name} has no verifiable costs effective {day}; enter those first"));
            continue;
        };
        let value = Action::Costs(name.clone(), *day, parts.iter().map(|it| &it.value).fold(before, apply).into());
        sets.push(Entry {
            row: *row,
            subject: format!("{name}, from {day}"),
            shown: parts.iter().map(|it| &it.shown).join(", "),
            value,
        });
    }
    Ok(Plan::actions(sets))
}

fn list(tx: &mut Tx, out: Rows) -> Result<()> {
    let mut rows = Vec::new();
    for set in approved::all_verifiable_costs(tx)?.into_iter().filter(|set| !set.costs.is_above_lsl_only()) {
        let (all, quick) = (&set.costs, set.costs.quick_start);
        let adjustments = [
            all.augmentation_om.map(|it| it.get()),
            quick.map(|it| it.minimum_up_hours.get()),
            quick.map(|it| it.average_run_hours.get()),
            quick.map(|it| it.minimum_energy_component.get()),
        ];
        let seasons = all.seasons.iter().map(|(season, it)| (Value::text(season), *it, [None; 4]));
        for (season, it, adjustments) in [(Value::Empty, all.all_year(), adjustments)].into_iter().chain(seasons) {
            let by_start = [
                it.startup_fuel.map(|it| it.map(StartFuel::total)),
                it.startup_om.map(|it| it.map(|om| om.get())),
                it.ramp_mwh.map(|it| it.map(|mwh| mwh.get())),
            ];
            let by_start = by_start
                .into_iter()
                .cartesian_product(Warmth::ALL)
                .map(|(starts, warmth)| starts.map(|it| warmth.of(it)));
            let at_lsl = [it.minimum_energy_heat_rate.map(|it| it.get()), it.minimum_energy_om.map(|it| it.get())];
            let figures = by_start.chain(at_lsl).chain(adjustments).map(figure).collect_vec();
            if figures.iter().any(|it| !matches!(it, Value::Empty)) {
                rows.push([vec![Value::text(&set.resource), Value::Day(set.effective_on), season], figures].concat());
            }
        }
    }
    out(rows)
}
