//! A ledger beside the one that it takes the place of.

use itertools::Itertools;

use crate::{
    rules::exceptional::ledger::{Ledger, Purchase},
    values::{Day, hours_ending},
};

/// "trade T-1 from Example Gas, 500 MMBtu at $14.00"
pub fn named(trade: &Purchase) -> String {
    format!("trade {} from {}, {} MMBtu at ${}", trade.trade_id, trade.supplier, trade.mmbtu, trade.price)
}

/// All that `old` says and `new` does not.
pub fn removed(day: Day, old: &Ledger, new: &Ledger) -> Vec<String> {
    let mut removed = Vec::new();
    for before in &old.purchases {
        let key = before.key();
        let Some(after) = new.purchases.iter().find(|it| it.key() == key) else {
            removed.push(format!("the purchase of {}", named(before)));
            continue;
        };
        if !after.has_terms_of(before) {
            removed.push(format!("the earlier terms of {}", named(before)));
        }
        let hours = before.allocations.iter().map(|it| it.hour);
        let lost = hours.filter(|hour| after.allocations.iter().all(|it| it.hour != *hour)).collect_vec();
        removed
            .extend((!lost.is_empty()).then(|| format!("trade {}, from {}", before.trade_id, hours_ending(day, lost))));
    }
    let differing = old.burn.iter().filter(|before| !new.burn.contains(before)).map(|it| it.hour);
    let (replaced, lost): (Vec<_>, Vec<_>) = differing.partition(|hour| new.burn.iter().any(|it| it.hour == *hour));
    for (what, hours) in [("burn", lost), ("earlier figures for the burn", replaced)] {
        removed.extend((!hours.is_empty()).then(|| format!("the {what} of {}", hours_ending(day, hours))));
    }
    let fees = old.fixed_costs.iter().filter(|it| !new.fixed_costs.contains(it));
    removed.extend(fees.map(|it| format!("the fixed cost “{}”, ${}", it.description, it.amount)));
    removed
}

/// Puts what both have in `old`'s order, so that the same file again changes nothing.
pub fn keep_order(old: &Ledger, new: &mut Ledger) {
    fn like<T, K: PartialEq>(old: &[T], new: &mut [T], key: impl Fn(&T) -> K) {
        let keys = old.iter().map(&key).collect_vec();
        new.sort_by_cached_key(|it| keys.iter().position(|known| *known == key(it)).unwrap_or(keys.len()));
    }
    like(&old.burn, &mut new.burn, |it| it.hour);
    like(&old.fixed_costs, &mut new.fixed_costs, Clone::clone);
    like(&old.purchases, &mut new.purchases, Purchase::key);
    for after in &mut new.purchases {
        let before = old.purchases.iter().find(|it| it.trade_id == after.trade_id && it.supplier == after.supplier);
        like(before.map_or(&[], |it| &it.allocations), &mut after.allocations, |it| it.hour);
    }
}
