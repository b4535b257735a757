//! Daily index prices: FIP, FOP or both.

mod hold;
mod read;

use itertools::Itertools;

use self::{hold::hold_back, read::Fuels};
use super::{
    daily::{self, HUB, Quote},
    fuel::{self, PRODUCT},
};
use crate::{
    exchange::imports::{Batch, Entry, Kind, Plan, Rows, screen::STATUS},
    platform::error::Result,
    rules::{
        accounts::access::{Actor, Permission},
        market::FuelIndex,
    },
    sheet::{Column, Measure, Value},
    values::{Day, FuelPrice, padded},
    workflow::{
        action::{Effect, Tx},
        changes::series::Draft,
        market::fuel_prices::{self, DayPrices},
    },
};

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
    permission: Permission::Maintain,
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

fn list(tx: &mut Tx, out: Rows) -> Result<()> {
    let price = |price: Option<FuelPrice>| price.map_or(Value::Empty, |it| Value::Decimal(padded(it.get(), 2)));
    let days = fuel_prices::list(tx, Day::FIRST..=Day::LAST)?;
    out(days.into_iter().map(|(day, it)| vec![Value::Day(day), price(it.fip), price(it.fop)]).collect())
}
