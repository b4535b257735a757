//! The daily prices that only an operator's own rulebook uses: coal, and a Resource's own gas index.

use itertools::Itertools;

use super::{
    Known, by_resource,
    daily::{self, HUB},
    fuel::{self, Fuel, PRODUCT},
};
use crate::{
    exchange::imports::{Batch, Entry, Kind, Plan, Reading, screen::STATUS},
    platform::error::Result,
    rules::{accounts::access::Permission, market::FuelIndex},
    sheet::{Column, Measure, Row, Value},
    storage::market::series::ResourcePrices,
    values::{ResourceName, padded},
    workflow::{
        action::{Effect, Tx},
        changes::series::Draft,
        market::{fuel_prices, indices},
    },
};

const DAY: Column = Column::OPERATING_DAY;
const PER_TON: Column = Column::optional(
    "dollars_per_ton",
    "Delivered coal ($/ton)",
    &["?price", "?coal price", "?", "*perton", "*shortton", "*metricton"],
)
.of(Measure::CoalPrice);
const CFIP: Column = Column::optional("cfip", "CFIP ($/MMBtu)", &["coal fuel index price", "*mmbtu"])
    .of(Measure::FuelPrice)
    .unlike(&["content"]);

pub const COAL_PRICES: Kind = Kind {
    code: "coal-prices",
    label: "Coal index (CFIP)",
    about: "A row for each day, in $/MMBtu or in $/ton. It counts only under a rulebook that switches the coal index on.",
    columns: &[DAY, CFIP, PER_TON, Column::LAST_DAY, HUB, PRODUCT, STATUS],
    permission: Permission::Maintain,
    plan: plan_coal,
    list: |tx, out| {
        out(indices::cfips(tx)?
            .into_iter()
            .map(|(day, cfip)| vec![Value::Day(day), Value::Decimal(padded(cfip.get(), 2))])
            .collect())
    },
};

fn plan_coal<'a>(tx: &mut Tx, batch: &mut Batch<'a>) -> Result<Plan<'a>> {
    let table = batch.table;
    if table.questions().is_empty() && table.source(&CFIP).or(table.source(&PER_TON)).is_none() {
        let message =
            "the file has no column of prices. Name one with the option column (cfip=LETTER or dollars_per_ton=LETTER)";
        return Err(table.refuse(&CFIP, message));
    }
    let entries = daily::read(batch, &DAY, |row| {
        if fuel::is_other_than(row, Fuel::Coal)? {
            return Ok(Reading::skip(format_args!("is of “{:.60}”, and not of coal", row.label(&PRODUCT)?)));
        }
        let cfip = match (row.optional(&CFIP, Row::number)?, row.optional(&PER_TON, Row::number)?) {
            (Some(cfip), None) => cfip,
            (None, Some(per_ton)) => {
                row.remark(&PER_TON, "tons", || "$/ton was converted to $/MMBtu, at 8,400 Btu/lb".to_owned());
                indices::cfip_of(per_ton)?
            }
            (None, None) => return Ok(Reading::skip("has no price under cfip or dollars_per_ton")),
            (Some(_), Some(_)) => return Err(row.fault(&CFIP, "give one price, in $/MMBtu or in $/ton, not both")),
        };
        Ok(Reading::entry("", format!("CFIP ${cfip}"), vec![(FuelIndex::Cfip, cfip)]))
    })?;
    let mut draft = Draft::default();
    batch.count(&entries, |entry| {
        let effects = entry.value.each().map(|(day, index, price)| draft.put(tx, index, day, price));
        { effects }.fold_ok(Effect::Unchanged, Effect::and)
    })?;
    Ok(Plan::figures(move |tx| fuel_prices::keep(tx, &draft)))
}

const FIPRR: Column =
    Column::required("fiprr", "FIPRr ($/MMBtu)", &["resource index", "index price", "gas price", "price", "?"])
        .of(Measure::FuelPrice);

pub const RESOURCE_PRICES: Kind = Kind {
    code: "resource-prices",
    label: "Resources' own gas index (FIPRr)",
    about: "A row for each Resource and day. It counts only under a rulebook that switches this index on.",
    columns: &[Column::RESOURCE, DAY, FIPRR, Column::LAST_DAY, HUB, PRODUCT, STATUS],
    permission: Permission::Maintain,
    plan: plan_resource_prices,
    list: |tx, out| {
        by_resource(tx, out, |tx, name| {
            Ok(indices::fiprrs(tx, name)?
                .into_iter()
                .map(|(day, price)| vec![Value::Day(day), Value::Decimal(padded(price.get(), 2))])
                .collect())
        })
    },
};

fn plan_resource_prices<'a>(tx: &mut Tx, batch: &mut Batch<'a>) -> Result<Plan<'a>> {
    daily::check_headings(batch.table, &DAY, &[&FIPRR])?;
    let entries = daily::read(batch, &DAY, |row| {
        if fuel::is_other_than(row, Fuel::Gas)? {
            return Ok(Reading::skip(format_args!("is of “{:.60}”, and not of gas", row.label(&PRODUCT)?)));
        }
        let (name, price): (ResourceName, _) = (row.text(&Column::RESOURCE)?, row.number(&FIPRR)?);
        Ok(Reading::entry(format_args!("{name}, "), format_args!("${price}"), vec![(name.clone(), price)]))
    })?;
    daily::check_daily(batch, &DAY, &[&FIPRR], &entries)?;
    let (mut known, mut draft) = (Known::default(), Draft::<ResourcePrices>::default());
    batch.count(&entries, |Entry { row, value, .. }| {
        let put = |(day, name, price)| known.require(tx, *row, name).and_then(|()| draft.put(tx, name, day, price));
        value.each().map(put).fold_ok(Effect::Unchanged, Effect::and)
    })?;
    let news = draft.finish()?;
    Ok(Plan::figures(move |tx| news.keep(tx)))
}
