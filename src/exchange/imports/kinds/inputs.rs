//! The small tables behind the cap's other inputs.

use itertools::Itertools;

use super::{Known, by_resource, draft};
use crate::{
    exchange::imports::{Action, Batch, Kind, Plan, Reading},
    platform::error::Result,
    rules::{accounts::access::Permission, costs::ruc::Instruction, market::FuelIndex},
    sheet::{Column, Row, Value},
    storage::market::series::ResourcePrices,
    values::{ResourceName, padded},
    workflow::{
        action::Tx,
        changes::series::Draft,
        costs::{capacity_factors, duties},
        market::{fuel_prices, indices},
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
    plan: plan_generation,
    list: |tx, out| {
        by_resource(tx, out, |tx, name| {
            Ok(capacity_factors::generation(tx, name)?
                .into_iter()
                .map(|(month, mwh)| vec![Value::text(month), Value::Decimal(mwh.get().normalize())])
                .collect())
        })
    },
};

fn plan_generation<'a>(tx: &mut Tx, batch: &mut Batch<'a>) -> Result<Plan<'a>> {
    let read = |row: Row| {
        let (name, month, mwh): (ResourceName, _, _) =
            (row.text(&Column::RESOURCE)?, row.month(&MONTH)?, row.number(&MWH)?);
        Ok(Reading::entry(format!("{name}, {month}"), format!("{mwh} MWh"), (name, month, mwh)))
    };
    let generation = draft(tx, batch, read, capacity_factors::check_generation_month)?;
    let generated = capacity_factors::Generated::work_out(tx, generation)?;
    Ok(Plan::figures(move |tx| generated.keep(tx)))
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
    plan: plan_instructions,
    list: |tx, out| {
        by_resource(tx, out, |tx, name| {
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

fn plan_instructions<'a>(tx: &mut Tx, batch: &mut Batch<'a>) -> Result<Plan<'a>> {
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
    let mut known = Known::default();
    let entries = batch.sift(entries, |entry| known.require(tx, entry.row, &entry.value.0))?;
    let follow = entries.iter().map(|entry| &entry.value.0).unique().cloned().map(Action::FollowInstructions).collect();
    let rows = entries.into_iter().map(|entry| entry.map(|(name, it)| Action::Instruction(name, it))).collect();
    Ok(Plan::Actions { rows, follow })
}

const PER_TON: Column = Column::optional("dollars_per_ton", "Delivered coal ($/ton)", &["*ton"]);
const CFIP: Column = Column::optional("cfip", "CFIP ($/MMBtu)", &["coal fuel index price", "*mmbtu"]);

pub const COAL_PRICES: Kind = Kind {
    code: "coal-prices",
    label: "Coal index (CFIP)",
    about: "A row for each day, in $/MMBtu or in $/ton. It counts only under a rulebook that switches the coal index on.",
    columns: &[Column::OPERATING_DAY, CFIP, PER_TON],
    permission: Permission::Administer,
    plan: plan_coal,
    list: |tx, out| {
        out(indices::cfips(tx)?
            .into_iter()
            .map(|(day, cfip)| vec![Value::Day(day), Value::Decimal(padded(cfip.get(), 2))])
            .collect())
    },
};

fn plan_coal<'a>(tx: &mut Tx, batch: &mut Batch<'a>) -> Result<Plan<'a>> {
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
    let mut draft = Draft::default();
    batch.count(&entries, |entry| draft.put(tx, &FuelIndex::Cfip, entry.value.0, entry.value.1))?;
    Ok(Plan::figures(move |tx| fuel_prices::keep(tx, &draft)))
}

const FIPRR: Column = Column::required("fiprr", "FIPRr ($/MMBtu)", &["resource index", "index price", "price"]);

pub const RESOURCE_PRICES: Kind = Kind {
    code: "resource-prices",
    label: "Resources' own gas index (FIPRr)",
    about: "A row for each Resource and day. It counts only under a rulebook that switches this index on.",
    columns: &[Column::RESOURCE, Column::OPERATING_DAY, FIPRR],
    permission: Permission::Administer,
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
    let read = |row: Row| {
        let (name, day, price): (ResourceName, _, _) =
            (row.text(&Column::RESOURCE)?, row.day(&Column::OPERATING_DAY)?, row.number(&FIPRR)?);
        Ok(Reading::entry(format!("{name}, {day}"), format!("${price}"), (name, day, price)))
    };
    let news = draft::<ResourcePrices>(tx, batch, read, |_, _| Ok(()))?.finish()?;
    Ok(Plan::figures(move |tx| news.keep(tx)))
}
