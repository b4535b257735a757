//! The verbs on a `BidSet`, as calls to the workflow.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::{
    answer::{Answer, Answers, Block, Status},
    bid_set::BidSet,
    failure::{Failure, Heading},
    mrid::{Mrid, Product, Scope},
    offers,
    reply::Reply,
};
use crate::{
    platform::error::{Error, Result},
    rules::exceptional::case::{Case, Price, SubmissionId},
    storage::{
        claims::queue::{Filter, Order},
        exceptional::{ews, submissions::JudgedBid},
    },
    values::{Instant, hours_ending},
    workflow::{
        action::Tx,
        exceptional::{
            self,
            judge::BID_REFUSED,
            submit::{Channel, submit_whole},
            withdraw::withdraw,
        },
    },
};

pub fn submit(tx: &mut Tx, BidSet { day, bids, offers, order }: BidSet) -> Result<(Option<SubmissionId>, Answers)> {
    let qse = tx.actor.qse()?;
    let whole = bids.iter().filter_map(|bid| bid.whole(day)).collect_vec();
    let receipt = (!whole.is_empty()).then(|| submit_whole(tx, Channel::Soap, &whole)).transpose()?;

    let mut on_receipt = receipt.iter().flat_map(|receipt| &receipt.bids);
    let (mut answers, mut external_ids) = (Vec::new(), Vec::new());
    for bid in bids {
        let judged = bid.resource.as_ref().and_then(|_| on_receipt.next());
        let reasons =
            bid.flaws.into_iter().map(|flaw| flaw.0).chain(judged.into_iter().flat_map(refusals)).collect_vec();
        if reasons.is_empty() {
            external_ids.extend(judged.and_then(|it| it.case).zip(bid.external_id.clone()));
        }
        let accepted = Status::Accepted { blocks: Vec::new(), warning: None };
        answers.push(Answer {
            product: Product::Efc,
            mrid: bid.resource.map(|resource| Mrid::of(qse, day, Product::Efc, &resource)),
            external_id: bid.external_id,
            status: if reasons.is_empty() { accepted } else { Status::Errors(reasons) },
        });
    }
    ews::put_external_ids(tx.db, &external_ids)?;
    // After the prices, which a cap is waiting for.
    let offered: Vec<_> = offers.into_iter().map(|offer| offers::submit(tx, day, offer)).try_collect()?;
    let (mut answers, mut offered) = (answers.into_iter(), offered.into_iter());
    let bids = order.into_iter().filter_map(|it| if it == Product::Efc { answers.next() } else { offered.next() });
    Ok((receipt.map(|receipt| receipt.id), Answers { day, submitted_at: Some(tx.now), bids: bids.collect() }))
}

/// Each reason once, with the run of hours that it refuses.
fn refusals(bid: &JudgedBid) -> Vec<String> {
    let refused = bid.hours.iter().filter_map(|it| Some((it.hour, it.refusal.as_ref()?)));
    let runs = refused.filter(|(_, reason)| reason.code != BID_REFUSED).chunk_by(|(_, it)| (&it.code, &it.message));
    let texts = runs.into_iter().map(|((code, message), run)| {
        format!("{code}, {}: {message}", hours_ending(bid.operating_day, run.map(|(hour, _)| hour)))
    });
    texts.collect()
}

/// A canceled bid is as unknown as one that was never made.
pub fn get(tx: &mut Tx, ids: &[Mrid]) -> Result<Reply> {
    answer_each(tx, ids, offers::get, |_, id, case| {
        let prices = || case.hours().filter(|(hour, _)| id.covers(hour.hour()));
        let suspended = prices().filter(|(_, price)| price.suspended).map(|(hour, _)| hour.hour()).collect_vec();
        let warning = (!suspended.is_empty()).then(|| {
            let hours = hours_ending(case.day, suspended);
            format!("A later Fuel Index Price put {hours} under the threshold, and out of the cap.")
        });
        let blocks = Block::runs(prices().map(|(hour, price)| (hour, price.wafp)));
        let submitted_at = prices().map(|(_, Price { turn: (at, _), .. })| at).max();
        Ok(submitted_at.map(|_| (Status::Accepted { blocks, warning }, submitted_at)))
    })
}

pub fn cancel(tx: &mut Tx, ids: &[Mrid]) -> Result<Reply> {
    if let Some(id) = ids.iter().find(|id| id.scope == Scope::Day) {
        return Err(Error::invalid(id, "name the Resource whose bid is to be canceled"));
    }
    answer_each(tx, ids, offers::cancel, |tx, id, case| {
        let hours: BTreeSet<_> = case.prices.keys().copied().filter(|&hour| id.covers(hour)).collect();
        let status = if case.prices.is_empty() {
            // So that a client which missed the answer can ask again.
            Status::Canceled
        } else if hours.is_empty() {
            return Ok(None);
        } else {
            match withdraw(tx, case.id.into(), &hours) {
                Ok(_) => Status::Canceled,
                // It refuses before it changes anything, so the other bids can go on.
                Err(Error::Conflict { code, message }) => Status::Errors(vec![format!("{code}: {message}")]),
                Err(error) => return Err(error),
            }
        };
        Ok(Some((status, None)))
    })
}

/// The mRIDs of whole bids, whether or not they have been made.
pub fn names(ids: Vec<Mrid>) -> Result<Reply> {
    let whole = |id: Mrid| {
        let resource = id.resource().ok_or_else(|| Error::invalid(&id, "name the Resource whose mRID is wanted"))?;
        Ok(id.whole(resource))
    };
    let ids = ids.into_iter().map(whole).collect::<Result<Vec<_>>>()?;
    Ok(Reply { ids: ids.into_iter().dedup().collect(), ..Reply::default() })
}

/// What became of a bid that an ID names, and when it was last submitted.
pub type Found<T = Answer> = (T, Option<Instant>);

/// Calls `on_offer` on each offer's ID, and `on_case` on each case that another ID leads to.
/// Answers with what they find, in one `BidSet` for each day and kind, as the schema has it.
fn answer_each(
    tx: &mut Tx,
    ids: &[Mrid],
    on_offer: fn(&mut Tx, &Mrid) -> Result<Vec<Found>>,
    on_case: impl Fn(&mut Tx, &Mrid, &Case) -> Result<Option<Found<Status>>>,
) -> Result<Reply> {
    let own = tx.actor.qse()?;
    if let Some(id) = ids.iter().find(|id| id.qse != *own) {
        return Err(Error::Forbidden(format!("{id} is not a bid of {own}.")));
    }
    let (mut sets, mut unknown) = (BTreeMap::new(), Vec::new());
    for id in ids {
        // Each ID stands alone, and canceling twice is harmless.
        tx.give_way()?;
        let (mut found, cases) = match id.product {
            Product::Efc => (Vec::new(), cases_of(tx, id)?),
            Product::Tpo => (on_offer(tx, id)?, Vec::new()),
        };
        for case in cases {
            let Some((status, submitted_at)) = on_case(tx, id, &case)? else { continue };
            let mrid = Some(if id.scope == Scope::Day { id.whole(&case.resource) } else { id.clone() });
            let external_id = ews::external_id(tx.db, case.id)?;
            found.push((Answer { product: id.product, mrid, external_id, status }, submitted_at));
        }
        if found.is_empty() && id.scope != Scope::Day {
            unknown.push(Failure { heading: Heading::UnknownId, reason: id.to_string() });
        }
        let set =
            sets.entry((id.day, id.product)).or_insert(Answers { day: id.day, submitted_at: None, bids: Vec::new() });
        for (answer, submitted_at) in found {
            set.bids.push(answer);
            set.submitted_at = set.submitted_at.max(submitted_at);
        }
    }
    // An empty set is sent only for a day that has no other.
    let sets = sets.into_values().coalesce(|a, b| match () {
        () if a.day == b.day && b.bids.is_empty() => Ok(a),
        () if a.day == b.day && a.bids.is_empty() => Ok(b),
        () => Err((a, b)),
    });
    let mut reply = Reply::about(&sets.collect_vec());
    reply.errors.extend(unknown);
    Ok(reply)
}

fn cases_of(tx: &mut Tx, id: &Mrid) -> Result<Vec<Case>> {
    if let Some(resource) = id.resource() {
        return Ok(exceptional::own(tx, resource, id.day)?.into_iter().collect());
    }
    let filter = Filter { from: Some(id.day), through: Some(id.day), ..Filter::default() };
    let cases = exceptional::list(tx, filter, Order::Newest, None, u16::MAX)?.items.into_iter();
    Ok(cases.sorted_by(|a, b| a.resource.cmp(&b.resource)).collect())
}
