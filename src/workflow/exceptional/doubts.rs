//! The look at a trader's prices before they are sent.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;
use rust_decimal::Decimal;

use super::{
    judge::{DatedBid, Standards},
    ledger, price_to_beat, sending,
};
use crate::{
    platform::error::Result,
    rules::exceptional::{
        case::Case,
        doubt::{Doubt, Surroundings},
    },
    storage::exceptional::ledgers::Book,
    values::{Day, Hour, ResourceName, Wafp, padded},
    workflow::{action::Tx, caps},
};

pub struct Doubted {
    pub resource: ResourceName,
    pub hour: Hour,
    pub wafp: Wafp,
    pub doubts: Vec<Doubt>,
    /// The highest point of the cap as it stands, and with this price.
    pub cap_before: Option<Decimal>,
    pub cap: Option<Decimal>,
}

type Wafps = BTreeMap<Hour, Wafp>;

/// The prices of one `day`'s bids that look like slips. One that would be refused, or changes nothing, can do no harm.
pub fn find(tx: &mut Tx, day: Day, bids: &[DatedBid]) -> Result<Vec<Doubted>> {
    let standards = Standards::load(tx, bids.iter().map(|it| it.bid.subject()))?;
    let cases = sending::own_cases(tx, day, day)?;
    let before: HashMap<_, Wafps> = cases.iter().map(|case| (&case.resource, Case::wafps(case))).collect();
    let mut after = before.clone();
    for DatedBid { bid, sent_at } in bids {
        let passed = standards.judge(tx.doer(), bid, *sent_at)?.hours.into_iter().filter(|it| it.refusal.is_none());
        after.entry(&bid.resource).or_default().extend(passed.map(|it| (it.hour, it.wafp)));
    }
    let (none, mut found) = (Wafps::new(), Vec::new());
    for resource in bids.iter().map(|it| &it.bid.resource).unique() {
        let book = Book { qse: tx.actor.qse()?, resource, day };
        let (old, new) = (before.get(resource).unwrap_or(&none), after.get(resource).unwrap_or(&none));
        let fip = price_to_beat(tx, book)?.map(|it| padded(it.fip.price.get(), 2));
        let ledger = ledger::own_latest(tx, resource, day)?.map(|version| version.ledger.0);
        let (in_force, hours) = (figures(old.values()), figures(new.values()));
        let doubted = |(&hour, &wafp): (&Hour, &Wafp)| {
            let surroundings = Surroundings {
                hours: &hours,
                resources: &figures(after.values().filter_map(|prices| prices.get(&hour))),
                in_force: &in_force,
                replaced: old.get(&hour).map(|it| padded(it.get(), 2)),
                ledger: ledger.as_ref().and_then(|it| it.account(day, hour).wafp()),
                fip,
            };
            Some((hour, wafp, surroundings.doubts(wafp.get()))).filter(|(.., doubts)| !doubts.is_empty())
        };
        let odd = new.iter().filter(|(hour, wafp)| old.get(hour) != Some(wafp)).filter_map(doubted).collect_vec();
        if odd.is_empty() {
            continue;
        }
        let asked = odd.iter().flat_map(|&(hour, wafp, _)| [(hour, old.get(&hour).copied()), (hour, Some(wafp))]);
        let peaks = caps::peaks_at(tx, book, asked)?.into_iter().tuples();
        found.extend(odd.into_iter().zip(peaks).map(|((hour, wafp, doubts), (cap_before, cap))| Doubted {
            resource: resource.clone(),
            hour,
            wafp,
            doubts,
            cap_before,
            cap,
        }));
    }
    Ok(found)
}

fn figures<'a>(prices: impl Iterator<Item = &'a Wafp>) -> Vec<Decimal> {
    prices.map(|it| padded(it.get(), 2)).collect()
}
