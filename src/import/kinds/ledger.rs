//! The ledgers of many cases in one table. Each row is a `burn`, a `purchase` or a `fee`.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::{
    access::Permission,
    app::Tx,
    error::{At, Error, Result},
    import::{Batch, Entry, Kind, Reading},
    rules::{
        BadValue, Day, Hour, ResourceName, Volume,
        case::{Case, State},
        coded_enum, counted,
        ledger::{Allocation, Burn, FixedCost, Ledger, Purchase, spread},
        padded,
    },
    store::case_list::{Filter, Order},
    table::{Column, Row, Sheet, Value},
    workflow::{
        case::{self, ledger},
        reference::Effect,
    },
};

coded_enum! {
    Record {
        Burn = "burn", "Burn";
        Purchase = "purchase", "Purchase";
        Fee = "fee", "Fixed cost";
    }
}

const RECORD: Column =
    Column::required("record", "Record: burn, purchase or fee", &["record type", "row type", "line type", "entry"]);
const MMBTU: Column = Column::required(
    "mmbtu",
    "MMBtu burned or allocated",
    &["volume", "quantity", "dth", "allocated mmbtu", "burn mmbtu"],
);
const MWH: Column = Column::optional("mwh", "Generation (MWh)", &["generation", "generation mwh", "output"]);
const TRADE: Column =
    Column::optional("trade_id", "Trade id", &["trade", "deal", "deal id", "trade number", "confirmation"]);
const SUPPLIER: Column = Column::optional("supplier", "Supplier", &["counterparty", "seller", "vendor"]);
const KIND_OF_TRADE: Column =
    Column::optional("kind", "Kind: intraday, same-day or spot", &["trade kind", "trade type", "product"]);
const PURCHASED_AT: Column =
    Column::optional("purchased_at", "Bought at", &["trade time", "purchase time", "executed at"]);
const TRADE_MMBTU: Column =
    Column::optional("trade_mmbtu", "MMBtu of the whole trade", &["trade volume", "bought mmbtu", "deal volume"]);
const PRICE: Column = Column::optional("price", "Price ($/MMBtu)", &["trade price", "gas price"]);
const DESCRIPTION: Column = Column::optional("description", "Fixed cost: what for", &["fee description"]);
const AMOUNT: Column = Column::optional("amount", "Fixed cost ($)", &["fee amount"]);

pub const KIND: Kind = Kind {
    code: "ledger",
    label: "Ledger of purchases and burn",
    about: "A row for each hour's burn, each purchase and each fixed cost. A purchase with no hour, or no Resource, \
        is spread over that day's burn. The file replaces the ledger of every Resource and day that it names.",
    columns: &[
        RECORD,
        Column::RESOURCE,
        Column::OPERATING_DAY,
        Column::HOUR,
        MMBTU,
        MWH,
        TRADE,
        SUPPLIER,
        KIND_OF_TRADE,
        PURCHASED_AT,
        TRADE_MMBTU,
        PRICE,
        DESCRIPTION,
        AMOUNT,
        Column::REPEATED_HOUR,
    ],
    permission: Permission::Submit,
    store,
    list,
};

type Book = (ResourceName, Day);

enum Line {
    Burn(Book, Burn),
    Fee(Book, FixedCost),
    /// `volume` of the trade goes to the hours and Resources named, or is spread over those not named.
    Purchase {
        day: Day,
        resource: Option<ResourceName>,
        hour: Option<Hour>,
        volume: Volume,
        trade: Purchase,
    },
}

fn read(row: Row) -> Result<Reading<Line>> {
    let given = |column| row.optional(column, |_, _| Ok(())).map(|it| it.is_some());
    let record = keyword(row, &RECORD)?;
    // The template's rows, left as they came.
    if ![&MMBTU, &MWH, &TRADE, &SUPPLIER, &PURCHASED_AT, &TRADE_MMBTU, &PRICE, &DESCRIPTION, &AMOUNT]
        .into_iter()
        .map(given)
        .fold_ok(false, |any, it| any || it)?
    {
        return Ok(Reading::skip("it has no figures"));
    }
    let day = row.day(&Column::OPERATING_DAY)?;
    let hour = |row: Row, column: &Column| row.hour(column, day).map(|it| it.hour());
    let line = match record {
        Record::Burn => {
            let burn = Burn {
                hour: hour(row, &Column::HOUR)?,
                mmbtu: row.number(&MMBTU)?,
                mwh: row.optional(&MWH, Row::number)?,
            };
            Line::Burn((row.text(&Column::RESOURCE)?, day), burn)
        }
        Record::Fee => Line::Fee(
            (row.text(&Column::RESOURCE)?, day),
            FixedCost { description: row.text(&DESCRIPTION)?, amount: row.number(&AMOUNT)? },
        ),
        Record::Purchase => {
            let trade = Purchase {
                trade_id: row.text(&TRADE)?,
                supplier: row.text(&SUPPLIER)?,
                kind: keyword(row, &KIND_OF_TRADE)?,
                purchased_at: row.instant(&PURCHASED_AT)?,
                mmbtu: row.number(&TRADE_MMBTU)?,
                price: row.number(&PRICE)?,
                allocations: Vec::new(),
            };
            let (resource, hour) = (row.optional(&Column::RESOURCE, Row::text)?, row.optional(&Column::HOUR, hour)?);
            Line::Purchase {
                day,
                resource,
                hour,
                volume: row.optional(&MMBTU, Row::number)?.unwrap_or(trade.mmbtu),
                trade,
            }
        }
    };
    Ok(Reading::entry("", "", line))
}

/// A code or its label, whatever its case, with a space for its hyphen.
fn keyword<T: std::str::FromStr<Err = BadValue>>(row: Row, column: &Column) -> Result<T> {
    let text = row
        .text::<crate::rules::Line>(column)?
        .to_lowercase()
        .replace([' ', '_'], "-")
        .replace("intra-day", "intraday")
        .replace("fixed-cost", "fee");
    text.parse().map_err(|why| row.fault(column, why))
}

fn store(tx: &mut Tx, batch: &mut Batch) -> Result<()> {
    let mut entries = batch.read_all(read)?;
    // With a row missing, the rest would add up to faults that are not there.
    if !batch.is_sound() {
        return Ok(());
    }
    // Burn first, since purchases are spread over it.
    entries.sort_by_key(|entry| matches!(entry.value, Line::Purchase { .. }));
    let mut books = Books::default();
    for Entry { row, value, .. } in entries {
        batch.attempt(row, books.enter(row, value))?;
    }
    let entries = books.ledgers.into_iter().map(|((resource, day), (row, ledger))| Entry {
        row,
        subject: format!("{resource}, {day}"),
        shown: format!(
            "{}, burn for {}",
            counted(ledger.purchases.len(), "purchase"),
            counted(ledger.burn.len(), "hour")
        ),
        value: (resource, day, ledger),
    });
    batch.store(&entries.collect_vec(), |Entry { row, value: (resource, day, ledger), .. }| {
        // An export may hold cases that have closed to documents, and those must not stand in the others' way.
        if ledger::own_latest(tx, resource, *day)?.is_some_and(|it| it.ledger.0 == *ledger) {
            return Ok(Effect::Unchanged);
        }
        ledger::put(tx, resource, *day, ledger).map_err(|error| match error {
            Error::NotFound(_) => row.fault(&Column::RESOURCE, format_args!("your QSE has no Resource {resource}")),
            other => other,
        })
    })
}

/// The ledgers that the rows add up to, each with its first row.
#[derive(Default)]
struct Books<'a> {
    ledgers: BTreeMap<Book, (Row<'a>, Ledger)>,
    trades: BTreeMap<String, (usize, Purchase)>,
}

impl<'a> Books<'a> {
    fn ledger(&mut self, row: Row<'a>, book: Book) -> &mut Ledger {
        &mut self.ledgers.entry(book).or_insert_with(|| (row, Ledger::default())).1
    }

    fn enter(&mut self, row: Row<'a>, line: Line) -> Result<()> {
        match line {
            Line::Fee(book, cost) => self.ledger(row, book).fixed_costs.push(cost),
            Line::Burn(book, burn) => {
                let ledger = self.ledger(row, book);
                if ledger.burn.iter().any(|it| it.hour == burn.hour) {
                    return Err(
                        row.fault(&Column::HOUR, format_args!("the burn of hour ending {} is given twice", burn.hour))
                    );
                }
                ledger.burn.push(burn);
            }
            Line::Purchase { day, resource, hour, volume, trade } => {
                let (first_row, first) =
                    self.trades.entry(trade.key()).or_insert_with(|| (row.position(), trade.clone()));
                if *first != trade {
                    return Err(row.fault(
                        &TRADE,
                        format_args!("row {first_row} gives this trade another supplier, kind, time, size or price"),
                    ));
                }
                for (resource, allocation) in
                    self.shares(day, resource, hour, volume).map_err(|why| row.fault(&MMBTU, why))?
                {
                    allocate(self.ledger(row, (resource, day)), &trade, allocation)?;
                }
            }
        }
        Ok(())
    }

    fn shares(
        &self,
        day: Day,
        resource: Option<ResourceName>,
        hour: Option<Hour>,
        mmbtu: Volume,
    ) -> Result<Vec<(ResourceName, Option<Allocation>)>, BadValue> {
        match (&resource, hour) {
            (Some(resource), Some(hour)) => return Ok(vec![(resource.clone(), Some(Allocation { hour, mmbtu }))]),
            // How an export writes a trade that is on the ledger but allocated nowhere.
            (Some(resource), None) if mmbtu.get().is_zero() => return Ok(vec![(resource.clone(), None)]),
            _ => {}
        }
        let books = self
            .ledgers
            .iter()
            .filter(|((name, on), _)| *on == day && resource.as_ref().is_none_or(|only| only == name));
        let burns = books.flat_map(|((name, _), (_, ledger))| ledger.burn.iter().map(move |burn| (name, burn)));
        let burns = burns
            .filter(|(_, burn)| !burn.mmbtu.get().is_zero() && hour.is_none_or(|only| only == burn.hour))
            .collect_vec();
        let parts = spread(mmbtu, &burns.iter().map(|(_, burn)| burn.mmbtu).collect_vec())?;
        Ok(burns
            .into_iter()
            .zip(parts)
            .map(|((name, burn), mmbtu)| (name.clone(), Some(Allocation { hour: burn.hour, mmbtu })))
            .collect())
    }
}

fn allocate(ledger: &mut Ledger, trade: &Purchase, allocation: Option<Allocation>) -> Result<()> {
    if ledger.purchases.iter().all(|it| it.trade_id != trade.trade_id) {
        ledger.purchases.push(trade.clone());
    }
    let purchase = ledger.purchases.iter_mut().find(|it| it.trade_id == trade.trade_id);
    let (Some(purchase), Some(allocation)) = (purchase, allocation) else { return Ok(()) };
    match purchase.allocations.iter_mut().find(|it| it.hour == allocation.hour) {
        Some(earlier) => earlier.mmbtu = Volume::try_from(earlier.mmbtu.get() + allocation.mmbtu.get()).at("mmbtu")?,
        None => purchase.allocations.push(allocation),
    }
    Ok(())
}

fn list(tx: &mut Tx) -> Result<Vec<Vec<Value>>> {
    let open = case::list(tx, Filter { states: State::OPEN.to_vec(), ..Filter::default() }, Order::Due, None, 2000)?;
    Ok(sheet_of_ledgers(tx, &open.items)?.rows)
}

/// The cases' ledgers as they stand, with a row to fill in for each priced hour that has no burn.
pub fn sheet_of_ledgers(tx: &mut Tx, cases: &[Case]) -> Result<Sheet> {
    let mut rows = Vec::new();
    for case in cases.iter().sorted_by_key(|case| (case.day, &case.resource)) {
        let ledger = ledger::versions(tx, case)?.pop().map(|version| version.ledger.0).unwrap_or_default();
        rows.extend(rows_of(case, &ledger));
    }
    Ok(Sheet::new(KIND.code, KIND.columns.iter().map(|column| column.key), rows))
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
        KIND.columns.iter().map(|column| cells.remove(column.key).unwrap_or(Value::Empty)).collect_vec()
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
