//! A `ThreePartOffer`, read from its blocks and written as them.

use std::{collections::BTreeMap, ops::Range};

use chrono::TimeDelta;
use itertools::Itertools;

use super::{
    bid_set::{IN_ANY_BID, MOST_HOURS, boundary, span_of_block},
    values::{Price, Share},
    xml::{Element, Writer},
};
use crate::{
    rules::{
        caps::offer::{OfferPoint, Tender},
        costs::verifiable::OfferMix,
        rulebook::standard_om::Starts,
    },
    values::{BadValue, Cost, Day, Hour, Instant, Line, OperatingHour, ResourceName, hours_ending},
};

const CURVE_MIX: &str = "EocFipFop";
const STARTUP_MIX: &str = "SuMeFipFop";
const STARTUP: &str = "StartupCost";
const MINIMUM_ENERGY: &str = "MinimumEnergy";
const CURVE: &str = "EnergyOfferCurve";
/// In the schema's order.
pub const BLOCKS: [&str; 5] = [CURVE_MIX, STARTUP_MIX, STARTUP, MINIMUM_ENERGY, CURVE];

/// As much of one offer as could be read, and what is wrong with the rest.
#[derive(Default)]
pub struct Tpo {
    pub external_id: Option<Line>,
    pub resource: Option<ResourceName>,
    pub tenders: BTreeMap<Hour, Tender>,
    pub flaws: Vec<BadValue>,
}

pub fn check_children(offer: Element) -> Result<(), BadValue> {
    offer.only(&[IN_ANY_BID, &["combinedCycle"], &BLOCKS].concat())
}

impl Tpo {
    pub fn read(offer: Element, day: Day) -> Self {
        let mut tpo = Self::default();
        tpo.note(check_children(offer));
        tpo.external_id = tpo.note(offer.optional_value("externalId")).flatten();
        tpo.resource = tpo.note(offer.value("resource"));
        let start = tpo.note(boundary(offer, "startTime", day)).flatten().unwrap_or(day.at(0));
        let end = tpo.note(boundary(offer, "endTime", day)).flatten().unwrap_or(day.plus(1).at(0));
        for name in BLOCKS {
            if offer.all(name).count() > MOST_HOURS {
                tpo.flaws.push(BadValue(format!("a ThreePartOffer holds at most {MOST_HOURS} {name} blocks")));
            }
            let mut taken = Vec::new();
            for (number, block) in (1..=MOST_HOURS).zip(offer.all(name)) {
                let added = tpo.add(block, day, start..end, &mut taken);
                tpo.note(added.map_err(|flaw| BadValue(format!("{name} {number}: {flaw}"))));
            }
        }
        if tpo.tenders.is_empty() && tpo.flaws.is_empty() {
            tpo.flaws.push(BadValue(format!("a ThreePartOffer holds at least one of {}", BLOCKS.join(", "))));
        }
        tpo
    }

    fn note<T>(&mut self, read: Result<T, BadValue>) -> Option<T> {
        read.map_err(|flaw| self.flaws.push(flaw)).ok()
    }

    /// `taken` are the hours that earlier blocks of its name have.
    fn add(&mut self, block: Element, day: Day, offer: Range<Instant>, taken: &mut Vec<Hour>) -> Result<(), BadValue> {
        let span = span_of_block(block, day)?;
        if span.start < offer.start || span.end > offer.end {
            return Err(BadValue::new("it reaches outside the startTime and endTime of its ThreePartOffer"));
        }
        let hours = OperatingHour::all(day).filter(|it| span.contains(&it.start())).map(OperatingHour::hour);
        let (twice, hours): (Vec<_>, Vec<_>) = hours.partition(|hour| taken.contains(hour));
        if !twice.is_empty() {
            return Err(BadValue(format!("it overlaps an earlier block in {}", hours_ending(day, twice))));
        }
        let part = part_of(block)?;
        for hour in hours {
            let tender = self.tenders.entry(hour).or_default();
            *tender = part.over(tender);
            taken.push(hour);
        }
        Ok(())
    }
}

fn part_of(block: Element) -> Result<Tender, BadValue> {
    let (only, none) = (|known: &[&str]| block.only(&[&["startTime", "endTime"], known].concat()), Tender::default());
    let mix = || {
        only(&["fipPercent", "fopPercent"])?;
        let (Share(gas_percent), Share(oil_percent)) = (block.value("fipPercent")?, block.value("fopPercent")?);
        Ok::<_, BadValue>(Some(OfferMix { gas_percent, oil_percent }))
    };
    Ok(match block.name() {
        CURVE_MIX => Tender { mix: mix()?, ..none },
        STARTUP_MIX => Tender { startup_mix: mix()?, ..none },
        STARTUP => {
            only(&["hot", "intermediate", "cold"])?;
            let (Price(hot), Price(intermediate), Price(cold)) =
                (block.value("hot")?, block.value("intermediate")?, block.value("cold")?);
            Tender { startup: Some(Starts { hot, intermediate, cold }), ..none }
        }
        MINIMUM_ENERGY => {
            only(&["cost"])?;
            Tender { minimum_energy: Some(block.value("cost").map(|Price(price)| price)?), ..none }
        }
        _ => {
            only(&["curveStyle", "CurveData", "incExcFlag", "reason", "reasonText", "multiHourBlock"])?;
            let point = |(data, number): (Element, usize)| {
                let read = || {
                    data.only(&["xvalue", "y1value"])?;
                    Ok(OfferPoint { mw: data.value("xvalue")?, price: data.value("y1value").map(|Price(it)| it)? })
                };
                read().map_err(|flaw: BadValue| BadValue(format!("CurveData {number}: {flaw}")))
            };
            // Enough for the rules to refuse a long curve in their own words, and no more to copy to each hour.
            Tender { curve: Some(block.all("CurveData").zip(1..=100).map(point).try_collect()?), ..none }
        }
    })
}

/// The offers in force, in the order of the day.
pub type Hourly = [(OperatingHour, Tender)];

pub fn span(hours: &Hourly) -> Option<Range<Instant>> {
    Some(hours.first()?.0.start()..hours.last()?.0.start() + TimeDelta::hours(1))
}

pub fn write(xml: &mut Writer, hours: &Hourly) {
    let mix = |xml: &mut Writer, it: &OfferMix| {
        xml.leaf("fipPercent", it.gas_percent);
        xml.leaf("fopPercent", it.oil_percent);
    };
    blocks(xml, CURVE_MIX, hours, |it| it.mix.as_ref(), mix);
    blocks(xml, STARTUP_MIX, hours, |it| it.startup_mix.as_ref(), mix);
    let starts = |xml: &mut Writer, it: &Starts<Cost>| {
        ["hot", "intermediate", "cold"].into_iter().zip(it.each()).for_each(|(name, price)| xml.leaf(name, price));
    };
    blocks(xml, STARTUP, hours, |it| it.startup.as_ref(), starts);
    blocks(xml, MINIMUM_ENERGY, hours, |it| it.minimum_energy.as_ref(), |xml, price| xml.leaf("cost", price));
    let curve = |xml: &mut Writer, points: &Vec<OfferPoint>| {
        for point in points {
            xml.nest("CurveData", |xml| {
                xml.leaf("xvalue", point.mw);
                xml.leaf("y1value", point.price);
            });
        }
    };
    blocks(xml, CURVE, hours, |it| it.curve.as_ref(), curve);
}

/// A block for each run of neighbouring hours in which the `part` is the same.
fn blocks<T: PartialEq>(
    xml: &mut Writer,
    name: &str,
    hours: &Hourly,
    part: fn(&Tender) -> Option<&T>,
    content: impl Fn(&mut Writer, &T),
) {
    for run in hours.chunk_by(|a, b| a.0.start() + TimeDelta::hours(1) == b.0.start() && part(&a.1) == part(&b.1)) {
        let Some((span, part)) = span(run).zip(run.first().and_then(|it| part(&it.1))) else { continue };
        xml.nest(name, |xml| {
            xml.leaf("startTime", span.start);
            xml.leaf("endTime", span.end);
            content(xml, part);
        });
    }
}
