//! How much of an Agreement's limits ERCOT has used, zonal Protocol 6.7.8(3).

use rust_decimal::Decimal;

use super::agreement::Limits;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Usage {
    pub hours: usize,
    pub starts: usize,
    /// Metered in the instructed hours.
    pub mwh: Decimal,
    /// The instructed intervals that have no reading yet, at the contract capacity.
    pub unmetered_mwh: Decimal,
}

/// One limit, and its use.
#[derive(Debug, Clone, Copy)]
pub struct Gauge {
    pub name: &'static str,
    pub used: Decimal,
    /// With what may still come of the hours that are instructed.
    pub at_most: Decimal,
    pub limit: Option<Decimal>,
}

impl Gauge {
    pub fn left(&self) -> Option<Decimal> {
        self.limit.map(|limit| (limit - self.used).normalize())
    }

    pub fn is_passed(&self) -> bool {
        self.limit.is_some_and(|limit| self.used > limit)
    }

    /// From within a tenth of the limit.
    pub fn caution(&self) -> Option<&'static str> {
        match self.limit? {
            _ if self.is_passed() => Some("Over the limit"),
            limit if self.used == limit => Some("At the limit"),
            limit => (self.at_most * Decimal::TEN >= limit * Decimal::from(9)).then_some("Near the limit"),
        }
    }
}

impl Usage {
    pub fn gauges(self, limits: Limits) -> [Gauge; 3] {
        let count = |name, used: usize, limit: Option<u32>| Gauge {
            name,
            used: used.into(),
            at_most: used.into(),
            limit: limit.map(Decimal::from),
        };
        let mwh = Gauge {
            name: "MWh",
            used: self.mwh.normalize(),
            at_most: (self.mwh + self.unmetered_mwh).normalize(),
            limit: limits.mwh.map(|it| it.get().normalize()),
        };
        [count("Hours", self.hours, limits.hours), mwh, count("Starts", self.starts, limits.starts)]
    }

    /// Of each limit that an instruction, which takes the use from `before` to this, passes or passes further.
    pub fn warnings(self, before: Self, limits: Limits) -> Vec<String> {
        let warning = |(Gauge { name, used, at_most, limit }, before): (Gauge, Gauge)| {
            let limit = limit.filter(|limit| at_most > *limit && at_most > before.at_most)?;
            let reach = if at_most == used { "would reach" } else { "could reach, at the contract capacity," };
            Some(format!("{name} under the RMR Agreement {reach} {at_most}. Its limit is {limit}."))
        };
        self.gauges(limits).into_iter().zip(before.gauges(limits)).filter_map(warning).collect()
    }
}
