//! Daily index prices: FIP, FOP or both.

use std::borrow::Cow;

use itertools::Itertools;
use rust_decimal::{Decimal, dec};

use super::{
    daily::{self, HUB, Quote},
    fuel::{self, Fuel, PRODUCT},
};
use crate::{
    exchange::imports::{Batch, Entry, Kind, Plan, Reading, Rows, screen::STATUS},
    platform::error::Result,
    rules::{
        accounts::access::{Actor, Permission},
        market::{FuelIndex, hold},
    },
    sheet::{Column, Heading, Measure, Row, Table, Unit, Value, Words},
    storage::market::fuel_prices::own_prices,
    values::{BadValue, Day, FuelPrice, Labelled, padded, to_cents},
    workflow::{
        action::{Effect, Tx},
        changes::series::Draft,
        market::{
            fuel_prices::{self, DayPrices},
            held_prices::Offer,
        },
    },
};

/// FOP is No. 2 oil plus five cents a gallon, at this heat content (Protocol 2.1).
const OIL_ADDER: Decimal = dec!(0.05);
const MMBTU_A_GALLON: Decimal = dec!(0.1385);

const DAY: Column = Column::required(
    "day",
    "Day",
    // Weeks and months are recognised so that they can be refused by name.
    &[
        "operating day",
        "oper day",
        "delivery date",
        "flow date",
        "flow dates",
        "flow day",
        "flow days",
        "gas day",
        "delivery start date",
        "delivery start",
        "flow start date",
        "flow start",
        "flow begin",
        "start date",
        "begin date",
        "day",
        "date",
        "observation date",
        "period",
        "price date",
        "trade date",
        "week of",
        "week ending",
        "week",
        "month",
    ],
);
const FIP: Column = Column::optional(
    "fip",
    "FIP ($/MMBtu)",
    &[
        "fuel index price",
        "gas price",
        "gas",
        "dhhngsp",
        "index price",
        "wtd avg price",
        "weighted average price",
        "midpoint",
        "price",
        "value",
        "spot price",
        "?",
        "*fuelindex",
        "*henryhub",
        "*katy",
        "*naturalgas",
    ],
)
.of(Measure::FuelPrice)
.unlike(&["futures", "basis", "liquids", "forecast", "volume", "change", "high", "low", "bid", "ask", "storage"]);
const FOP: Column = Column::optional(
    "fop",
    "FOP",
    &["fuel oil price", "oil price", "fuel oil", "oil", "?diesel", "?ulsd", "*gallon", "*pergal"],
)
.of(Measure::OilPrice)
.unlike(fuel::OTHER);
const FOP_UNIT: Column = Column::optional("fop_unit", "FOP's unit (mmbtu or gallon)", &[]);

pub const KIND: Kind = Kind {
    code: "fuel-prices",
    label: "Fuel prices",
    about: "A row for each day, with FIP, FOP or both. Oil in $/gallon is converted to FOP.",
    columns: &[DAY, FIP, FOP, FOP_UNIT, Column::LAST_DAY, HUB, PRODUCT, STATUS],
    permission: Permission::Administer,
    plan,
    list,
};

fn plan<'a>(tx: &mut Tx, batch: &mut Batch<'a>) -> Result<Plan<'a>> {
    let table = batch.table;
    let fuels = Fuels::of(table)?;
    daily::check_headings(table, &DAY, &[&FIP, &FOP])?;
    if table.source(&FIP).or(table.source(&FOP)).is_none() {
        let message = "the file has no column for FIP or FOP. Name one with the option column (fip=LETTER)";
        return Err(table.refuse(&FIP, message));
    }
    let mut entries = daily::read(batch, &DAY, |row| fuels.read(row))?;
    daily::check_daily(batch, &DAY, &[&FIP, &FOP], &entries)?;
    let mut draft = Draft::default();
    if matches!(tx.actor, Actor::Scheduler) {
        hold_back(tx, batch, &mut entries)?;
    }
    batch.count(&entries, |Entry { value: Quote { days, prices }, .. }| {
        let of = |index| prices.iter().find(|(it, _)| *it == index).map(|(_, price)| *price);
        let prices = DayPrices { fip: of(FuelIndex::Fip), fop: of(FuelIndex::Fop) };
        days.start()
            .through(*days.end())
            .map(|day| prices.put_to(tx, &mut draft, day))
            .fold_ok(Effect::Unchanged, Effect::and)
    })?;
    Ok(Plan::figures(move |tx| fuel_prices::keep(tx, &draft)))
}

/// Nobody previews a file from the watched folder, so its doubtful prices are taken out, to wait for someone.
fn hold_back(tx: &mut Tx, batch: &mut Batch, entries: &mut Vec<Entry<Quote<FuelIndex>>>) -> Result<()> {
    let percent = tx.app.settings.price_leap_percent;
    entries.sort_by_key(|entry| *entry.value.days.start());
    for index in [FuelIndex::Fip, FuelIndex::Fop] {
        let mut known = own_prices(tx.db, index, Day::FIRST..=Day::LAST)?;
        // A history that ends before the stored prices begin has nothing to leap from.
        let first_stored = known.keys().next().copied().unwrap_or(Day::LAST);
        for Entry { value: Quote { days, prices }, .. } in entries.iter_mut() {
            let Some(&(_, price)) = prices.iter().find(|(it, _)| *it == index) else { continue };
            let days = || days.start().through(*days.end());
            let is_held = days().any(|day| hold::is_doubtful(&known, day, price, percent));
            days().for_each(|day| {
                batch.offer(Offer { index, day, price, is_held: is_held && known.get(&day) != Some(&price) })
            });
            if is_held {
                prices.retain(|(it, _)| *it != index);
            } else {
                known.extend(days().filter(|day| *day >= first_stored).map(|day| (day, price)));
            }
        }
    }
    for held in entries.extract_if(.., |entry| entry.value.prices.is_empty()) {
        batch.skip(held.row, format_args!("{} is held for an administrator", held.subject));
    }
    Ok(())
}

/// What tells the fuel of a column that is headed only "Price" or "Value".
struct Fuels {
    /// The column that names each row's.
    naming: Option<Heading>,
    titled: Option<Fuel>,
    /// Whether the column taken for FIP could as well be another fuel's.
    is_open: bool,
}

impl Fuels {
    fn of(table: &Table) -> Result<Self> {
        let sample = table.rows()?.take(50).collect_vec();
        let names_others = |heading: &&Heading| {
            let fuels = sample.iter().map(|row| Fuel::named(&Words::of(&row.under(heading))));
            !heading.mentions(&["note", "comment", "remark"]) && fuels.flatten().any(|fuel| fuel != Fuel::Gas)
        };
        let naming = table
            .heading(&PRODUCT)
            .or_else(|| table.heading(&HUB).into_iter().chain(table.unread()).find(names_others));
        let headed = table.heading(&FIP).and_then(|it| Fuel::named(&Words::of(&it.text)));
        let is_open = headed != Some(Fuel::Gas) && !table.options.settles(&FIP);
        let titled = table.captions().filter_map(|it| Fuel::named(&it)).all_equal_value().ok();
        let is_oil_named = table.heading(&FOP).is_none_or(|it| Fuel::named(&Words::of(&it.text)).is_some());
        if titled == Some(Fuel::Other) && !is_oil_named && !table.options.settles(&FOP) {
            return Err(
                table.refuse(&FOP, "by the file's title this is not No. 2 oil. If it is, name the column (fop=LETTER)")
            );
        }
        Ok(Self { naming: naming.cloned(), titled: headed.or(titled).filter(|_| is_open), is_open })
    }

    fn read(&self, row: Row) -> Result<Reading<Vec<(FuelIndex, FuelPrice)>>> {
        let product =
            self.naming.as_ref().map(|heading| (heading, row.under(heading))).filter(|(_, it)| !it.is_empty());
        let named = product.as_ref().and_then(|(_, name)| Fuel::of_product(&Words::of(name)));
        if let (Some((_, name)), Some(Fuel::Coal | Fuel::Other)) = (&product, named) {
            return Ok(Reading::skip(format_args!("is of {}", BadValue::quoting(name, "and not of gas or No. 2 oil"))));
        }
        let mut prices = Vec::new();
        if row.has(&FIP) {
            let is_by_the_gallon = row.unit(&FIP)?.is_some_and(|unit| unit.is_by_the_gallon());
            match (named.or(self.titled), &product) {
                (None, Some((heading, name))) if self.is_open => {
                    let reason =
                        "is not known as gas or No. 2 oil; name the column of prices (fip=LETTER or fop=LETTER)";
                    return Err(row.fault_under(heading, BadValue::quoting(name, reason)));
                }
                (Some(Fuel::Oil), _) if self.is_open && !row.has(&FOP) => {
                    prices.push((FuelIndex::Fop, oil(row, &FIP, true)?))
                }
                (Some(Fuel::Oil), Some((_, name))) => {
                    return Ok(Reading::skip(format_args!("is of {}", BadValue::quoting(name, "and not of gas"))));
                }
                (None, _) if self.is_open && is_by_the_gallon => {
                    let message =
                        "this is in $/gallon, and FIP is in $/MMBtu. If it is No. 2 oil, name the column (fop=LETTER)";
                    return Err(row.table().refuse(&FIP, message));
                }
                (Some(Fuel::Gas) | None, _) => prices.push((FuelIndex::Fip, row.number(&FIP)?)),
                _ => {
                    let message =
                        "by the file's title this is not the price of gas. If it is, name the column (fip=LETTER)";
                    return Err(row.table().refuse(&FIP, message));
                }
            }
        }
        // Where one column has the prices of several products, a row of gas has no price of oil.
        if row.has(&FOP) && (named != Some(Fuel::Gas) || row.has(&FIP)) {
            prices.push((FuelIndex::Fop, oil(row, &FOP, false)?));
        }
        if prices.is_empty() {
            return Ok(Reading::skip("has no price"));
        }
        let shown = prices.iter().map(|(index, price)| format!("{} ${price}", index.label())).join(", ");
        Ok(Reading::entry("", shown, prices))
    }
}

/// `needs_unit` is for a column that does not say that it is FOP.
fn oil(row: Row, column: &Column, needs_unit: bool) -> Result<FuelPrice> {
    let column = &column.of(Measure::OilPrice);
    let given = row.optional(&FOP_UNIT, |row, column| {
        let name = row.label(column)?;
        Unit::named(&name).ok_or_else(|| row.fault(column, BadValue::quoting(&name, "is not one of: mmbtu, gallon")))
    })?;
    let unit = given.map_or_else(|| row.unit(column), |unit| Ok(Some(Cow::Owned(unit))))?;
    if needs_unit && unit.as_ref().is_none_or(|it| it.is_partial()) {
        let message =
            "this is oil, in no stated unit. Give that with the option set (fop_unit=gallon or fop_unit=mmbtu)";
        return Err(row.table().refuse(column, message));
    }
    let price: FuelPrice = row.number_in(column, unit.as_deref())?;
    if !unit.is_some_and(|it| it.is_by_the_gallon()) {
        return Ok(price);
    }
    row.remark(column, "gallons", || {
        format!("oil in $/gallon was converted: FOP is (price + {OIL_ADDER}) ÷ {MMBTU_A_GALLON}, to the cent")
    });
    to_cents((price.get() + OIL_ADDER) / MMBTU_A_GALLON).try_into().map_err(|bad| row.fault(column, bad))
}

fn list(tx: &mut Tx, out: Rows) -> Result<()> {
    let price = |price: Option<FuelPrice>| price.map_or(Value::Empty, |it| Value::Decimal(padded(it.get(), 2)));
    let days = fuel_prices::list(tx, Day::FIRST..=Day::LAST)?;
    out(days.into_iter().map(|(day, it)| vec![Value::Day(day), price(it.fip), price(it.fop)]).collect())
}
