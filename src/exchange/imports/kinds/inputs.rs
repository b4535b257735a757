//! The small tables behind the cap's other inputs.

use itertools::Itertools;

use super::{by_resource, require_resource};
use crate::{
    exchange::imports::{Batch, Kind, Reading},
    platform::error::Result,
    rules::{accounts::access::Permission, costs::ruc::Instruction},
    sheet::{Column, Row, Value},
    values::{ResourceName, padded},
    workflow::{
        action::Tx,
        costs::{capacity_factors, duties},
        market::indices,
    },
};

const MONTH: Column = Column::required("month", "Month", &["operating month", "period", "date"]);
const MWH: Column =
    Column::required("mwh", "Net generation (MWh)", &["generation", "net generation", "energy", "*mwh"]);

pub const GENERATION: Kind = Kind {
    code: "generation",
    label: "Monthly generation",
    about: "A row for each Resource and month. Any twelve months in a row give the capacity factor for the second month after them.",
    columns: &[Column::RESOURCE, MONTH, MWH],
    permission: Permission::Administer,
    store: store_generation,
    list: |tx| {
        by_resource(tx, |tx, name| {
            Ok(capacity_factors::generation(tx, name)?
                .into_iter()
                .map(|(month, mwh)| vec![Value::text(month), Value::Decimal(mwh.get().normalize())])
                .collect())
        })
    },
};

fn store_generation(tx: &mut Tx, batch: &mut Batch) -> Result<()> {
    let entries = batch.read(|row| {
        let (name, month, mwh): (ResourceName, _, _) =
            (row.text(&Column::RESOURCE)?, row.month(&MONTH)?, row.number(&MWH)?);
        Ok(Reading::entry(format!("{name}, {month}"), format!("{mwh} MWh"), (name, month, mwh)))
    })?;
    batch.store(&entries, |entry| {
        let (name, month, mwh) = &entry.value;
        require_resource(tx, entry.row, name)?;
        capacity_factors::put_generation(tx, name, *month, *mwh)
    })
}

const INSTRUCTED: Column =
    Column::required("instructed_at", "Instructed at", &["instruction time", "ruc time", "start", "start time"]);
const SHUT_DOWN: Column =
    Column::optional("shut_down_at", "Shut down at", &["shutdown", "shutdown time", "end", "end time"]);
const ELIGIBLE: Column =
    Column::optional("startup_eligible", "Eligible under Protocol 5.6.2", &["eligible", "startup eligibility"]);

pub const RUC_INSTRUCTIONS: Kind = Kind {
    code: "ruc-instructions",
    label: "RUC instructions",
    about: "A row for each instruction, which counts as eligible unless marked N. Those up to a shutdown or the day's end are one RUC event.",
    columns: &[Column::RESOURCE, INSTRUCTED, SHUT_DOWN, ELIGIBLE],
    permission: Permission::Administer,
    store: store_instructions,
    list: |tx| {
        by_resource(tx, |tx, name| {
            let cells = |it: Instruction| {
                vec![
                    Value::Instant(it.instructed_at),
                    it.shut_down_at.map_or(Value::Empty, Value::Instant),
                    Value::text(if it.startup_eligible { "Y" } else { "N" }),
                ]
            };
            Ok(duties::ruc_instructions(tx, name)?.into_iter().map(cells).collect())
        })
    },
};

fn store_instructions(tx: &mut Tx, batch: &mut Batch) -> Result<()> {
    let entries = batch.read(|row| {
        let (name, instructed_at): (ResourceName, _) = (row.text(&Column::RESOURCE)?, row.instant(&INSTRUCTED)?);
        let (shut_down_at, startup_eligible) =
            (row.optional(&SHUT_DOWN, Row::instant)?, row.optional(&ELIGIBLE, Row::flag)?.unwrap_or(true));
        let shown = shut_down_at.map_or("no shutdown given".to_owned(), |at| format!("shut down {}", at.exact()));
        Ok(Reading::entry(
            format!("{name}, {}", instructed_at.exact()),
            if startup_eligible { shown } else { format!("{shown}, not eligible") },
            (name, Instruction { instructed_at, shut_down_at, startup_eligible }),
        ))
    })?;
    batch.store(&entries, |entry| {
        require_resource(tx, entry.row, &entry.value.0)?;
        duties::put_ruc_instruction(tx, &entry.value.0, entry.value.1)
    })?;
    entries
        .iter()
        .map(|entry| &entry.value.0)
        .unique()
        .filter(|_| batch.is_sound())
        .try_for_each(|name| duties::follow_ruc(tx, name))
}

const PER_TON: Column = Column::optional("dollars_per_ton", "Delivered coal ($/ton)", &["*ton"]);
const CFIP: Column = Column::optional("cfip", "CFIP ($/MMBtu)", &["coal fuel index price", "*mmbtu"]);

pub const COAL_PRICES: Kind = Kind {
    code: "coal-prices",
    label: "Coal index (CFIP)",
    about: "A row for each day, in $/MMBtu or in $/ton. It counts only under a rulebook that switches the coal index on.",
    columns: &[Column::OPERATING_DAY, CFIP, PER_TON],
    permission: Permission::Administer,
    store: store_coal,
    list: |tx| {
        Ok(indices::cfips(tx)?
            .into_iter()
            .map(|(day, cfip)| vec![Value::Day(day), Value::Decimal(padded(cfip.get(), 2))])
            .collect())
    },
};

fn store_coal(tx: &mut Tx, batch: &mut Batch) -> Result<()> {
    let entries = batch.read(|row| {
        let (day, cfip) = (
            row.day(&Column::OPERATING_DAY)?,
            (row.optional(&CFIP, Row::number)?, row.optional(&PER_TON, Row::number)?),
        );
        let cfip = match cfip {
            (Some(cfip), None) => cfip,
            (None, Some(per_ton)) => indices::cfip_of(per_ton)?,
            (None, None) => return Ok(Reading::skip(format_args!("{day} has no price under cfip or dollars_per_ton"))),
            (Some(_), Some(_)) => return Err(row.fault(&CFIP, "give one price, in $/MMBtu or in $/ton, not both")),
        };
        Ok(Reading::entry(day, format!("CFIP ${cfip}"), (day, cfip)))
    })?;
    batch.store(&entries, |entry| indices::put_cfip(tx, entry.value.0, entry.value.1))
}

const FIPRR: Column = Column::required("fiprr", "FIPRr ($/MMBtu)", &["resource index", "index price", "price"]);

pub const RESOURCE_PRICES: Kind = Kind {
    code: "resource-prices",
    label: "Resources' own gas index (FIPRr)",
    about: "A row for each Resource and day. It counts only under a rulebook that switches this index on.",
    columns: &[Column::RESOURCE, Column::OPERATING_DAY, FIPRR],
    permission: Permission::Administer,
    store: store_resource_prices,
    list: |tx| {
        by_resource(tx, |tx, name| {
            Ok(indices::fiprrs(tx, name)?
                .into_iter()
                .map(|(day, price)| vec![Value::Day(day), Value::Decimal(padded(price.get(), 2))])
                .collect())
        })
    },
};

fn store_resource_prices(tx: &mut Tx, batch: &mut Batch) -> Result<()> {
    let entries = batch.read(|row| {
        let (name, day, price): (ResourceName, _, _) =
            (row.text(&Column::RESOURCE)?, row.day(&Column::OPERATING_DAY)?, row.number(&FIPRR)?);
        Ok(Reading::entry(format!("{name}, {day}"), format!("${price}"), (name, day, price)))
    })?;
    batch.store(&entries, |entry| {
        let (name, day, price) = &entry.value;
        require_resource(tx, entry.row, name)?;
        indices::put_fiprr(tx, name, *day, *price)
    })
}
