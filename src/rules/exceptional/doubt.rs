//! Prices that look like a slip of the hand. The Protocol refuses none of them, so a person is asked.

use std::fmt;

use itertools::Itertools;
use rust_decimal::{Decimal, dec};

/// How many times greater or less than its neighbours a price must be.
const TIMES_NEIGHBOURS: Decimal = dec!(3);
/// Every price that passes is above FIP, so this catches any that has lost its decimal point.
const TIMES_FIP: Decimal = dec!(10);
/// A price is near another when neither is over this many times the other.
const NEAR_LEDGER: Decimal = dec!(1.1);
const NEAR_PRICE_IN_FORCE: Decimal = dec!(2);

/// What a price is far from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Doubt {
    Ledger(Decimal),
    OtherHours(Decimal),
    OtherResources(Decimal),
    Replaced(Decimal),
    Fip(Decimal),
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Ledger(it) => write!(f, "Your ledger gives ${it}."),
            Self::OtherHours(it) => write!(f, "The other hours are about ${it}."),
            Self::OtherResources(it) => write!(f, "Your other Resources are about ${it}."),
            Self::Replaced(it) => write!(f, "It replaces ${it}."),
            Self::Fip(it) => write!(f, "FIP is only ${it}."),
        }
    }
}

/// What one hour's price is held against.
#[derive(Default)]
pub struct Surroundings<'a> {
    /// The Resource's prices of the day as they would stand, this one too.
    pub hours: &'a [Decimal],
    /// The same for every Resource, in this hour.
    pub resources: &'a [Decimal],
    /// The Resource's prices of the day as they stand now.
    pub in_force: &'a [Decimal],
    pub replaced: Option<Decimal>,
    pub ledger: Option<Decimal>,
    pub fip: Option<Decimal>,
}

impl Surroundings<'_> {
    pub fn doubts(&self, price: Decimal) -> Vec<Doubt> {
        let is_near = |other: Decimal, times: Decimal| price <= other.saturating_mul(times) && other <= price * times;
        let is_far = |other: &Decimal| price >= other * TIMES_NEIGHBOURS || *other >= price * TIMES_NEIGHBOURS;
        let ledger = self.ledger.filter(|&it| !is_near(it, NEAR_LEDGER));
        // In a storm FIP lags far behind. The trader has said so once, or the trades do.
        let is_borne_out = self.ledger != ledger || self.in_force.iter().any(|&it| is_near(it, NEAR_PRICE_IN_FORCE));
        let neighbours = middle(self.hours).filter(is_far).map(Doubt::OtherHours);
        let neighbours = neighbours.or(middle(self.resources).filter(is_far).map(Doubt::OtherResources));
        // Only upward, so that mending a slip takes one click.
        let replaced = self.replaced.filter(|it| price >= it * TIMES_NEIGHBOURS).map(Doubt::Replaced);
        let fip = self.fip.filter(|it| !is_borne_out && *it > Decimal::ZERO && price >= it * TIMES_FIP);
        [ledger.map(Doubt::Ledger), neighbours.or(replaced), fip.map(Doubt::Fip)].into_iter().flatten().collect()
    }
}

/// The median, or the lower of two: a price that is too high does the harm.
fn middle(prices: &[Decimal]) -> Option<Decimal> {
    prices.iter().sorted().nth(prices.len().checked_sub(1)? / 2).copied()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_odd_price_is_doubted() {
        let hours = [dec!(14), dec!(140), dec!(42), dec!(14), dec!(41.99), dec!(14)];
        let around = Surroundings { hours: &hours, ..Surroundings::default() };
        assert_eq!(hours.map(|it| around.doubts(it).len()), [0, 1, 1, 0, 0, 0]);
    }

    #[test]
    fn a_price_far_above_fip_is_doubted_until_something_bears_it_out() {
        let alone = || Surroundings { fip: Some(dec!(3)), ..Surroundings::default() };
        assert_eq!([dec!(29.99), dec!(30)].map(|it| alone().doubts(it)), [vec![], vec![Doubt::Fip(dec!(3))]]);
        assert_eq!(Surroundings { ledger: Some(dec!(41)), ..alone() }.doubts(dec!(40)), []);
        assert_eq!(Surroundings { in_force: &[dec!(35)], ..alone() }.doubts(dec!(40)), []);
    }
}
