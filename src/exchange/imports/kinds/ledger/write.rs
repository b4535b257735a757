//! From ledgers to rows.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{
    AMOUNT, DESCRIPTION, KIND, KIND_OF_TRADE, MMBTU, MWH, PRICE, PURCHASED_AT, RECORD, Record, SUPPLIER, TRADE,
    TRADE_MMBTU,
};
use crate::{
    exchange::imports::Rows,
    platform::error::Result,
    rules::{
        claims::State,
        exceptional::{case::Case, ledger::Ledger},
    },
    sheet::{Column, Sheet, Value},
    storage::claims::queue::{Filter, Order},
    values::{Hour, Volume, padded},
    workflow::{
        action::Tx,
        exceptional::{self, ledger},
    },
};

pub fn list(tx: &mut Tx, out: Rows) -> Result<()> {
    let open =
        exceptional::list(tx, Filter { states: State::OPEN.to_vec(), ..Filter::default() }, Order::Due, None, 2000)?;
    let cases = open.items.into_iter().sorted_by_key(|case| (case.day, case.resource.clone())).collect_vec();
    cases.chunks(1).try_for_each(|case| out(sheet_of_ledgers(tx, case)?.rows))
}

/// The cases' ledgers as they stand, with a row to fill in for each priced hour that has no burn.
pub fn sheet_of_ledgers(tx: &mut Tx, cases: &[Case]) -> Result<Sheet> {
    let mut rows = Vec::new();
    for case in cases.iter().sorted_by_key(|case| (case.day, &case.resource)) {
        let ledger = ledger::versions(tx, case)?.pop().map(|version| version.ledger.0).unwrap_or_default();
        rows.extend(rows_of(case, &ledger));
    }
    Ok(Sheet::new(KIND.code, KIND.headings(), rows))
}

fn rows_of(case: &Case, ledger: &Ledger) -> Vec<Vec<Value>> {
    let row = |record: Record, hour: Option<Hour>, cells: Vec<(&Column, Value)>| {
        let hour = hour.map_or(Value::Empty, Value::text);
        let place = [
            (&RECORD, Value::text(record)),
            (&Column::RESOURCE, Value::text(&case.resource)),
            (&Column::OPERATING_DAY, Value::Day(case.day)),
            (&Column::HOUR, hour),
        ];
        let mut cells: BTreeMap<_, _> =
            place.into_iter().chain(cells).map(|(column, value)| (column.key, value)).collect();
        KIND.headings().map(|key| cells.remove(key).unwrap_or(Value::Empty)).collect_vec()
    };
    let volume = |it: Volume| Value::Decimal(it.get().normalize());
    let mut rows = Vec::new();
    for burn in &ledger.burn {
        let mwh = burn.mwh.map_or(Value::Empty, |it| Value::Decimal(it.get().normalize()));
        rows.push(row(Record::Burn, Some(burn.hour), vec![(&MMBTU, volume(burn.mmbtu)), (&MWH, mwh)]));
    }
    let unreported = case.prices.keys().filter(|hour| ledger.burn.iter().all(|burn| burn.hour != **hour));
    rows.extend(unreported.map(|hour| row(Record::Burn, Some(*hour), Vec::new())));
    for trade in &ledger.purchases {
        let shares =
            trade.allocations.iter().map(|it| (Some(it.hour), it.mmbtu)).pad_using(1, |_| (None, Volume::default()));
        rows.extend(shares.map(|(hour, mmbtu)| {
            let who = [
                (&TRADE, Value::text(&trade.trade_id)),
                (&SUPPLIER, Value::text(&trade.supplier)),
                (&KIND_OF_TRADE, Value::text(trade.kind)),
            ];
            let terms = [
                (&PURCHASED_AT, Value::Instant(trade.purchased_at)),
                (&TRADE_MMBTU, volume(trade.mmbtu)),
                (&PRICE, Value::Decimal(padded(trade.price.get(), 2))),
            ];
            row(Record::Purchase, hour, who.into_iter().chain(terms).chain([(&MMBTU, volume(mmbtu))]).collect())
        }));
    }
    if ledger.purchases.is_empty() {
        rows.push(row(Record::Purchase, None, Vec::new()));
    }
    for cost in &ledger.fixed_costs {
        rows.push(row(
            Record::Fee,
            None,
            vec![
                (&DESCRIPTION, Value::text(&cost.description)),
                (&AMOUNT, Value::Decimal(padded(cost.amount.get(), 2))),
            ],
        ));
    }
    rows
}
