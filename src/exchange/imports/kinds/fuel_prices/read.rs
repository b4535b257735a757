//! Whether a row's figure is FIP, FOP or neither.

use std::borrow::Cow;

use itertools::Itertools;
use rust_decimal::{Decimal, dec};

use super::{FIP, FOP, FOP_UNIT};
use crate::{
    exchange::imports::{
        Reading,
        kinds::{
            daily::HUB,
            fuel::{Fuel, PRODUCT},
        },
    },
    platform::error::Result,
    rules::{disputes::ledger::MMBTU_A_GALLON, market::FuelIndex},
    sheet::{Column, Heading, Measure, Row, Table, Unit, Words},
    values::{BadValue, FuelPrice, Labelled, to_cents},
};

/// FOP is No. 2 oil plus five cents a gallon, at this heat content (Protocol 2.1).
const OIL_ADDER: Decimal = dec!(0.05);

/// What tells the fuel of a column that is headed only "Price" or "Value".
pub struct Fuels {
    /// The column that names each row's.
    naming: Option<Heading>,
    titled: Option<Fuel>,
    /// Whether the column taken for FIP could as well be another fuel's.
    is_open: bool,
}

impl Fuels {
    pub fn of(table: &Table) -> Result<Self> {
        let sample = table.rows()?.take(50).collect_vec();
        let names_others = |heading: &&Heading| {
            let fuels = sample.iter().filter_map(|row| Fuel::named(&Words::of(&row.under(heading))));
            !heading.mentions(&["note", "comment", "remark"]) && { fuels }.any(|fuel| fuel != Fuel::Gas)
        };
        let unheaded = || table.heading(&HUB).into_iter().chain(table.unread()).find(names_others);
        let headed = |column| table.heading(column).map(|it| Fuel::named(&Words::of(&it.text)));
        let titled = table.captions().filter_map(|it| Fuel::named(&it)).all_equal_value().ok();
        if titled == Some(Fuel::Other) && headed(&FOP) == Some(None) && !table.options.settles(&FOP) {
            return Err(
                table.refuse(&FOP, "by the file's title this is not No. 2 oil. If it is, name the column (fop=LETTER)")
            );
        }
        let is_open = headed(&FIP) != Some(Some(Fuel::Gas)) && !table.options.settles(&FIP);
        let titled = headed(&FIP).flatten().or(titled).filter(|_| is_open);
        Ok(Self { naming: table.heading(&PRODUCT).or_else(unheaded).cloned(), titled, is_open })
    }

    pub fn read(&self, row: Row) -> Result<Reading<Vec<(FuelIndex, FuelPrice)>>> {
        let name = self.naming.as_ref().map(|heading| row.under(heading)).unwrap_or_default();
        let named = Fuel::of_product(&Words::of(&name));
        let is_unwanted = match named {
            Some(Fuel::Coal | Fuel::Other) => true,
            Some(Fuel::Oil) => row.has(&FIP) && !row.has(&FOP) && !self.is_open,
            Some(Fuel::Gas) => row.has(&FOP) && !row.has(&FIP),
            None => false,
        };
        if is_unwanted {
            return Ok(Reading::skip(format_args!("is of “{name:.60}”, which this file's column is not read for")));
        }
        let mut prices = Vec::from_iter(row.optional(&FIP, |row, _| self.first_price(row, &name, named))?);
        if row.has(&FOP) {
            prices.push((FuelIndex::Fop, self.oil(row, &FOP)?));
        }
        if prices.is_empty() {
            return Ok(Reading::skip("has no price"));
        }
        let shown = prices.iter().map(|(index, price)| format!("{} ${price}", index.label())).join(", ");
        Ok(Reading::entry("", shown, prices))
    }

    /// The one in the column that was taken for FIP.
    fn first_price(&self, row: Row, name: &str, named: Option<Fuel>) -> Result<(FuelIndex, FuelPrice)> {
        let unit = self.unit(row, &FIP)?;
        let refuse = |message| Err(row.table().refuse(&FIP, message));
        match (named.or(self.titled), self.naming.as_ref().filter(|_| !name.is_empty())) {
            (None, Some(heading)) if self.is_open => {
                let reason = "is not known as gas or No. 2 oil; name the column of prices (fip=LETTER or fop=LETTER)";
                Err(row.fault_under(heading, BadValue::quoting(name, reason)))
            }
            (None, _) if self.is_open && unit.as_ref().is_some_and(|it| it.is_by_the_gallon()) => {
                refuse("this is in $/gallon, and FIP is in $/MMBtu. If it is No. 2 oil, name the column (fop=LETTER)")
            }
            (Some(Fuel::Gas) | None, _) => Ok((FuelIndex::Fip, row.number_in(&FIP, unit.as_deref())?)),
            (Some(Fuel::Oil), _) if self.is_open && !row.has(&FOP) => Ok((FuelIndex::Fop, self.oil(row, &FIP)?)),
            _ => refuse("by what the file says, this is not the price of gas. If it is, name the column (fip=LETTER)"),
        }
    }

    fn oil(&self, row: Row, column: &Column) -> Result<FuelPrice> {
        let column = &column.of(Measure::OilPrice);
        let given = row.optional(&FOP_UNIT, |row, column| {
            let name = row.label(column)?;
            Unit::named(&name)
                .ok_or_else(|| row.fault(column, BadValue::quoting(&name, "is not one of: mmbtu, gallon")))
        })?;
        let unit = given.map_or_else(|| self.unit(row, column), |unit| Ok(Some(Cow::Owned(unit))))?;
        // Only a column of FOP itself is in $/MMBtu without saying so.
        if column.key != FOP.key && unit.as_ref().is_none_or(|it| it.is_partial()) {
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

    /// The name of a series may hold its unit.
    fn unit<'a>(&self, row: Row<'a>, column: &Column) -> Result<Option<Cow<'a, Unit>>> {
        let stated = row.unit(column)?;
        if stated.as_ref().is_some_and(|unit| !unit.is_partial()) {
            return Ok(stated);
        }
        let mut names = self.naming.iter().chain(row.table().heading(&HUB));
        Ok(names.find_map(|heading| Unit::of_price(&row.under(heading))).map(Cow::Owned).or(stated))
    }
}
