//! Daily index prices: FIP, FOP or both.

use itertools::Itertools;
use rust_decimal::{Decimal, dec};

use crate::{
    exchange::imports::{Batch, Entry, Kind, Plan, Reading, Rows},
    platform::error::{Error, Result},
    rules::accounts::access::Permission,
    sheet::{Column, Row, Table, Value},
    values::{Day, FuelPrice, coded_enum, padded, to_cents},
    workflow::{
        action::Tx,
        changes::series::Draft,
        market::fuel_prices::{self, DayPrices},
    },
};

/// FOP is No. 2 oil plus five cents a gallon, at this heat content (Protocol 2.1).
const OIL_ADDER: Decimal = dec!(0.05);
const MMBTU_A_GALLON: Decimal = dec!(0.1385);

const PER_GALLON: &[&str] = &["gallon", "pergal"];
const OTHER_UNITS: &[&str] =
    &["barrel", "bbl", "centsper", "mcf", "cubic", "pertherm", "mwh", "pergj", "liter", "litre"];

const DAY: Column = Column::required(
    "day",
    "Day",
    // Weeks and months are recognised so that they can be refused by name.
    &[
        "operating day",
        "oper day",
        "delivery date",
        "flow date",
        "gas day",
        "date",
        "observation date",
        "period",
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
        "price",
        "value",
        "*fuelindex",
        "*henryhub",
        "*katy",
        "*naturalgas",
    ],
);
const FOP: Column =
    Column::optional("fop", "FOP", &["fuel oil price", "oil price", "fuel oil", "oil", "*gallon", "*pergal"]);
const FOP_UNIT: Column = Column::optional("fop_unit", "FOP's unit (mmbtu or gallon)", &[]);

coded_enum! {
    OilUnit {
        Mmbtu = "mmbtu", "$/MMBtu";
        Gallon = "gallon", "$/gallon";
    }
}

pub const KIND: Kind = Kind {
    code: "fuel-prices",
    label: "Fuel prices",
    about: "A row for each day, with FIP, FOP or both. Oil under a heading in $/gallon is converted to FOP.",
    columns: &[DAY, FIP, FOP, FOP_UNIT],
    permission: Permission::Administer,
    plan,
    list,
};

fn plan<'a>(tx: &mut Tx, batch: &mut Batch<'a>) -> Result<Plan<'a>> {
    let table = batch.table;
    let by_the_gallon = table.heading(&FOP).is_some_and(|heading| heading.mentions(PER_GALLON));
    check_headings(table)?;
    let entries = batch.read(|row| read(row, if by_the_gallon { OilUnit::Gallon } else { OilUnit::Mmbtu }))?;

    check_spacing(table, entries.iter().map(|entry| entry.value.0))?;
    if by_the_gallon {
        batch.note(format_args!("Oil is in $/gallon: FOP is (price + {OIL_ADDER}) ÷ {MMBTU_A_GALLON}, to the cent."));
    }
    let mut draft = Draft::default();
    batch.count(&entries, |&Entry { value: (day, prices), .. }| prices.put_to(tx, &mut draft, day))?;
    Ok(Plan::figures(move |tx| fuel_prices::keep(tx, &draft)))
}

fn read(row: Row, oil_unit: OilUnit) -> Result<Reading<(Day, DayPrices)>> {
    let day = row.day(&DAY)?;
    let fop = match (
        row.optional::<FuelPrice>(&FOP, Row::number)?,
        row.optional(&FOP_UNIT, Row::text)?.unwrap_or(oil_unit),
    ) {
        (Some(oil), OilUnit::Gallon) => {
            Some(to_cents((oil.get() + OIL_ADDER) / MMBTU_A_GALLON).try_into().map_err(|bad| row.fault(&FOP, bad))?)
        }
        (fop, _) => fop,
    };
    let prices = DayPrices { fip: row.optional(&FIP, Row::number)?, fop };
    if prices == DayPrices::default() {
        return Ok(Reading::skip(format_args!("{day} has no price")));
    }
    let shown =
        [("FIP", prices.fip), ("FOP", fop)].into_iter().filter_map(|(name, it)| Some(format!("{name} ${}", it?)));
    Ok(Reading::entry(day, { shown }.join(", "), (day, prices)))
}

fn check_headings(table: &Table) -> Result<()> {
    table.rows()?;
    let says = |column, parts: &[&str]| table.heading(column).is_some_and(|heading| heading.mentions(parts));
    for (word, period) in [("week", "weekly"), ("month", "monthly")] {
        if says(&DAY, &[word]) || says(&FIP, &[period]) || says(&FOP, &[period]) {
            return Err(not_daily(table, period));
        }
    }
    if says(&FIP, OTHER_UNITS) || says(&FIP, PER_GALLON) {
        Err(table.refuse(&FIP, "FIP must be in $/MMBtu"))
    } else if says(&FOP, OTHER_UNITS) {
        Err(table.refuse(&FOP, "oil must be in $/MMBtu or $/gallon"))
    } else if table.source(&FIP).or(table.source(&FOP)).is_none() {
        Err(table.refuse(&FIP, "the file has no column for FIP or FOP. Name one with the option column (fip=LETTER)"))
    } else {
        Ok(())
    }
}

/// An average taken for a day's price would carry over the days after it, and hide the spikes that matter.
fn check_spacing(table: &Table, days: impl Iterator<Item = Day>) -> Result<()> {
    let gaps = days.sorted().tuple_windows().map(|(day, next)| (next.date() - day.date()).num_days()).collect_vec();
    match gaps.iter().min() {
        _ if gaps.len() < 4 => Ok(()),
        Some(28..=31) => Err(not_daily(table, "monthly")),
        Some(7) if gaps.iter().all(|gap| gap % 7 == 0) => Err(not_daily(table, "weekly")),
        _ => Ok(()),
    }
}

fn not_daily(table: &Table, period: &str) -> Error {
    table.refuse(&DAY, format_args!("these are {period} prices, and FIP and FOP are daily; import the daily series"))
}

fn list(tx: &mut Tx, out: Rows) -> Result<()> {
    let price = |price: Option<FuelPrice>| price.map_or(Value::Empty, |it| Value::Decimal(padded(it.get(), 2)));
    let days = fuel_prices::list(tx, Day::FIRST..=Day::LAST)?;
    out(days.into_iter().map(|(day, it)| vec![Value::Day(day), price(it.fip), price(it.fop)]).collect())
}
