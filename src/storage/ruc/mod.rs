//! Commitments, and the terms that a Resource is settled on.

use std::ops::RangeInclusive;

use super::{
    db::{Among, Db},
    market::facts::{self, Fact},
};
use crate::{
    platform::error::Result,
    rules::{
        market::terms::SettlementTerms,
        ruc::{commitment::Commitments, starts::Timeline},
    },
    values::{Day, OperatingHour, ResourceName},
};

const LONGEST_BLOCK_DAYS: u16 = 1024;

impl Fact for Commitments {
    const KIND: &str = "commitments";
}

impl Fact for SettlementTerms {
    const KIND: &str = "settlement_terms";
}

/// The Resources' committed hours on `day`, and on the days around it as far as a block may reach.
pub fn timeline(db: &mut Db, resources: &[ResourceName], day: Day) -> Result<Timeline> {
    let mut reach = 1;
    loop {
        let (first, last) = (day.minus(reach), day.plus(reach));
        let timeline = timeline_of(db, resources, first..=last)?;
        let is_full = |day| timeline.on(day).count() >= OperatingHour::all(day).count();
        if reach >= LONGEST_BLOCK_DAYS || !(is_full(first) || is_full(last)) {
            return Ok(timeline);
        }
        reach *= 4;
    }
}

pub fn timeline_of(db: &mut Db, resources: &[ResourceName], days: RangeInclusive<Day>) -> Result<Timeline> {
    let all = facts::among::<Commitments>(db, Among::Only(resources), days)?;
    Ok(Timeline::of(all.iter().flat_map(|(name, days)| days.iter().map(move |(day, it)| (name, *day, &it.fact)))))
}
