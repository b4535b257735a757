//! From rows to ledgers.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{
    AMOUNT, DESCRIPTION, KIND_OF_TRADE, MMBTU, MWH, PRICE, PURCHASED_AT, RECORD, Record, SUPPLIER, TRADE, TRADE_MMBTU,
};
use crate::{
    exchange::imports::{Action, Batch, Entry, Plan, Reading},
    platform::error::{At, Error, Result},
    rules::exceptional::ledger::{Allocation, Burn, FixedCost, Ledger, Purchase, spread},
    sheet::{Column, Row},
    values::{BadValue, Day, Hour, ResourceName, Volume, counted},
    workflow::{action::Tx, exceptional::ledger},
};

type Book = (ResourceName, Day);
/// With the row that first gave it.
type Trade = (usize, Purchase);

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
        .text::<crate::values::Line>(column)?
        .to_lowercase()
        .replace([' ', '_'], "-")
        .replace("intra-day", "intraday")
        .replace("fixed-cost", "fee");
    text.parse().map_err(|why| row.fault(column, why))
}

pub fn plan<'a>(tx: &mut Tx, batch: &mut Batch<'a>) -> Result<Plan<'a>> {
    let mut entries = batch.read_all(read)?;
    // With a row missing, the rest would add up to faults that are not there.
    if !batch.is_sound() {
        return Ok(Plan::actions(Vec::new()));
    }
    // Burn first, since purchases are spread over it.
    entries.sort_by_key(|entry| matches!(entry.value, Line::Purchase { .. }));
    let mut books = Books::default();
    for Entry { row, value, .. } in entries {
        batch.attempt(row, books.enter(row, value))?;
    }
    for ((row, first), (other, _)) in books.conflicts() {
        batch.note(format_args!(
            "Rows {row} and {other} give trade {} different terms, which a validator will see as a finding.",
            first.trade_id
        ));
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
    let entries =
        batch.sift(entries.collect(), |Entry { row, value: (resource, day, _), .. }| {
            match ledger::own_book(tx, resource, *day) {
                Err(Error::NotFound(_)) => {
                    Err(row.fault(&Column::RESOURCE, format_args!("your QSE has no Resource {resource}")))
                }
                book => book.map(drop),
            }
        })?;
    let action = |(resource, day, ledger)| Action::Ledger(resource, day, ledger);
    Ok(Plan::actions(entries.into_iter().map(|entry| entry.map(action)).collect()))
}

/// The ledgers that the rows add up to, each with its first row.
#[derive(Default)]
struct Books<'a> {
    ledgers: BTreeMap<Book, (Row<'a>, Ledger)>,
    trades: BTreeMap<(Book, String), Trade>,
}

impl<'a> Books<'a> {
    fn ledger(&mut self, row: Row<'a>, book: Book) -> &mut Ledger {
        &mut self.ledgers.entry(book).or_insert_with(|| (row, Ledger::default())).1
    }

    /// For each trade whose terms differ between ledgers, the first two rows that disagree.
    fn conflicts(&self) -> Vec<(&Trade, &Trade)> {
        let by_trade = self.trades.values().sorted_by_key(|(row, _)| row).into_group_map_by(|(_, trade)| trade.key());
        let pairs = by_trade.into_values().filter_map(|rows| {
            rows.into_iter().unique_by(|(_, it)| (it.price.get(), it.mmbtu.get(), it.purchased_at)).next_tuple()
        });
        pairs.sorted_by_key(|((row, _), _): &(&Trade, _)| *row).collect()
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
                for (resource, allocation) in
                    self.shares(day, resource, hour, volume).map_err(|why| row.fault(&MMBTU, why))?
                {
                    // Between ledgers a difference is a finding, which an export must be able to carry.
                    let entry = self.trades.entry(((resource.clone(), day), trade.key()));
                    let (first_row, first) = entry.or_insert_with(|| (row.position(), trade.clone()));
                    if *first != trade {
                        return Err(row.fault(
                            &TRADE,
                            format_args!(
                                "row {first_row} gives this trade another spelling, kind, time, size or price"
                            ),
                        ));
                    }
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
    if ledger.purchases.iter().all(|it| it.key() != trade.key()) {
        ledger.purchases.push(trade.clone());
    }
    let purchase = ledger.purchases.iter_mut().find(|it| it.key() == trade.key());
    let (Some(purchase), Some(allocation)) = (purchase, allocation) else { return Ok(()) };
    match purchase.allocations.iter_mut().find(|it| it.hour == allocation.hour) {
        Some(earlier) => earlier.mmbtu = Volume::try_from(earlier.mmbtu.get() + allocation.mmbtu.get()).at("mmbtu")?,
        None => purchase.allocations.push(allocation),
    }
    Ok(())
}
