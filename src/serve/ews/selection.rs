//! Reading a `BidSet` that only names bids, as that of a `get` or a `cancel` does.

use itertools::Itertools;

use super::{
    bid_set::{self, BLOCK, MOST_BIDS, bids_of, boundary, span_of_block, trading_date},
    mrid::{Mrid, Product, Scope},
    offer,
    xml::Element,
};
use crate::values::{BadValue, Day, Labelled, OperatingHour, QseCode, ResourceName};

/// The mRIDs that say the same. One with no bids names the `own` QSE's whole day.
pub fn read(set: Element, own: &QseCode) -> Result<Vec<Mrid>, BadValue> {
    let day = trading_date(set)?;
    let whole_day = |product| Mrid { qse: own.clone(), day, product, scope: Scope::Day };
    let mut ids = Vec::new();
    for ((product, bid), number) in bids_of(set).zip(1..) {
        let named = named_by(bid, &whole_day(product));
        ids.extend(named.map_err(|flaw| BadValue(format!("{} {number}: {flaw}", product.label())))?);
        if ids.len() > MOST_BIDS {
            return Err(BadValue(format!("a BidSet names at most {MOST_BIDS} bids, or runs of hours")));
        }
    }
    Ok(if ids.is_empty() { Product::ALL.iter().copied().map(whole_day).collect() } else { ids })
}

/// An mRID for each run of the hours that the bid's own mRID, its span and its blocks all take in.
fn named_by(bid: Element, whole_day: &Mrid) -> Result<Vec<Mrid>, BadValue> {
    match whole_day.product {
        Product::Efc => bid_set::check_children(bid)?,
        Product::Tpo => offer::check_children(bid)?,
    }
    let (id, day) = (identity(bid, whole_day)?, whole_day.day);
    let timed = hours_in_time(bid, day)?;
    if timed.len() == OperatingHour::all(day).count() {
        return Ok(vec![id]);
    }
    let resource = id.resource().ok_or_else(|| BadValue::new("it names hours, and no Resource"))?;
    let runs = OperatingHour::all(day).chunk_by(|hour| timed.contains(hour) && id.covers(hour.hour()));
    let runs = runs.into_iter().filter(|(is_named, _)| *is_named).filter_map(|(_, run)| {
        let (first, last) = run.map(OperatingHour::hour).minmax().into_option()?;
        Some(Mrid { scope: Scope::Hours(resource.clone(), first..=last), ..id.clone() })
    });
    Some(runs.collect_vec()).filter(|ids| !ids.is_empty()).ok_or_else(|| BadValue::new("its times leave it no hour"))
}

fn identity(bid: Element, whole_day: &Mrid) -> Result<Mrid, BadValue> {
    let id = bid.optional_value("mRID")?.unwrap_or_else(|| whole_day.clone());
    if id.day != whole_day.day {
        return Err(BadValue(format!("{id} is not of the tradingDate, {}", whole_day.day)));
    } else if id.product != whole_day.product {
        return Err(BadValue(format!("{id} names another kind of bid")));
    }
    match (id.resource(), bid.optional_value::<ResourceName>("resource")?) {
        (None, Some(resource)) => Ok(id.whole(&resource)),
        (Some(named), Some(resource)) if *named != resource => {
            Err(BadValue(format!("{id} is not a bid for {resource}")))
        }
        _ => Ok(id),
    }
}

fn hours_in_time(bid: Element, day: Day) -> Result<Vec<OperatingHour>, BadValue> {
    let start = boundary(bid, "startTime", day)?.unwrap_or(day.at(0));
    let end = boundary(bid, "endTime", day)?.unwrap_or(day.plus(1).at(0));
    let blocks = offer::BLOCKS.into_iter().chain([BLOCK]).flat_map(|name| bid.all(name));
    let blocks: Vec<_> = blocks.map(|block| span_of_block(block, day)).try_collect()?;
    let is_named = |at| (start..end).contains(&at) && (blocks.is_empty() || blocks.iter().any(|it| it.contains(&at)));
    Ok(OperatingHour::all(day).filter(|hour| is_named(hour.start())).collect())
}
