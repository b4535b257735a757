//! The steps from a file to the ledgers that will stand.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{
    AMOUNT, DAILY_MMBTU, MMBTU, RECORD, TRADE, TRADE_MMBTU, check,
    deal::Spread,
    lines::{self, Void},
    trade::Signs,
    work::{Way, Work},
};
use crate::{
    exchange::imports::{Batch, Plan},
    platform::error::Result,
    sheet::{Column, MOST_ROWS, Question, too_large},
    storage::{db::Json, exceptional::spread_deals},
    values::Day,
    workflow::action::{Effect, Tx},
};

pub fn plan<'a>(tx: &mut Tx, batch: &mut Batch<'a>) -> Result<Plan<'a>> {
    let (table, way) = (batch.table, Way::of(batch.table));
    batch.named_by = Some(&TRADE);
    let signs = Signs::of(table)?;
    if [&MMBTU, &TRADE_MMBTU, &DAILY_MMBTU, &AMOUNT].iter().all(|it| table.source(it).is_none()) {
        return Err(table.refuse(&MMBTU, Question::missing(&MMBTU)));
    }
    let lines = batch.read_all(|row| lines::read(row, &signs))?;
    let lines = check::agree(batch, lines)?;
    let mut lines = check::owned(tx, batch, lines)?;
    // With a row missing, the rest would add up to faults that are not there.
    if !batch.is_sound() {
        return Ok(Plan::actions(Vec::new()));
    }
    let voided = if way == Way::Whole {
        Vec::new()
    } else {
        batch.voided().iter().flat_map(|row| Void::all_in(*row)).take(MOST_ROWS + 1).collect_vec()
    };
    if voided.len() > MOST_ROWS {
        return Err(too_large(format_args!("{MOST_ROWS} rows, with one for each day of a void deal")));
    }
    let whens =
        lines.iter().map(|it| (it.row, it.value.when())).chain(voided.iter().map(|it| (it.row, it.when.clone())));
    let mut days = BTreeMap::new();
    for (day, row) in whens.flat_map(|(row, when)| when.days().map(move |day| (day, row))) {
        days.entry(day).or_insert(row);
    }
    let mut work = Work::load(tx, way, days)?;
    if table.source(&RECORD).is_none() || table.is_of_gas_days() || table.source(&Column::LAST_DAY).is_some() {
        lines = check::keepable(batch, lines, &work.open);
    }
    if way == Way::Parts {
        work.clear_parts(table, &lines);
    }
    for Void { key, resource, when, .. } in &voided {
        work.take_back(key, resource.as_ref(), when);
    }
    work.enter(batch, lines)?;
    work.finish(batch)
}

pub fn put_deals(tx: &mut Tx, day: Day, deals: &[Spread]) -> Result<Effect> {
    let (qse, text) = (tx.actor.qse()?, Json::text(deals)?);
    let before = spread_deals::get(tx.db, qse, day)?;
    spread_deals::put(tx.db, qse, day, (!deals.is_empty()).then_some(&text))?;
    Ok(Effect::of(before.as_ref(), &text))
}
