//! Fifteen-minute prices, metered generation and other revenue, in ERCOT's layouts or our own.

use rust_decimal::{Decimal, RoundingStrategy};

use super::days::{self, Layout};
use crate::{
    exchange::imports::{Batch, Kind, Plan, Rows, screen::STATUS},
    platform::error::Result,
    rules::{accounts::access::Permission, settlement::intervals::Intervals},
    sheet::{Column, Interval, Measure, Row, Value},
    storage::{
        market::{
            representations,
            series::{MeteredGeneration, OtherRevenues, SettlementPrices},
        },
        settlement::readings::{self as stored, Readings},
    },
    values::{Amount, BadValue, Day, Dollars, EnergyPrice, Metered, ResourceName},
    workflow::{action::Tx, settlement::readings},
};

const POINT: Column = Column::required(
    "settlement_point",
    "Settlement Point",
    &["settlement point name", "settlement location", "point", "location", "node", "resource node", "name"],
);
const POINT_TYPE: Column =
    Column::extra("point_type", "Settlement Point's type", &["settlement point type", "location type"]);
const PRICE: Column = Column::required(
    "price",
    "Price ($/MWh)",
    &["settlement point price", "spp", "rtspp", "rt spp", "real time price"],
)
.of(Measure::EnergyPrice)
.unlike(&["dam", "day ahead", "forecast"]);
const MWH: Column = Column::required(
    "mwh",
    "Metered generation (MWh)",
    &["interval value", "metered generation", "metered", "rtmg", "net generation", "generation", "energy", "?", "*mwh"],
)
.of(Measure::Energy)
.unlike(&["gross", "forecast", "cumulative"]);
const REVENUE: Column =
    Column::required("revenue", "Revenue received ($)", &["other revenue", "revenue received"]).of(Measure::Money);

const fn columns(subject: Column, figure: Column) -> [Column; 10] {
    let repeated = Column::extra(Column::REPEATED_HOUR.key, Column::REPEATED_HOUR.label, Column::REPEATED_HOUR.aliases);
    [
        subject,
        Interval::DAY,
        Interval::HOUR,
        Interval::NUMBER,
        figure,
        repeated,
        Interval::TIME,
        POINT_TYPE.only_with(&POINT),
        Column::TIME_ZONE,
        STATUS,
    ]
}

pub const PRICES: Kind = Kind {
    code: "settlement-prices",
    label: "Real-Time Settlement Point Prices",
    about: "A row for each Settlement Point and 15-minute interval, as ERCOT publishes them. Only points at which a Resource is settled are kept.",
    columns: &columns(POINT, PRICE),
    permission: Permission::Maintain,
    plan: |tx, batch| {
        let layout = Layout {
            subject: &POINT,
            figure: &PRICE,
            known: readings::known_points(tx)?,
            unknown: "no Resource is settled at",
            read: |row| row.number(&PRICE).map(EnergyPrice::get),
            unwanted: |row| {
                let is_weighted = row.has(&POINT_TYPE) && row.label(&POINT_TYPE).is_ok_and(|it| it.ends_with("EW"));
                is_weighted.then_some("a load zone's energy-weighted price, which settles only load")
            },
        };
        days::plan::<SettlementPrices>(tx, batch, &layout)
    },
    list: |tx, out| {
        for point in readings::known_points(tx)? {
            for (day, prices) in stored::prices(tx.db, &point, Day::FIRST..=Day::LAST)? {
                out(rows(&point, day, &prices))?;
            }
        }
        Ok(())
    },
};

pub const METERED: Kind = Kind {
    code: "metered-generation",
    label: "Metered generation",
    about: "A row for each Resource or Combined Cycle Train and 15-minute interval, as ERCOT discloses them. Rows of unknown Resources are skipped.",
    columns: &columns(Column::RESOURCE, MWH),
    permission: Permission::Maintain,
    plan: |tx, batch| plan::<MeteredGeneration>(tx, batch, &MWH, |row| row.number(&MWH).map(|Rounded(it)| it.get())),
    list: list::<MeteredGeneration>,
};

pub const OTHER_REVENUES: Kind = Kind {
    code: "other-revenues",
    label: "Other revenue",
    about: "A row for each Resource and 15-minute interval with voltage support, emergency or ancillary revenue. Money received is above zero.",
    columns: &columns(Column::RESOURCE, REVENUE),
    permission: Permission::Maintain,
    plan: |tx, batch| plan::<OtherRevenues>(tx, batch, &REVENUE, |row| row.number(&REVENUE).map(Dollars::get)),
    list: list::<OtherRevenues>,
};

/// ERCOT's meter readings went through binary floats, so whatever is under a watt-hour is noise.
struct Rounded(Metered);

impl Amount for Rounded {
    const DECIMALS: u32 = Metered::DECIMALS;
}

impl TryFrom<Decimal> for Rounded {
    type Error = BadValue;

    fn try_from(mwh: Decimal) -> Result<Self, BadValue> {
        let rounded = mwh.round_dp_with_strategy(Self::DECIMALS, RoundingStrategy::MidpointAwayFromZero);
        rounded.normalize().try_into().map(Self)
    }
}

fn plan<'a, S: Readings<Subject = ResourceName> + 'static>(
    tx: &mut Tx,
    batch: &mut Batch<'a>,
    figure: &'static Column,
    read: fn(Row) -> Result<Decimal>,
) -> Result<Plan<'a>> {
    let known = readings::known_meters(tx)?.into_keys().collect();
    let unknown = "no Resource or train goes by";
    days::plan::<S>(tx, batch, &Layout { subject: &Column::RESOURCE, figure, known, unknown, read, unwanted: |_| None })
}

/// A QSE gets the days on which it represented the Resource.
fn list<S: Readings<Subject = ResourceName>>(tx: &mut Tx, out: Rows) -> Result<()> {
    let (scope, representations) = (tx.actor.scope()?, representations::all(tx.db)?);
    for (name, resources) in readings::known_meters(tx)? {
        let tenures = || resources.iter().filter_map(|it| representations.get(it));
        if scope.is_some_and(|own| !tenures().any(|it| it.includes(own))) {
            continue;
        }
        for (day, figures) in stored::standing::<S>(tx.db, &name, Day::FIRST..=Day::LAST)? {
            if scope.is_none() || tenures().all(|it| it.keeper_on(day) == scope) {
                out(rows(&name, day, &figures))?;
            }
        }
    }
    Ok(())
}

fn rows(name: &str, day: Day, figures: &Intervals) -> Vec<Vec<Value>> {
    let row = |interval: Interval| {
        let (number, figure) = (Value::Decimal(interval.number().into()), Value::Decimal(figures.at(interval.place)?));
        Some(vec![Value::text(name), Value::Day(day), Value::text(interval.hour.hour()), number, figure])
    };
    Interval::all(day).filter_map(row).collect()
}
