//! What the kinds of daily index price share: flow days, trade dates, hubs, and series that are not daily at all.

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::{Bound, RangeInclusive},
};

use chrono::{Datelike, Weekday};
use itertools::Itertools;

use crate::{
    exchange::imports::{Batch, Entry, Reading, screen},
    platform::error::{Error, Result},
    sheet::{Column, Dates, Heading, MOST_ROWS, Row, Table, Words, squeeze, too_large},
    values::{Day, FuelPrice},
};

pub const HUB: Column = Column::extra(
    "hub",
    "Hub",
    &[
        "price hub",
        "hub name",
        "location",
        "location name",
        "pricing point",
        "price point",
        "point",
        "index name",
        "series description",
        "series name",
        "series",
        "area name",
        "region",
        "station",
        "point name",
        "trading point",
        "delivery point",
        "basin",
        "market",
    ],
);
/// These show a column of hubs under any heading.
const KNOWN_HUBS: &[&str] = &["katy", "waha", "henry", "hsc", "ship channel", "carthage", "agua dulce"];
const MOST_PRICES: usize = 2 * MOST_ROWS;
/// A holiday weekend's gas is traded at most so many days before its last.
const LONGEST_PACKAGE: u16 = 5;

/// A row's prices, each of one series, and the days that they are for.
pub struct Quote<S> {
    pub days: RangeInclusive<Day>,
    pub prices: Vec<(S, FuelPrice)>,
}

impl<S> Quote<S> {
    pub fn each(&self) -> impl Iterator<Item = (Day, &S, FuelPrice)> {
        let days = self.days.start().through(*self.days.end());
        days.flat_map(|day| self.prices.iter().map(move |(series, price)| (day, series, *price)))
    }
}

/// `prices` reads all of a row but its days, which are added to its subject. No series gets two prices for a day.
pub fn read<'a, S: Ord + Clone>(
    batch: &mut Batch<'a>,
    column: &Column,
    mut prices: impl FnMut(Row) -> Result<Reading<Vec<(S, FuelPrice)>>>,
) -> Result<Vec<Entry<'a, Quote<S>>>> {
    let is_traded = batch.table.dates(column) == Some(Dates::Trade);
    let mut entries = batch.read_all(|row| {
        let days = if is_traded { row.day(column).map(|day| day..=day) } else { row.days(column) }?;
        if is_traded && *days.end() == Day::LAST {
            return Err(row.fault(column, "this gas would flow after the year 2199"));
        }
        Ok(match prices(row)? {
            Reading::Skip(reason) => Reading::skip(format_args!("{} {reason}", named(&days))),
            reading => reading.map(&|prices| Quote { days: days.clone(), prices }),
        })
    })?;
    check_hubs(batch.table, &entries)?;
    if is_traded {
        move_to_flow_days(&mut entries);
        batch.note(
            "The dates are trade dates, so each price went to its flow days: from the next day to the next trade date.",
        );
    }
    if entries.iter().flat_map(|it| it.value.each()).nth(MOST_PRICES).is_some() {
        return Err(too_large(format_args!("{MOST_PRICES} prices")));
    }
    let mut given = BTreeMap::new();
    entries.retain_mut(|entry| {
        let Entry { row, subject, value, .. } = entry;
        *subject += &named(&value.days);
        let earlier = value.each().map(|(day, series, price)| {
            let (first, known) = *given.entry((day, series.clone())).or_insert((row.position(), price));
            (first, known == price)
        });
        match earlier.max_by_key(|&(first, is_same)| (!is_same, first)) {
            Some((first, false)) => {
                batch.refuse(*row, format_args!("{subject} is also in row {first}, with other values"))
            }
            Some((first, true)) if first != row.position() => batch.skip(*row, format_args!("the same as row {first}")),
            _ => return true,
        }
        false
    });
    Ok(entries)
}

fn named(days: &RangeInclusive<Day>) -> String {
    if days.start() == days.end() { days.start().to_string() } else { format!("{} to {}", days.start(), days.end()) }
}

/// Each series has one hub. With two, their days could interleave and no row contradict another.
fn check_hubs<S: Ord>(table: &Table, entries: &[Entry<Quote<S>>]) -> Result<()> {
    let names_hub =
        |it: &&Heading| entries.iter().take(50).any(|entry| Words::of(&entry.row.under(it)).has(KNOWN_HUBS));
    let unheaded = || {
        table.unread().filter(|it| !table.options.settles(&HUB) && !it.mentions(&["note", "comment"])).find(names_hub)
    };
    let Some(heading) = table.heading(&HUB).or_else(unheaded) else { return Ok(()) };
    let mut hubs = BTreeMap::new();
    for Entry { row, value, .. } in entries.iter().filter(|it| !it.row.under(heading).is_empty()) {
        let hub = squeeze(&row.under(heading));
        if value.prices.iter().any(|(series, _)| *hubs.entry(series).or_insert_with(|| hub.clone()) != hub) {
            let all = screen::values(entries.iter().map(|it| it.row), heading);
            let message = format!(
                "the prices are of several hubs: {all}. Choose with the option only ({}=NAME)",
                heading.letter()
            );
            return Err(Error::invalid(format_args!("column {heading}"), message));
        }
    }
    if let Some(first) = entries.first().filter(|it| it.row.has(&HUB)) {
        first.row.remark(&HUB, "hub", || {
            format!("the prices are of {}", screen::values(entries.iter().map(|it| it.row), heading))
        });
    }
    Ok(())
}

/// Gas that is traded on one day flows from the next, up to and including the next day of trading.
fn move_to_flow_days<S: Ord + Clone>(entries: &mut [Entry<Quote<S>>]) {
    let traded: BTreeSet<_> =
        entries.iter().flat_map(|it| it.value.each()).map(|(day, series, _)| (series.clone(), day)).collect();
    for Entry { value: Quote { days, prices }, .. } in entries {
        let day = *days.start();
        let next = prices.iter().filter_map(|(series, _)| {
            let (first, last) = ((series.clone(), day), (series.clone(), day.plus(LONGEST_PACKAGE)));
            traded.range((Bound::Excluded(first), Bound::Included(last))).next().map(|(_, day)| *day)
        });
        *days = day.plus(1)..=next.min().unwrap_or(day.plus(1));
    }
}

/// An average taken for a day's price would carry over the days after it, and hide the spikes that matter.
pub fn check_daily<S>(
    batch: &mut Batch,
    column: &Column,
    prices: &[&Column],
    entries: &[Entry<Quote<S>>],
) -> Result<()> {
    let table = batch.table;
    let days = entries.iter().flat_map(|it| it.value.each()).map(|(day, ..)| day).sorted().dedup().collect_vec();
    let gaps = days.iter().tuple_windows().map(|(day, next)| (next.date() - day.date()).num_days()).collect_vec();
    let is_headed = |column: &Column| table.heading(column).is_some_and(|it| it.text == column.key);
    // An export has only the days with a price of their own, however they are spaced.
    let is_export = is_headed(column) && prices.iter().any(|it| is_headed(it)) && gaps.len() < 4;
    let is_at_month_ends = [0, 1].iter().any(|&later| days.iter().all(|day| day.plus(later).date().day() == 1));
    let by_spacing = match gaps.iter().min() {
        _ if is_export || table.options.dates.is_some() => None,
        Some(28..=31) if gaps.len() > 1 || is_at_month_ends => Some("monthly"),
        Some(32..) if gaps.len() > 1 && is_at_month_ends => Some("monthly"),
        Some(7) if gaps.len() > 1 && gaps.iter().all(|gap| gap % 7 == 0) => Some("weekly"),
        _ => None,
    };
    let frequencies = table
        .unread()
        .filter(|it| it.mentions(&["freq"]))
        .filter_map(|it| Some(Words::of(&entries.first()?.row.under(it))));
    let captions = table.captions().chain(frequencies).collect_vec();
    let is_titled = |period: &&str| captions.iter().any(|it| it.has(&[period]) && !it.has(&["daily"]));
    let by_title = ["weekly", "monthly", "annual"].into_iter().find(is_titled);
    if let Some(period) =
        by_spacing.or(by_title.filter(|_| gaps.iter().all(|gap| *gap >= 5) && table.options.dates.is_none()))
    {
        return Err(not_daily(table, column, period, "If each is one day's price, set the option dates to operating"));
    }
    let is_weekend = |day: &Day| matches!(day.date().weekday(), Weekday::Sat | Weekday::Sun);
    let skips_weekend =
        days.iter().tuple_windows().any(|(day, next)| day.through(*next).take(8).any(|it| is_weekend(&it)));
    if table.dates(column).is_none() && !is_export && skips_weekend && !days.iter().any(is_weekend) {
        batch.note(
            "No weekend has a price, so the dates may be trade dates, whose gas flows from the day after. \
             They were read as Operating Days. To move them to flow days, set the option dates to trade.",
        );
    }
    Ok(())
}

/// By the headings alone, before weeks and months are refused row by row as no days.
pub fn check_headings(table: &Table, column: &Column, prices: &[&Column]) -> Result<()> {
    let says = |column: &Column, part| table.heading(column).is_some_and(|heading| heading.mentions(&[part]));
    let periods = [("week", "weekly"), ("month", "monthly")];
    match periods.into_iter().find(|(word, period)| says(column, word) || prices.iter().any(|it| says(it, period))) {
        Some((_, period)) => Err(not_daily(table, column, period, "Import the daily series")),
        None => Ok(()),
    }
}

fn not_daily(table: &Table, column: &Column, period: &str, advice: &str) -> Error {
    table.refuse(column, format_args!("these are {period} prices, and the index is daily. {advice}"))
}
