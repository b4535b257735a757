//! The three curves of each hour.
//!
//! Baseline and operational curves are not stored. Inputs are never overwritten, so the operational
//! curve of a past hour is simply the formula over what was known when that hour began.

mod calculator;
mod csv;
pub mod feed;
mod known;
pub mod offers;
pub mod sight;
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
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        caps::{Curve, Missing, Working},
        costs::verifiable::OfferMix,
        exceptional::case::{Case, CaseId, PriceChange, prices_in_force},
    },
    storage::exceptional::{
        case_records::{self, ValidatedCurve},
        cases::{self, ByCase},
        ledgers::Book,
    },
    values::{Day, Hour, Instant, OperatingHour, QseCode, ResourceName, Wafp},
    workflow::action::Tx,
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
    /// Of several, the one with the latest submission.
    pub case: Option<CaseId>,
    /// They are as a QSE knows them that does not represent the Resource on the day, and may not be the market's.
    pub is_partial: bool,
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
    of_some(tx, Some(name), day, known_at)?.next().ok_or(Error::NotFound("Resource"))
}

/// The caps of every Resource that the actor may see, by name, worked out as they are asked for and with no working.
pub fn of_fleet(tx: &mut Tx, day: Day, known_at: Option<Instant>) -> Result<impl Iterator<Item = DayCaps> + use<>> {
    of_some(tx, None, day, known_at)
}

pub fn of_some(
    tx: &mut Tx,
    only: Option<&ResourceName>,
    day: Day,
    known_at: Option<Instant>,
) -> Result<impl Iterator<Item = DayCaps> + use<>> {
    tx.actor.require(Permission::Read)?;
    calculate(tx, tx.actor.scope()?.cloned(), only, day, known_at.unwrap_or(Instant::END))
}

/// As the case's own QSE knows them, whoever asks, so that nothing shown with a case holds another QSE's facts.
pub fn of_case(tx: &mut Tx, case: &Case) -> Result<DayCaps> {
    calculate(tx, Some(case.qse.clone()), Some(&case.resource), case.day, Instant::END)?
        .next()
        .ok_or(Error::NotFound("Resource"))
}

/// The highest point of the cap that each of these prices would give the book's QSE, by today's inputs.
pub fn peaks_at(
    tx: &mut Tx,
    book: Book,
    prices: impl Iterator<Item = (Hour, Option<Wafp>)>,
) -> Result<Vec<Option<Decimal>>> {
    let (market, record) = inputs_of(tx, book)?;
    let mut calculator = Calculator::new(&market, &record, Working::Omitted);
    Ok(prices.map(|(hour, wafp)| calculator.curve(hour, Instant::END, wafp).ok()?.peak()).collect())
}

/// Today's inputs, as the book's QSE may read them.
fn inputs_of(tx: &mut Tx, Book { qse, resource, day }: Book) -> Result<(Market, ResourceRecord)> {
    let mut record =
        ResourceRecord::load(tx.db, Some(resource), day)?.remove(resource).ok_or(Error::NotFound("Resource"))?;
    let own = cases::heads(tx.db, Some(resource), day, day)?
        .into_iter()
        .filter(|it| it.qse == *qse)
        .map(|it| it.id)
        .collect_vec();
    record.narrow_to(qse, day, &cases::price_changes(tx.db, &own)?.into_values().concat());
    Ok((Market::load(tx, day, Instant::END)?, record))
}

/// For one QSE, or with no `viewer` for the market.
fn calculate(
    tx: &mut Tx,
    viewer: Option<QseCode>,
    only: Option<&ResourceName>,
    day: Day,
    known_at: Instant,
) -> Result<impl Iterator<Item = DayCaps> + use<>> {
    let market = Market::load(tx, day, known_at)?;
    let working = if only.is_some() { Working::Shown } else { Working::Omitted };
    let records = ResourceRecord::load(tx.db, only, day)?;
    let mut heads = cases::heads(tx.db, only, day, day)?;
    heads.retain(|head| viewer.as_ref().is_none_or(|own| *own == head.qse));
    let ids = heads.iter().map(|head| head.id).collect_vec();
    let mut cases = DayCases {
        changes: cases::price_changes(tx.db, &ids)?,
        validated: case_records::validated_caps(tx.db, &ids, known_at)?,
        by_resource: heads.into_iter().map(|head| (head.resource, head.id)).into_group_map(),
    };
    Ok(records.into_iter().filter_map(move |(resource, mut record)| {
        let is_represented =
            record.representation.on(day).is_some_and(|qse| viewer.as_ref().is_none_or(|own| own == qse));
        let own_case = cases.by_resource.get(&resource).and_then(|ids| cases.changes.get(ids.first()?));
        if !is_represented && own_case.is_none() {
            return None;
        }
        if let Some(qse) = &viewer {
            record.narrow_to(qse, day, own_case.map_or(&[], Vec::as_slice));
        }
        let caps = cases.caps_of(resource, Calculator::new(&market, &record, working), known_at);
        Some(DayCaps { is_partial: viewer.is_some() && !is_represented, ..caps })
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
        let changes = ids.iter().filter_map(|id| Some((*id, self.changes.remove(id)?))).collect_vec();
        let mut validated = HashMap::new();
        for (id, curves) in ids.iter().filter_map(|id| self.validated.remove_entry(id)) {
            for ValidatedCurve { hours, curve } in curves {
                validated.extend(hours.into_iter().map(|hour| (id, hour)).zip(std::iter::repeat(Rc::new(curve))));
            }
        }
        let (day, record) = (calculator.market.day, calculator.record);
        let hours = OperatingHour::all(day).map(|hour| {
            let frozen_at = calculator.market.freezes_at(record, hour).min(known_at);
            let price_of = |(id, changes): &(CaseId, Vec<PriceChange>)| {
                let until_then = changes.iter().filter(|it| it.hour == hour.hour() && it.at <= frozen_at);
                Some((*id, prices_in_force(until_then).remove(&hour.hour()).filter(|price| !price.suspended)?))
            };
            let feeding = changes.iter().filter_map(price_of).max_by_key(|(_, price)| price.turn);
            let (case, wafp) = feeding.map(|(id, price)| (id, price.wafp)).unzip();
            let mut decided = ids.iter().rev().filter(|id| case.is_none_or(|feeding| feeding == **id));
            HourCaps {
                hour,
                wafp,
                offer: record.offer(hour.hour(), known_at),
                baseline: calculator.curve(hour.hour(), known_at, None),
                operational: calculator.curve(hour.hour(), frozen_at, wafp),
                validated: decided.find_map(|id| validated.remove(&(*id, hour.hour()))),
            }
        });
        let last_turn = |changes: &[PriceChange]| prices_in_force(changes).values().map(|price| price.turn).max();
        let case = changes.iter().max_by_key(|(_, changes)| last_turn(changes)).map(|(id, _)| *id);
        DayCaps { resource, day, case, is_partial: false, hours: hours.collect() }
    }
}
