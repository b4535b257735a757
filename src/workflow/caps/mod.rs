//! The three curves of each hour.
//!
//! Baseline and operational curves are not stored. Inputs are never overwritten, so the operational
//! curve of a past hour is simply the formula over what was known when that hour began.

mod calculator;
mod csv;
pub mod feed;
mod known;
pub mod validated;

use std::{collections::HashMap, rc::Rc};

use itertools::Itertools;
use rust_decimal::Decimal;

pub use self::csv::write_csv;
use self::{
    calculator::Calculator,
    known::{Market, ResourceRecord},
};
use crate::{
    access::Permission,
    app::Tx,
    error::{Error, Result},
    rules::{
        Day, Hour, Instant, OperatingHour, ResourceName, Wafp,
        cap::{Curve, Missing, Working},
        case::{CaseId, PriceChange, prices_in_force},
        costs::OfferMix,
    },
    store::{
        case_records::{self, ValidatedCurve},
        cases::{self, ByCase},
    },
};

pub type Calculated = Result<Rc<Curve>, Missing>;

pub struct HourCaps {
    pub hour: OperatingHour,
    /// The price that feeds the operational curve.
    pub wafp: Option<Wafp>,
    pub offer: Option<OfferMix>,
    pub baseline: Calculated,
    pub operational: Calculated,
    pub validated: Option<Rc<Curve>>,
}

impl HourCaps {
    /// The highest point of the baseline, operational and validated curves.
    pub fn peaks(&self) -> [Option<Decimal>; 3] {
        [self.baseline.as_deref().ok(), self.operational.as_deref().ok(), self.validated.as_deref()]
            .map(|curve| curve?.peak())
    }

    /// Each curve that exists, under its name.
    pub fn curves(&self) -> impl Iterator<Item = (&'static str, &Curve)> {
        let (baseline, operational) = (self.baseline.as_deref().ok(), self.operational.as_deref().ok());
        let named = [("baseline", baseline), ("operational", operational), ("validated", self.validated.as_deref())];
        named.into_iter().filter_map(|(name, curve)| Some((name, curve?)))
    }
}

pub struct DayCaps {
    pub resource: ResourceName,
    pub day: Day,
    pub case: Option<CaseId>,
    pub hours: Vec<HourCaps>,
}

impl DayCaps {
    /// The highest point of the baseline, operational and validated curves over the day.
    pub fn peaks(&self) -> [Option<Decimal>; 3] {
        self.hours.iter().map(HourCaps::peaks).fold([None; 3], |[a, b, c], [x, y, z]| [a.max(x), b.max(y), c.max(z)])
    }
}

/// One Resource's caps, by what was known at `known_at` or is known now.
pub fn of_resource(tx: &mut Tx, name: &ResourceName, day: Day, known_at: Option<Instant>) -> Result<DayCaps> {
    calculate(tx, Some(name), day, known_at)?.next().ok_or(Error::NotFound("Resource"))
}

/// The caps of every Resource that the actor may see, by name, worked out as they are asked for and with no working.
pub fn of_fleet(tx: &mut Tx, day: Day, known_at: Option<Instant>) -> Result<impl Iterator<Item = DayCaps> + use<>> {
    calculate(tx, None, day, known_at)
}

/// The highest point of the cap that each of these prices would give, by today's inputs.
pub fn peaks_at(
    tx: &mut Tx,
    name: &ResourceName,
    day: Day,
    prices: impl Iterator<Item = (Hour, Option<Wafp>)>,
) -> Result<Vec<Option<Decimal>>> {
    let (market, records) = (Market::load(tx, day, Instant::END)?, ResourceRecord::load(tx.db, Some(name), day)?);
    let record = records.get(name).ok_or(Error::NotFound("Resource"))?;
    let mut calculator = Calculator::new(&market, record, Working::Omitted);
    Ok(prices.map(|(hour, wafp)| calculator.curve(hour, Instant::END, wafp).ok()?.peak()).collect())
}

fn calculate(
    tx: &mut Tx,
    only: Option<&ResourceName>,
    day: Day,
    known_at: Option<Instant>,
) -> Result<impl Iterator<Item = DayCaps> + use<>> {
    tx.actor.require(Permission::Read)?;
    let (scope, known_at) = (tx.actor.scope()?.cloned(), known_at.unwrap_or(Instant::END));
    let market = Market::load(tx, day, known_at)?;
    let working = if only.is_some() { Working::Shown } else { Working::Omitted };
    let records = ResourceRecord::load(tx.db, only, day)?;

    let mut heads = cases::heads(tx.db, only, day, day)?;
    heads.retain(|head| scope.as_ref().is_none_or(|own| *own == head.qse));
    let ids = heads.iter().map(|head| head.id).collect_vec();
    let mut cases = DayCases {
        changes: cases::price_changes(tx.db, &ids)?,
        validated: case_records::validated_caps(tx.db, &ids, known_at)?,
        by_resource: heads.into_iter().map(|head| (head.resource, head.id)).into_group_map(),
    };
    Ok(records.into_iter().filter_map(move |(resource, record)| {
        // A Resource that changes hands leaves its past days, and its cases, with the QSE that had them.
        let visible =
            scope.as_ref().is_none_or(|own| record.qse_on(day) == own || cases.by_resource.contains_key(&resource));
        visible.then(|| cases.caps_of(resource, Calculator::new(&market, &record, working), known_at))
    }))
}

/// What the day's cases bring to the caps.
struct DayCases {
    by_resource: HashMap<ResourceName, Vec<CaseId>>,
    changes: ByCase<PriceChange>,
    validated: ByCase<ValidatedCurve>,
}

impl DayCases {
    fn caps_of(&mut self, resource: ResourceName, mut calculator: Calculator, known_at: Instant) -> DayCaps {
        let ids = self.by_resource.remove(&resource).unwrap_or_default();
        let changes = ids.iter().filter_map(|id| self.changes.remove(id)).collect_vec();
        let mut validated = HashMap::new();
        for ValidatedCurve { hours, curve } in ids.iter().filter_map(|id| self.validated.remove(id)).flatten() {
            validated.extend(hours.into_iter().zip(std::iter::repeat(Rc::new(curve))));
        }
        let (day, record) = (calculator.market.day, calculator.record);
        let hours = OperatingHour::all(day).map(|hour| {
            let frozen_at = calculator.market.freezes_at(record, hour).min(known_at);
            let price_of = |changes: &Vec<PriceChange>| {
                prices_in_force(changes.iter().filter(|it| it.hour == hour.hour() && it.at <= frozen_at))
                    .remove(&hour.hour())
            };
            let wafp = changes.iter().rev().find_map(price_of).filter(|price| !price.suspended).map(|price| price.wafp);
            HourCaps {
                hour,
                wafp,
                offer: record.offer(hour.hour(), known_at),
                baseline: calculator.curve(hour.hour(), known_at, None),
                operational: calculator.curve(hour.hour(), frozen_at, wafp),
                validated: validated.remove(&hour.hour()),
            }
        });
        DayCaps { resource, day, case: ids.last().copied(), hours: hours.collect() }
    }
}
