//! Each Resource's category and Settlement Point.

use std::num::NonZeroU8;

use super::{Known, by_resource, choice, count, figure, verifiable_costs::EFFECTIVE};
use crate::{
    exchange::imports::{Action, Batch, Kind, Plan, Reading, screen::STATUS},
    platform::error::Result,
    rules::{accounts::access::Permission, market::terms::SettlementTerms, rulebook::generic_caps::ResourceCategory},
    sheet::{Column, Measure, Row, Value},
    values::{Labelled, Megawatts, ResourceName},
    workflow::{action::Tx, caps::cost_caps},
};

const CATEGORY: Column = Column::required("category", "Resource category", &["resource category"]);
const POINT: Column =
    Column::required("settlement_point", "Settlement Point", &["settlement point name", "resource node", "node"]);
const TURBINES: Column = Column::optional("combustion_turbines", "Combustion turbines", &["turbines", "cts"]);
const RATING: Column = Column::optional("rating_mw", "Engines' rating (MW)", &["rating"]).of(Measure::Power);
const GENERATORS: Column = Column::optional("generators", "An aggregate's generators", &[]);

pub const KIND: Kind = Kind {
    code: "settlement-terms",
    label: "Categories and Settlement Points",
    about: "A row for each Resource and first day, with the category that sets its generic caps.",
    columns: &[Column::RESOURCE, EFFECTIVE, CATEGORY, POINT, TURBINES, RATING, GENERATORS, STATUS],
    permission: Permission::Maintain,
    plan,
    list: |tx, out| {
        by_resource(tx, out, |tx, name| {
            let number = |count: Option<NonZeroU8>| figure(count.map(|it| it.get().into()));
            let cells = |(from, it): (_, SettlementTerms)| {
                let (turbines, generators) = (number(it.combustion_turbines), number(it.generators));
                vec![
                    Value::Day(from),
                    Value::text(it.category),
                    Value::text(it.settlement_point),
                    turbines,
                    figure(it.rating_mw.map(Megawatts::get)),
                    generators,
                ]
            };
            Ok(cost_caps::terms(tx, name)?.into_iter().map(cells).collect())
        })
    },
};

fn plan<'a>(tx: &mut Tx, batch: &mut Batch<'a>) -> Result<Plan<'a>> {
    let entries = batch.read(|row| {
        let (name, from): (ResourceName, _) = (row.text(&Column::RESOURCE)?, row.day(&EFFECTIVE)?);
        let terms = SettlementTerms {
            category: choice(row, &CATEGORY, ResourceCategory::ALL)?,
            settlement_point: row.text(&POINT)?,
            combustion_turbines: row.optional(&TURBINES, count)?.and_then(NonZeroU8::new),
            rating_mw: row.optional(&RATING, Row::number)?,
            generators: row.optional(&GENERATORS, count)?.and_then(NonZeroU8::new),
        };
        let shown = format!("{}, at {}", terms.category.label(), terms.settlement_point);
        Ok(Reading::entry(format!("{name}, from {from}"), shown, (name, from, terms)))
    })?;
    let mut known = Known::default();
    let entries = batch.sift(entries, |entry| known.require(tx, entry.row, &entry.value.0))?;
    Ok(Plan::actions(
        entries.into_iter().map(|entry| entry.map(|(name, from, terms)| Action::Terms(name, from, terms))).collect(),
    ))
}
