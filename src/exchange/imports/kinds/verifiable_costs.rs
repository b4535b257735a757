//! Approved verifiable costs. A curve's points run across one row, or down several.

use std::collections::HashMap;

use itertools::Itertools;

use super::Known;
use crate::{
    exchange::imports::{Action, Batch, Entry, Kind, Plan, Reading, Rows, screen::STATUS},
    platform::error::{At, Error, Result},
    rules::{
        accounts::access::Permission,
        costs::verifiable::{HeatRateCurve, HeatRatePoint, VerifiableCosts},
    },
    sheet::{Column, Measure, Row, Value},
    values::{Adder, Day, Percent, ResourceName, VariableOm, padded},
    workflow::{action::Tx, costs::approved},
};

pub const EFFECTIVE: Column = Column::required(
    "effective_on",
    "Effective day",
    &["effective day", "effective date", "effective", "start date", "date"],
);
const OM: Column =
    Column::required("variable_om", "Variable O&M ($/MWh)", &["vom", "om", "var om", "variable o and m", "o and m"])
        .of(Measure::EnergyPrice);
const ADDER: Column = Column::optional("fuel_adder", "Fuel adder ($/MMBtu)", &["adder", "fa"]).of(Measure::FuelPrice);
const GAS: Column =
    Column::required("gas_percent", "Gas (%)", &["gas", "gas pct", "percent gas", "gasperol"]).of(Measure::Percent);
const OIL: Column =
    Column::optional("oil_percent", "Oil (%)", &["oil", "oil pct", "percent oil", "oilperol"]).of(Measure::Percent);
const SOLID: Column = Column::optional(
    "solid_percent",
    "Solid fuel (%)",
    &["solid", "solid pct", "percent solid", "solid fuel", "solid fuel percent", "sfperol"],
)
.of(Measure::Percent);

/// The cap rests on the incremental heat rate, and an average one is far higher.
const NOT_INCREMENTAL: &[&str] = &["average", "avg", "ahr"];

/// The columns above, then a pair for each point.
macro_rules! columns {
    ($($point:literal)+) => {&[
        Column::RESOURCE, EFFECTIVE, OM, ADDER, GAS, OIL, SOLID,
        Column::required("mw_1", "Point 1: MW", &["mw", "output", "?load", "?"]).of(Measure::Power),
        Column::required(
            "heat_rate_1",
            "Point 1: heat rate",
            &["ihr 1", "incremental heat rate 1", "ihr", "incremental heat rate", "inc heat rate", "incremental hr",
              "heat_rate_1", "hr 1", "heat rate"],
        ).of(Measure::HeatRate).unlike(NOT_INCREMENTAL),
        $(
            Column::optional(concat!("mw_", $point), concat!("Point ", $point, ": MW"), &[]).of(Measure::Power),
            Column::optional(
                concat!("heat_rate_", $point),
                concat!("Point ", $point, ": heat rate"),
                &[concat!("ihr ", $point), concat!("incremental heat rate ", $point),
                  concat!("heat_rate_", $point), concat!("hr ", $point)],
            ).of(Measure::HeatRate).unlike(NOT_INCREMENTAL),
        )+
        STATUS,
    ]};
}
const COLUMNS: &[Column] = columns!(2 3 4 5 6 7 8 9 10);

pub const KIND: Kind = Kind {
    code: "verifiable-costs",
    label: "Verifiable costs",
    about: "A row for each Resource and effective day, with the heat rate curve across it; or a row for each point.",
    columns: COLUMNS,
    permission: Permission::Maintain,
    plan,
    list,
};

/// All that a row says but its points.
#[derive(PartialEq)]
struct Terms {
    resource: ResourceName,
    effective_on: Day,
    variable_om: VariableOm,
    fuel_adder: Option<Adder>,
    shares: [Percent; 3],
}

type Part = (Terms, Vec<HeatRatePoint>);

fn plan<'a>(tx: &mut Tx, batch: &mut Batch<'a>) -> Result<Plan<'a>> {
    let mut parts = batch.read_all(read)?;
    // A curve that lacks a refused row would be blamed for it.
    if !batch.is_sound() {
        return Ok(Plan::actions(Vec::new()));
    }
    let mut seen = HashMap::new();
    parts.retain(|Entry { row, subject, shown, value: (_, points) }| {
        let points = points.iter().map(|it| (it.mw, it.heat_rate)).collect_vec();
        let first = *seen.entry((subject.clone(), shown.clone(), points)).or_insert(row.position());
        if first != row.position() {
            batch.skip(*row, format_args!("the same as row {first}"));
        }
        first == row.position()
    });
    parts.sort_by(|a, b| a.subject.cmp(&b.subject));
    let (mut sets, mut known) = (Vec::new(), Known::default());
    for parts in parts.chunk_by(|a, b| a.subject == b.subject) {
        let [first @ Entry { row, value: (terms, _), .. }, ..] = parts else { continue };
        let Some(set) = batch.attempt(*row, join(first, parts))? else { continue };
        let points = set.heat_rate_curve.points().iter().map(|it| format!("{} at {} MW", it.heat_rate, it.mw));
        let shown = format!("{}; heat rate {}", first.shown, points.format(", "));
        if batch.attempt(*row, known.require(tx, *row, &terms.resource))?.is_some() {
            // This table has no columns for the costs of starting, so it leaves them as they are.
            let set = match approved::set_of_day(tx, &terms.resource, terms.effective_on)? {
                Some(before) => set.keeping_the_rest_of(&before),
                None => set,
            };
            let value = Action::Costs(terms.resource.clone(), terms.effective_on, set.into());
            sets.push(Entry { row: *row, subject: first.subject.clone(), shown, value });
        }
    }
    Ok(Plan::actions(sets))
}

fn read(row: Row) -> Result<Reading<Part>> {
    let share = |column| row.optional(column, Row::percent).map(Option::unwrap_or_default);
    let terms = Terms {
        resource: row.text(&Column::RESOURCE)?,
        effective_on: row.day(&EFFECTIVE)?,
        variable_om: row.number(&OM)?,
        fuel_adder: row.optional(&ADDER, Row::number)?,
        shares: [row.percent(&GAS)?, share(&OIL)?, share(&SOLID)?],
    };
    let mut points = Vec::new();
    for (mw, heat_rate) in COLUMNS.iter().skip_while(|column| column.key != "mw_1").filter(|it| it.is_exported).tuples()
    {
        match (row.optional(mw, Row::number)?, row.optional(heat_rate, Row::number)?) {
            (Some(mw), Some(heat_rate)) => points.push(HeatRatePoint { mw, heat_rate }),
            (None, None) => {}
            (None, _) => return Err(row.fault(mw, "this point has a heat rate but no output")),
            (_, None) => return Err(row.fault(heat_rate, "this point has an output but no heat rate")),
        }
    }
    let Terms { resource, effective_on, variable_om, fuel_adder, shares: [gas, oil, solid] } = &terms;
    let adder = fuel_adder.map(|adder| format!(", adder ${adder}")).unwrap_or_default();
    let shown = format!("O&M ${variable_om}{adder}; {gas}% gas, {oil}% oil, {solid}% solid");
    Ok(Reading::entry(format!("{resource}, from {effective_on}"), shown, (terms, points)))
}

/// Makes one set of the rows that share a Resource and a day.
fn join(first: &Entry<Part>, parts: &[Entry<Part>]) -> Result<VerifiableCosts> {
    let (terms, _) = &first.value;
    // Rows that each hold a curve are rivals, and not pieces of one.
    let differs = |it: &&Entry<Part>| it.value.0 != *terms || (it.value.1.len() > 1 && it.value != first.value);
    if let Some(other) = parts.iter().find(differs) {
        let message = format!("{} is also in row {}, with other values", first.subject, other.row.position());
        return Err(Error::invalid("", message));
    }
    let mut points = parts.iter().flat_map(|it| it.value.1.clone()).collect_vec();
    if parts.len() > 1 {
        points.sort_by_key(|point| point.mw);
        points.dedup();
    }
    let Terms { variable_om, fuel_adder, shares, .. } = *terms;
    let heat_rate_curve = HeatRateCurve::try_from(points).at("")?;
    Ok(VerifiableCosts::above_lsl(heat_rate_curve, variable_om, fuel_adder, shares))
}

/// All in one go, since the longest curve sets the table's width.
fn list(tx: &mut Tx, out: Rows) -> Result<()> {
    let mut rows = Vec::new();
    for recorded in approved::all_verifiable_costs(tx)? {
        let set = recorded.costs;
        let terms = [
            Value::text(recorded.resource),
            Value::Day(recorded.effective_on),
            Value::Decimal(padded(set.variable_om.get(), 2)),
            set.fuel_adder.map_or(Value::Empty, |adder| Value::Decimal(padded(adder.get(), 2))),
        ];
        let shares = [set.gas_percent, set.oil_percent, set.solid_percent].map(Percent::get);
        let points = set.heat_rate_curve.points().iter().flat_map(|point| [point.mw.get(), point.heat_rate.get()]);
        let figures = shares.into_iter().chain(points).map(|figure| Value::Decimal(figure.normalize()));
        rows.push(terms.into_iter().chain(figures).collect());
    }
    out(rows)
}
