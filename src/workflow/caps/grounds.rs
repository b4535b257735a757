//! What a day's caps rest on, read from one snapshot, and working them out from that at leisure.

use std::{collections::HashMap, iter, rc::Rc, sync::Arc};

use itertools::Itertools;

use super::{
    DayCaps, HourCaps,
    calculator::Calculator,
    known::{Market, ResourceRecord},
};
use crate::{
    platform::error::Result,
    rules::{
        caps::Working,
        exceptional::{
            case::{CaseId, PriceChange},
            history::prices_in_force,
        },
    },
    storage::{
        db::Db,
        exceptional::{
            case_records::{self, CurvesId, ValidatedCurve},
            cases,
        },
    },
    values::{Day, Instant, OperatingHour, QseCode, ResourceName},
    workflow::action::Tx,
};

/// How many Resources' curves are held at once.
const PORTION: usize = 25;

/// One Resource's.
pub struct Grounds {
    resource: ResourceName,
    market: Arc<Market>,
    record: ResourceRecord,
    cases: Vec<CaseGrounds>,
    is_partial: bool,
    working: Working,
    known_at: Instant,
}

struct CaseGrounds {
    id: CaseId,
    changes: Vec<PriceChange>,
    /// They are large and never change, so they are read only when their turn comes.
    validated: Option<CurvesId>,
}

/// For one QSE, or with no `viewer` for the market.
pub(super) fn gather(
    tx: &mut Tx,
    viewer: Option<&QseCode>,
    only: Option<&ResourceName>,
    day: Day,
    known_at: Instant,
) -> Result<Vec<Grounds>> {
    let market = Arc::new(Market::load(tx, day, known_at)?);
    let working = if only.is_some() { Working::Shown } else { Working::Omitted };
    let records = ResourceRecord::load(tx.db, only, day, known_at)?;
    let mut heads = cases::heads(tx.db, only, day, day)?;
    heads.retain(|head| viewer.is_none_or(|own| *own == head.qse));
    let ids = heads.iter().map(|head| head.id).collect_vec();
    let (mut changes, validated) =
        (cases::price_changes(tx.db, &ids)?, case_records::standing_curves(tx.db, &ids, known_at)?);
    let of_case = |cases::Head { id, resource, .. }| {
        (
            resource,
            CaseGrounds {
                id,
                changes: changes.remove(&id).unwrap_or_default(),
                validated: validated.get(&id).copied(),
            },
        )
    };
    let mut by_resource = heads.into_iter().map(of_case).into_group_map();
    let grounds = |(resource, mut record): (_, ResourceRecord)| {
        let is_represented = record.representation.on(day).is_some_and(|qse| viewer.is_none_or(|own| own == qse));
        let cases = by_resource.remove(&resource).unwrap_or_default();
        if let Some(qse) = viewer {
            record.narrow_to(qse, day, cases.first().map_or(&[], |case| &case.changes));
        }
        let (market, is_partial) = (Arc::clone(&market), viewer.is_some() && !is_represented);
        (is_represented || !cases.is_empty()).then_some(Grounds {
            resource,
            market,
            record,
            cases,
            is_partial,
            working,
            known_at,
        })
    };
    Ok(records.into_iter().filter_map(grounds).collect())
}

pub fn in_portions(all: Vec<Grounds>) -> impl Iterator<Item = Vec<Grounds>> {
    all.into_iter().batching(|rest| Some(rest.take(PORTION).collect_vec()).filter(|some| !some.is_empty()))
}

/// Needs no snapshot, and `db` only until it returns.
pub fn work_out(db: &mut Db, some: Vec<Grounds>) -> Result<impl Iterator<Item = DayCaps> + use<>> {
    let ids = some.iter().flat_map(|it| &it.cases).filter_map(|case| case.validated).collect_vec();
    let mut validated = case_records::curves(db, &ids)?;
    Ok(some.into_iter().map(move |grounds| grounds.caps(&mut validated)))
}

impl Grounds {
    fn caps(self, stored: &mut HashMap<CaseId, Vec<ValidatedCurve>>) -> DayCaps {
        let Self { resource, market, record, cases, is_partial, working, known_at } = self;
        let mut validated = HashMap::new();
        for (id, curves) in cases.iter().filter_map(|case| stored.remove_entry(&case.id)) {
            for ValidatedCurve { hours, curve } in curves {
                validated.extend(hours.into_iter().map(|hour| (id, hour)).zip(iter::repeat(Rc::new(curve))));
            }
        }
        let mut calculator = Calculator::new(&market, &record, working);
        let hours = OperatingHour::all(market.day).map(|hour| {
            let frozen_at = market.freezes_at(&record, hour).min(known_at);
            let price_of = |case: &CaseGrounds| {
                let known = case.changes.iter().filter(|it| it.hour == hour.hour() && it.at <= known_at);
                let until_then = known.filter(|it| it.bears_on(frozen_at));
                Some((case.id, prices_in_force(until_then).remove(&hour.hour()).filter(|price| !price.suspended)?))
            };
            let feeding = cases.iter().filter_map(price_of).max_by_key(|(_, price)| price.turn);
            let (case, wafp) = feeding.map(|(id, price)| (id, price.wafp)).unzip();
            let mut decided = cases.iter().rev().filter(|it| case.is_none_or(|feeding| feeding == it.id));
            HourCaps {
                hour,
                wafp,
                baseline: calculator.curve(hour.hour(), known_at, None),
                operational: calculator.curve(hour.hour(), if market.is_copy { known_at } else { frozen_at }, wafp),
                validated: decided.find_map(|it| validated.remove(&(it.id, hour.hour()))),
            }
        });
        let last_turn = |case: &&CaseGrounds| prices_in_force(&case.changes).values().map(|price| price.turn).max();
        let case = cases.iter().max_by_key(last_turn).map(|case| case.id);
        DayCaps { resource, day: market.day, case, is_partial, hours: hours.collect() }
    }
}
