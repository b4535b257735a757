//! A submission's receipt as news: what became of each price, and why, with no price in it.

use itertools::Itertools;

use super::mailroom;
use crate::{
    platform::error::Result,
    rules::mail::{
        Topic,
        digest::{self, About, News, Tally},
        without_figures,
    },
    storage::exceptional::submissions::{JudgedBid, Reason, Receipt},
    values::hours_ending,
    workflow::action::Tx,
};

pub fn tell(tx: &mut Tx, receipts: &[&Receipt]) -> Result<()> {
    mailroom::tell_each(tx, &receipts.iter().map(|it| (&it.qse, news_of(tx, it))).collect_vec())
}

pub fn news_of(tx: &Tx, receipt: &Receipt) -> News {
    let Receipt { id, submitted_by, received_at, bids, .. } = receipt;
    let (accepted, refused) = receipt.tally();
    let opening = if tx.app.is_in_house() {
        format!("Receipt {id}, entered by {submitted_by}. Fuelcase has sent nothing to ERCOT.")
    } else {
        format!("Receipt {id}, received {} from {submitted_by}.", received_at.exact())
    };
    let lines = bids.iter().sorted_by_key(|it| (&it.resource, it.operating_day)).map(lines_of);
    let text = format!("{opening}\n{}", lines.format("\n"));
    let place = bids.iter().map(|it| digest::place(&it.resource, it.operating_day)).all_equal_value().ok();
    let topic = if refused > 0 || bids.iter().any(|it| it.hours.is_empty()) { Topic::Refusal } else { Topic::Receipt };
    let about = Some(About::Receipt(Tally { receipt: id.0, accepted, refused, place }));
    News { about, ..mailroom::linked(tx, topic, &text, &format!("/submissions/{id}")) }
}

/// Its outcome, and under that each reason for a refusal.
fn lines_of(bid: &JudgedBid) -> String {
    let refused = bid.hours.iter().filter_map(|it| Some((why(it.refusal.as_ref()?), it.hour))).into_group_map();
    let reasons = refused
        .into_iter()
        .sorted()
        .map(|(why, hours)| format!("- For {}: {why}.", hours_ending(bid.operating_day, hours)));
    let outcome = format!("{}, Operating Day {}: {}.", bid.resource, bid.operating_day, bid.outcome());
    [outcome].into_iter().chain(reasons).join("\n")
}

/// The receipt's own words may quote the price.
fn why(Reason { code, message }: &Reason) -> String {
    let known = match &**code {
        "below_threshold" => "not above the price to beat",
        "adjustment_period_closed" => "the Adjustment Period had closed",
        "adjustment_period_not_open" => "the Adjustment Period had not opened",
        "no_fuel_index_price" => "no Fuel Index Price applies to the day",
        "superseded" => "a later submission stands",
        "unknown_resource" => "the QSE does not represent that Resource on that day",
        _ => return without_figures(message.trim_end_matches('.')),
    };
    known.to_owned()
}
