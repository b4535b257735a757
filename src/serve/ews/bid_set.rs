//! Reading a `BidSet`: blocks of time become Operating Hours.

use std::{collections::BTreeMap, ops::Range};

use chrono::TimeDelta;
use itertools::Itertools;

use super::{
    mrid::Product,
    offer::Tpo,
    values::{Date, Price, Time},
    xml::{self, EWS, Element},
};
use crate::{
    platform::error::{At, Error, Fault, Result},
    values::{BadValue, Day, Hour, Instant, Line, OperatingHour, ResourceName, Wafp, hours_ending},
    workflow::exceptional::submit::{Bid, BidHour, WholeBid},
};

pub const MOST_BIDS: usize = 2000;
/// The hours of the longest day: as many blocks as a bid needs, and as many bids as a Resource does.
pub const MOST_HOURS: usize = 25;
/// ERCOT rounds a time that is off the hour. We do so only this far, where there is no doubt which hours are meant.
const SLACK: TimeDelta = TimeDelta::minutes(1);

pub const BLOCK: &str = "WeightedAvgFuelPrice";
/// With those that only a reply has use for, so that what `get` returns can be edited and sent back.
pub const IN_ANY_BID: &[&str] =
    &["startTime", "endTime", "expirationTime", "mRID", "externalId", "marketType", "status", "error", "resource"];

pub fn check_children(bid: Element) -> Result<(), BadValue> {
    bid.only(&[IN_ANY_BID, &[BLOCK]].concat())
}

pub struct BidSet {
    pub day: Day,
    pub bids: Vec<Efc>,
    pub offers: Vec<Tpo>,
    /// How the two kinds follow each other.
    pub order: Vec<Product>,
}

/// As much of one `EFC` as could be read, and what is wrong with the rest.
#[derive(Default)]
pub struct Efc {
    pub external_id: Option<Line>,
    pub resource: Option<ResourceName>,
    pub prices: BTreeMap<Hour, Wafp>,
    pub flaws: Vec<BadValue>,
}

impl BidSet {
    pub fn read(set: Element) -> Result<Self, BadValue> {
        let day = trading_date(set)?;
        let order = bids_of(set).map(|(product, _)| product).collect_vec();
        if !(1..=MOST_BIDS).contains(&order.len()) {
            return Err(BadValue(format!("a BidSet holds from 1 to {MOST_BIDS} EFC bids and ThreePartOffers")));
        }
        let bids = set.all("EFC").map(|bid| Efc::read(bid, day)).collect_vec();
        let offers = set.all("ThreePartOffer").map(|offer| Tpo::read(offer, day)).collect_vec();
        // Each change to a case reads all those before it, while every other writer waits.
        let counts = bids.iter().filter_map(|bid| bid.resource.as_ref()).counts();
        let counts = counts.into_iter().chain(offers.iter().filter_map(|it| it.resource.as_ref()).counts());
        if let Some(resource) = counts.filter(|&(_, count)| count > MOST_HOURS).map(|(it, _)| it).min() {
            return Err(BadValue(format!("{resource} has more than {MOST_HOURS} bids in one BidSet")));
        }
        Ok(Self { day, bids, offers, order })
    }
}

impl Efc {
    fn read(bid: Element, day: Day) -> Self {
        let mut efc = Self::default();
        efc.note(check_children(bid));
        efc.external_id = efc.note(bid.optional_value("externalId")).flatten();
        efc.resource = efc.note(bid.value("resource"));
        let start = efc.note(boundary(bid, "startTime", day)).flatten().unwrap_or(day.at(0));
        let end = efc.note(boundary(bid, "endTime", day)).flatten().unwrap_or(day.plus(1).at(0));
        if !(1..=MOST_HOURS).contains(&bid.all(BLOCK).count()) {
            efc.flaws.push(BadValue(format!("an EFC holds from 1 to {MOST_HOURS} {BLOCK} blocks")));
        }
        for (number, block) in (1..=MOST_HOURS).zip(bid.all(BLOCK)) {
            let added = efc.add(block, day, start..end);
            efc.note(added.map_err(|flaw| BadValue(format!("{BLOCK} {number}: {flaw}"))));
        }
        efc
    }

    fn note<T>(&mut self, read: Result<T, BadValue>) -> Option<T> {
        read.map_err(|flaw| self.flaws.push(flaw)).ok()
    }

    fn add(&mut self, block: Element, day: Day, bid: Range<Instant>) -> Result<(), BadValue> {
        let span = span_of_block(block, day)?;
        if span.start < bid.start || span.end > bid.end {
            return Err(BadValue::new("it reaches outside the startTime and endTime of its EFC"));
        }
        let Price(wafp) = block.value("price")?;
        let hours = OperatingHour::all(day).filter(|it| span.contains(&it.start()));
        let (taken, free): (Vec<_>, Vec<_>) =
            hours.map(OperatingHour::hour).partition(|it| self.prices.contains_key(it));
        self.prices.extend(free.into_iter().map(|hour| (hour, wafp)));
        if taken.is_empty() {
            return Ok(());
        }
        Err(BadValue(format!("it overlaps an earlier block in {}", hours_ending(day, taken))))
    }

    /// What the workflow takes. A bid that names no Resource has no place on a receipt.
    pub fn whole(&self, operating_day: Day) -> Option<WholeBid> {
        let hours = self.prices.iter().map(|(&hour, &wafp)| BidHour { hour, wafp }).collect();
        let bid = Bid { resource: self.resource.clone()?, operating_day, hours };
        Some(WholeBid { bid, flaw: self.flaws.first().cloned(), sent_at: None })
    }
}

/// Also refuses a `BidSet` that holds anything but its header and the bids that are served here.
pub fn trading_date(set: Element) -> Result<Day, BadValue> {
    set.only(&["tradingDate", "status", "mode", "submitTime", "EFC", "ThreePartOffer"])?;
    set.value("tradingDate").map(|Date(day)| day)
}

/// Once [`trading_date`] has passed the set.
pub fn bids_of(set: Element<'_>) -> impl Iterator<Item = (Product, Element<'_>)> {
    set.children().filter_map(|bid| Some((Product::of_element(bid.name())?, bid)))
}

pub fn span_of_block(block: Element, day: Day) -> Result<Range<Instant>, BadValue> {
    match (boundary(block, "startTime", day)?, boundary(block, "endTime", day)?) {
        (Some(start), Some(end)) if start < end => Ok(start..end),
        (Some(_), Some(_)) => Err(BadValue::new("its endTime is not after its startTime")),
        _ => Err(BadValue::new("it needs a startTime and an endTime")),
    }
}

/// The start or end of an hour of `day`, which the child `name` must give.
pub fn boundary(parent: Element, name: &str, day: Day) -> Result<Option<Instant>, BadValue> {
    let Some(Time(at)) = parent.optional_value(name)? else { return Ok(None) };
    let (first, last) = (day.at(0), day.plus(1).at(0));
    let mut boundaries = OperatingHour::all(day).map(OperatingHour::start).chain([last]);
    match boundaries.find(|&it| (it - SLACK..=it + SLACK).contains(&at)) {
        None if (first..last).contains(&at) => Err(BadValue(format!("{name}: {at} is not on the hour"))),
        None => Err(BadValue(format!("{name}: {at} is outside the tradingDate, {day}"))),
        boundary => Ok(boundary),
    }
}

/// The bids of a bare `BidSet` file. A person is at hand to mend it, so any flaw refuses the file.
/// Those of an offer do so when it is taken.
pub fn read_file(bytes: &[u8]) -> Result<(Day, Vec<WholeBid>, Vec<Tpo>)> {
    let text = xml::decode(bytes).at("file")?;
    let document = xml::parse(&text).at("file")?;
    let BidSet { day, bids, offers, .. } = Element::root(&document, EWS, "BidSet").and_then(BidSet::read).at("file")?;
    let flaws = bids.iter().zip(1..).flat_map(|(bid, number)| {
        bid.flaws.iter().map(move |flaw| Fault::new("file", format_args!("EFC {number}: {flaw}")))
    });
    match flaws.take(50).collect_vec() {
        faults if faults.is_empty() => Ok((day, bids.iter().filter_map(|bid| bid.whole(day)).collect(), offers)),
        faults => Err(Error::Invalid(faults)),
    }
}
