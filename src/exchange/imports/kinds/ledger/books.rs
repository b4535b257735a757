//! The ledgers that a file is being entered in.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::deal::{Deal, Share, Spread, When};
use crate::{
    rules::exceptional::ledger::{Allocation, Ledger, MOST_LINES, Purchase, spread},
    values::{BadValue, Day, ResourceName, Volume},
};

#[derive(Clone, Default)]
pub struct Books(BTreeMap<Day, BTreeMap<ResourceName, Ledger>>);

impl Books {
    pub fn get(&self, resource: &ResourceName, day: Day) -> Option<&Ledger> {
        self.0.get(&day)?.get(resource)
    }

    pub fn open(&mut self, resource: &ResourceName, day: Day) -> &mut Ledger {
        self.0.entry(day).or_default().entry(resource.clone()).or_default()
    }

    pub fn into_all(self) -> impl Iterator<Item = (ResourceName, Day, Ledger)> {
        self.0.into_iter().flat_map(|(day, all)| all.into_iter().map(move |(resource, ledger)| (resource, day, ledger)))
    }

    /// A day's ledger of one Resource, or of all.
    pub fn of(&self, resource: Option<&ResourceName>, day: Day) -> Vec<(&ResourceName, &Ledger)> {
        let Some(all) = self.0.get(&day) else { return Vec::new() };
        resource.map_or_else(|| all.iter().collect(), |only| all.get_key_value(only).into_iter().collect())
    }

    /// In proportion to the burn. Empty if there is none.
    pub fn shares(&self, deal: &Deal) -> Result<Vec<Share>, BadValue> {
        let mut burns = Vec::new();
        for day in deal.when.days() {
            let hours = deal.when.hours_on(day);
            for (resource, ledger) in self.of(deal.resource.as_ref(), day) {
                let burned = ledger.burn.iter().filter(|it| !it.mmbtu.get().is_zero() && hours.contains(&it.hour));
                burns.extend(burned.sorted_by_key(|it| it.hour).map(|burn| ((resource, day), burn)));
            }
        }
        if burns.is_empty() {
            return Ok(Vec::new());
        }
        let parts = spread(deal.volume, &burns.iter().map(|(_, burn)| burn.mmbtu).collect_vec())?;
        let books = burns.into_iter().zip(parts).chunk_by(|((book, _), _)| *book);
        let shares = books.into_iter().map(|((resource, day), parts)| Share {
            resource: resource.clone(),
            day,
            allocations: parts.map(|((_, burn), mmbtu)| Allocation { hour: burn.hour, mmbtu }).collect(),
        });
        Ok(shares.collect())
    }

    /// The trade's terms take the place of any that the ledger has for it.
    pub fn give(&mut self, trade: &Purchase, share: &Share) -> Result<(), BadValue> {
        let (purchases, key) = (&mut self.open(&share.resource, share.day).purchases, trade.key());
        let place = purchases.iter().position(|it| it.key() == key);
        let mut allocations = place.map(|place| purchases.remove(place).allocations).unwrap_or_default();
        for new in &share.allocations {
            match allocations.iter_mut().find(|it| it.hour == new.hour) {
                Some(earlier) => earlier.mmbtu = Volume::try_from(earlier.mmbtu.get() + new.mmbtu.get())?,
                None => allocations.push(*new),
            }
        }
        if purchases.len() >= MOST_LINES {
            return Err(BadValue(format!("a ledger takes at most {MOST_LINES} purchases")));
        }
        purchases.insert(place.unwrap_or(purchases.len()), Purchase { allocations, ..trade.clone() });
        Ok(())
    }

    /// Takes a trade out of those hours, and out of each ledger where it then has none.
    pub fn take_back(&mut self, key: &str, resource: Option<&ResourceName>, when: &When) {
        for day in when.days() {
            let (hours, Some(all)) = (when.hours_on(day), self.0.get_mut(&day)) else { continue };
            let take = |ledger: &mut Ledger| {
                ledger.purchases.retain_mut(|purchase| {
                    let is_other = purchase.key() != key;
                    purchase.allocations.retain(|it| is_other || !hours.contains(&it.hour));
                    is_other || !purchase.allocations.is_empty()
                });
            };
            match resource {
                Some(only) => all.get_mut(only).into_iter().for_each(take),
                None => all.values_mut().for_each(take),
            }
        }
    }

    /// Whether the ledgers have of this deal just what it last gave them.
    pub fn bear_out(&self, Spread { deal, shares }: &Spread) -> bool {
        let key = deal.trade.key();
        deal.when.days().all(|day| {
            let hours = deal.when.hours_on(day);
            self.of(deal.resource.as_ref(), day).into_iter().all(|(resource, ledger)| {
                let held = ledger.purchases.iter().find(|it| it.key() == key);
                let within = held.iter().flat_map(|it| &it.allocations).filter(|it| hours.contains(&it.hour));
                match shares.iter().find(|it| (&it.resource, it.day) == (resource, day)) {
                    Some(share) => {
                        held.is_some_and(|it| it.has_terms_of(&deal.trade))
                            && within.sorted_by_key(|it| it.hour).eq(&share.allocations)
                    }
                    None => within.count() == 0,
                }
            })
        })
    }
}
