//! Nobody previews a file from the watched folder, so its doubtful prices wait for someone.

use crate::{
    exchange::imports::{Batch, Entry, kinds::daily::Quote},
    platform::error::Result,
    rules::market::{FuelIndex, hold},
    storage::market::fuel_prices::own_prices,
    values::Day,
    workflow::{action::Tx, market::held_prices::Offer},
};

/// Takes them out of the entries, and tells the batch of every price.
pub fn hold_back(tx: &mut Tx, batch: &mut Batch, entries: &mut Vec<Entry<Quote<FuelIndex>>>) -> Result<()> {
    let percent = tx.app.settings.price_leap_percent;
    entries.sort_by_key(|entry| *entry.value.days.start());
    for index in [FuelIndex::Fip, FuelIndex::Fop] {
        let mut known = own_prices(tx.db, index, Day::FIRST..=Day::LAST)?;
        // A history that ends before the stored prices begin has nothing to leap from.
        let first_stored = known.keys().next().copied().unwrap_or(Day::LAST);
        for Entry { value: Quote { days, prices }, .. } in entries.iter_mut() {
            let Some(&(_, price)) = prices.iter().find(|(it, _)| *it == index) else { continue };
            let days = || days.start().through(*days.end());
            let is_held = days().any(|day| hold::is_doubtful(&known, day, price, percent));
            days().for_each(|day| {
                batch.offer(Offer { index, day, price, is_held: is_held && known.get(&day) != Some(&price) })
            });
            if is_held {
                prices.retain(|(it, _)| *it != index);
            } else {
                known.extend(days().filter(|day| *day >= first_stored).map(|day| (day, price)));
            }
        }
    }
    for held in entries.extract_if(.., |entry| entry.value.prices.is_empty()) {
        batch.skip(held.row, format_args!("{} is held for an administrator", held.subject));
    }
    Ok(())
}
