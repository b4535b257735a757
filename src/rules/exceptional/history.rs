//! Which price stands, after all that has happened to an hour.
//!
//! In house, a price is recorded with when it went to ERCOT, and takes its place by that time. One that is still to
//! send lies over the last that was sent, which is what ERCOT has.

use super::case::{Change, Price, PriceChange, Prices};
use crate::values::{Hour, Instant, Wafp};

/// The prices that stand after `changes`, given in the order they were recorded.
pub fn prices_in_force<'a>(changes: impl IntoIterator<Item = &'a PriceChange>) -> Prices {
    prices_after(Prices::new(), &timeline(changes))
}

/// For `changes` that happened in this order, and after all that made the `prices`.
pub fn prices_after(prices: Prices, changes: &[&PriceChange]) -> Prices {
    let (mut sent, mut entered): (Prices, Prices) = prices.into_iter().partition(|(_, price)| price.is_sent);
    for &it in changes {
        let PriceChange { hour, change, wafp, receipt, .. } = *it;
        let (at, is_sent) = (it.counts_from(), it.sent_at.is_some());
        match change {
            Change::Accepted => {
                entered.remove(&hour);
                // At ERCOT the same price again changes nothing, and restarts no clock.
                if sent.get(&hour).is_none_or(|price| price.wafp != wafp || price.suspended) {
                    let layer = if is_sent { &mut sent } else { &mut entered };
                    layer
                        .insert(hour, Price { wafp, submitted_at: at, is_sent, suspended: false, turn: (at, receipt) });
                }
            }
            Change::Repeated => {
                entered.entry(hour).and_modify(|price| price.turn = (at, receipt));
            }
            Change::Withdrawn => {
                sent.remove(&hour);
                entered.remove(&hour);
            }
            Change::Suspended | Change::Reinstated => {
                let both = sent.get_mut(&hour).into_iter().chain(entered.get_mut(&hour));
                both.filter(|it| it.wafp == wafp).for_each(|it| it.suspended = change == Change::Suspended);
            }
            Change::Struck => {}
        }
    }
    sent.append(&mut entered);
    sent
}

/// Whether that very sending is on record, and no other price has been put in its place.
pub fn is_recorded(changes: &[PriceChange], hour: Hour, wafp: Wafp, sent_at: Instant) -> bool {
    let is_then = |it: &&PriceChange| (it.hour, it.change, it.sent_at) == (hour, Change::Accepted, Some(sent_at));
    timeline(changes.iter().filter(|it| it.hour == hour)).into_iter().rfind(is_then).is_some_and(|it| it.wafp == wafp)
}

/// In the order they happened, without what was struck out. Of one instant, the later record comes later.
fn timeline<'a>(changes: impl IntoIterator<Item = &'a PriceChange>) -> Vec<&'a PriceChange> {
    let mut line = Vec::<&PriceChange>::new();
    for next in changes {
        match (next.change, next.sent_at) {
            (Change::Struck, _) => {
                let Some(price) = prices_after(Prices::new(), &line).remove(&next.hour) else { continue };
                let struck = (next.hour, Change::Accepted, price.wafp, price.is_sent);
                line.retain(|it| {
                    (it.hour, it.change, it.wafp, it.sent_at.is_some()) != struck
                        || it.counts_from() < price.submitted_at
                });
            }
            (_, Some(at)) => {
                line.insert(line.iter().rposition(|it| it.counts_from() <= at).map_or(0, |it| it + 1), next)
            }
            (_, None) => line.push(next),
        }
    }
    line
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::values::p;

    fn at(time: &str) -> Instant {
        p(&format!("2026-01-15T{time}:00-06:00"))
    }

    fn entered(change: Change, wafp: &str, time: &str) -> PriceChange {
        PriceChange::new(p("20"), change, p(wafp), at(time))
    }

    fn sent(wafp: &str, time: &str) -> PriceChange {
        PriceChange { sent_at: Some(at(time)), ..entered(Change::Accepted, wafp, "17:00") }
    }

    fn standing(changes: &[PriceChange]) -> Option<(Wafp, Instant, bool)> {
        prices_in_force(changes).values().next().map(|it| (it.wafp, it.submitted_at, it.is_sent))
    }

    #[test]
    fn the_order_of_recording_does_not_matter() {
        let all = [sent("12", "09:00"), sent("14", "10:00"), sent("12", "11:00"), sent("12", "12:00")];
        for order in all.into_iter().permutations(4) {
            assert_eq!(standing(&order), Some((p("12"), at("11:00"), true)));
        }
    }

    #[test]
    fn going_back_to_the_price_that_ercot_has_leaves_nothing_to_send() {
        let accepted = |wafp, time| entered(Change::Accepted, wafp, time);
        let changes = [sent("12", "09:00"), accepted("14", "17:10"), accepted("12", "17:20")];
        assert_eq!(standing(&changes[..2]), Some((p("14"), at("17:10"), false)));
        assert_eq!(standing(&changes), Some((p("12"), at("09:00"), true)));
    }

    #[test]
    fn striking_out_uncovers_what_stood_before() {
        let strike = || entered(Change::Struck, "14", "17:30");
        let changes =
            [sent("12", "09:00"), entered(Change::Accepted, "14", "10:00"), sent("14", "10:05"), strike(), strike()];
        assert_eq!(standing(&changes[..3]), Some((p("14"), at("10:05"), true)));
        assert_eq!(standing(&changes[..4]), Some((p("14"), at("10:00"), false)));
        assert_eq!(standing(&changes), Some((p("12"), at("09:00"), true)));
    }
}
