//! Rolling availability, Protocol 6.6.6.1 and zonal 6.8.3.1(11).

use std::collections::BTreeMap;

use chrono::TimeDelta;
use rust_decimal::Decimal;

use super::{
    agreement::Agreement,
    records::{Availability, CapacityTest},
};
use crate::values::{Day, Instant, Megawatts, OperatingHour, rounded};

/// Few enough that sums and differences of shares are exact.
const SHARE_DECIMALS: u32 = 20;

pub fn tested_on(tests: &BTreeMap<Day, CapacityTest>, day: Day) -> Option<Megawatts> {
    tests.range(..=day).next_back().map(|(_, it)| it.mw)
}

/// The start of each hour that fell short under one Agreement, with the hours lost up to and including it.
pub struct Shortfalls(Vec<(Instant, Decimal)>);

impl Shortfalls {
    pub fn new(
        (from, agreement): (Day, &Agreement),
        reports: &BTreeMap<Day, Availability>,
        tests: &BTreeMap<Day, CapacityTest>,
    ) -> Self {
        let (mut lost, mut all) = (Decimal::ZERO, Vec::new());
        for (&day, report) in reports.range(from..=agreement.through) {
            // A failed test already costs the capacity factor, and is not counted a second time here.
            let full = tested_on(tests, day).map_or(agreement.capacity_mw, |mw| mw.min(agreement.capacity_mw));
            if report.hours.iter().all(|it| it.mw >= full) {
                continue;
            }
            for hour in OperatingHour::all(day) {
                if let Some(short) = report.hours.iter().find(|it| it.hour == hour.hour() && it.mw < full) {
                    lost += rounded((full.get() - short.mw.get()) / full.get(), SHARE_DECIMALS);
                    all.push((hour.start(), lost));
                }
            }
        }
        Self(all)
    }

    /// The hours lost in the `window` that ends with this one.
    pub fn lost(&self, hour: OperatingHour, window: u16) -> Decimal {
        let by = |at: Instant| {
            let last = self.0.partition_point(|(start, _)| *start <= at).checked_sub(1);
            last.and_then(|index| self.0.get(index)).map_or(Decimal::ZERO, |(_, lost)| *lost)
        };
        (by(hour.start()) - by(hour.start() - TimeDelta::hours(window.into()))).normalize()
    }
}
