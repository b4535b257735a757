//! What a file's lines say together, before any is entered in a ledger.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use itertools::Itertools;
use rust_decimal::Decimal;

use super::{
    AMOUNT, MMBTU, TRADE, TRADE_MMBTU,
    lines::{self, Line},
};
use crate::{
    exchange::imports::{Batch, Entry, kinds::daily::HUB, screen},
    platform::error::{Error, Result},
    sheet::{Column, Row},
    values::{Day, OperatingHour, ResourceName, Volume, counted},
    workflow::{action::Tx, exceptional::ledger},
};

pub type Lines<'a> = Vec<Entry<'a, Line>>;

/// Leaves one of each line, with every trade at its whole size.
pub fn agree<'a>(batch: &mut Batch<'a>, lines: Lines<'a>) -> Result<Lines<'a>> {
    let mut lines = without_repeats(batch, lines)?;
    if batch.table.source(&TRADE_MMBTU).is_none() {
        add_up_trades(batch, &mut lines)?;
    }
    let deals = || lines.iter().filter_map(|it| Some((it.row, it.value.deal()?)));
    let last_rows: HashMap<_, _> = deals().map(|(row, deal)| (deal.trade.key(), row.position())).collect();
    for row in batch.voided().to_vec() {
        // A void row before a live one is its earlier version. After it, it may be either.
        let live = lines::key_in(row).and_then(|key| last_rows.get(&key));
        if let Some(live) = live.filter(|live| **live < row.position()) {
            batch.attempt::<()>(
                row,
                Err(row.fault(&TRADE, format_args!("this takes back the trade of row {live}; remove one of them"))),
            )?;
        }
    }
    let by_trade = deals().into_group_map_by(|(_, deal)| deal.trade.key()).into_values();
    let conflicts = by_trade.filter_map(|rows| {
        rows.into_iter().unique_by(|(_, it)| (it.trade.price, it.trade.mmbtu, it.trade.purchased_at)).next_tuple()
    });
    for ((row, deal), (other, _)) in conflicts.sorted_by_key(|((row, _), _): &((Row, _), _)| row.position()).take(20) {
        let (row, other, id) = (row.position(), other.position(), &deal.trade.trade_id);
        batch.note(format_args!(
            "Rows {row} and {other} give trade {id} different terms, which a validator will see as a finding."
        ));
    }
    if let Some(hubs) = batch.table.heading(&HUB).filter(|it| !deals().map(|(row, _)| row.under(it)).all_equal()) {
        let all = screen::values(deals().map(|(row, _)| row), hubs);
        batch.note(format_args!(
            "Deals at several hubs were all taken: {all}. The option only (hub=NAME) picks among them."
        ));
    }
    if let voided @ 1.. = batch.voided().len() {
        batch.note(format_args!("Skipped as void, or as no purchase of gas: {}.", counted(voided, "row")));
    }
    Ok(lines)
}

fn without_repeats<'a>(batch: &mut Batch<'a>, lines: Lines<'a>) -> Result<Lines<'a>> {
    let (mut burns, mut deals, mut fees) = (HashMap::new(), HashMap::new(), HashMap::new());
    let has_sizes = batch.table.source(&TRADE_MMBTU).is_some();
    let mut kept = Vec::new();
    for entry in lines {
        let (row, at) = (entry.row, entry.row.position());
        let repeat = match &entry.value {
            Line::Burn(resource, day, burn) => match burns.insert((resource.clone(), *day, burn.hour), (at, *burn)) {
                Some((first, same)) if same == *burn && !OperatingHour::is_repeated(*day, burn.hour) => Ok(Some(first)),
                Some((first, _)) => Err(row.fault(
                    &Column::HOUR,
                    format_args!("the burn of hour ending {} is also in row {first}", burn.hour),
                )),
                None => Ok(None),
            },
            Line::Deal(deal) => match deals
                .insert((deal.trade.key(), deal.resource.clone(), deal.when.clone()), (at, deal.clone()))
            {
                Some((first, same)) if same == *deal => Ok(Some(first)),
                Some((first, _)) if !has_sizes => {
                    Err(row.fault(&TRADE, format_args!("this trade is also in row {first}, with other values")))
                }
                Some((first, _)) => {
                    row.remark(&MMBTU, "added", || {
                        format!("rows such as {first} and {at} allocate one trade to the same hours, and were added up")
                    });
                    Ok(None)
                }
                None => Ok(None),
            },
            // Two equal charges are possible, and an export must be able to carry them.
            Line::Fee(resource, day, cost) => {
                if let Some(first) = fees.insert((resource.clone(), *day, cost.description.clone(), cost.amount), at) {
                    row.remark(&AMOUNT, "repeated", || {
                        format!("row {at} is the same as row {first}, and both were kept")
                    });
                }
                Ok(None)
            }
        };
        match batch.attempt(row, repeat)? {
            Some(Some(first)) => batch.skip(row, format_args!("the same as row {first}")),
            Some(None) => kept.push(entry),
            None => {}
        }
    }
    Ok(kept)
}

/// With one column of volumes, a trade is as large as all its rows.
fn add_up_trades(batch: &mut Batch, lines: &mut Lines) -> Result<()> {
    let mut sizes = HashMap::<_, Decimal>::new();
    for deal in lines.iter().filter_map(|it| it.value.deal()) {
        *sizes.entry(deal.trade.key()).or_default() += deal.volume.get();
    }
    for Entry { row, value, .. } in lines {
        let Line::Deal(deal) = value else { continue };
        let size = Volume::try_from(sizes.get(&deal.trade.key()).copied().unwrap_or_default());
        deal.trade.mmbtu = batch.attempt(*row, size.map_err(|bad| row.fault(&MMBTU, bad)))?.unwrap_or_default();
    }
    Ok(())
}

/// Refuses each line whose Resource is not the QSE's.
pub fn owned<'a>(tx: &mut Tx, batch: &mut Batch<'a>, lines: Lines<'a>) -> Result<Lines<'a>> {
    let mut known = HashSet::new();
    batch.sift(lines, |Entry { row, value, .. }| {
        let (Some(resource), day) = (value.resource(), value.when().day()) else { return Ok(()) };
        match known.insert((resource.clone(), day)).then(|| ledger::own_book(tx, resource, day)) {
            Some(Err(Error::NotFound(_))) => {
                Err(row.fault(&Column::RESOURCE, format_args!("your QSE has no Resource {resource}")))
            }
            book => book.transpose().map(drop),
        }
    })
}

/// Skips the lines that no ledger can take. Another system's file has every unit and day, with a case or not.
pub fn keepable<'a>(
    batch: &mut Batch<'a>,
    mut lines: Lines<'a>,
    open: &BTreeMap<Day, BTreeSet<ResourceName>>,
) -> Lines<'a> {
    let before = lines.len();
    lines.retain(|Entry { row, value, .. }| {
        let takes = |all: &BTreeSet<_>| value.resource().map_or(!all.is_empty(), |it| all.contains(it));
        let is_taken = value.when().days().any(|day| open.get(&day).is_some_and(takes));
        if !is_taken {
            let whose = value.resource().map_or("your QSE", |it| it);
            batch.skip(
                *row,
                format_args!(
                    "{whose} has no case for {} that needs proof, and that day has closed",
                    value.when().day()
                ),
            );
        }
        is_taken
    });
    if lines.len() < before {
        batch.note("Rows for a Resource and day with no case were skipped, and no deal is spread over their burn.");
    }
    lines
}
