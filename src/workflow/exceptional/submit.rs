//! Submitting prices, and their receipts.

use std::collections::BTreeSet;

use anyhow::Context;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

pub use super::judge::{Bid, BidHour, DatedBid, WholeBid};
use super::{
    intake::{self, Lodged},
    judge::Standards,
    sending,
};
pub use crate::storage::exceptional::submissions::Channel;
use crate::{
    platform::{
        error::{Error, Result},
        fields::Fields,
        gather::gather,
    },
    rules::{
        accounts::access::Permission,
        exceptional::case::{Case, SubmissionId},
    },
    storage::{
        db::{Json, Page},
        exceptional::{
            receipt_lines::{self, Filter},
            submissions::{self, JudgedBid, Receipt},
        },
        record::undertakings::Kind,
    },
    values::{Hour, Instant},
    workflow::{
        action::{
            Doer, Tx,
            undertaking::{self, Step},
        },
        claims::{Target, authorise_open},
        mail::{self, mailroom},
    },
};

/// How many bids are taken in one step. A submission of more gives way to others between its steps.
pub const MOST_AT_ONCE: usize = 40;

/// [`submit_dated`], for prices that are typed on a page now.
pub fn submit(tx: &mut Tx, bids: &[Bid]) -> Result<Receipt> {
    submit_dated(tx, Channel::Form, &undated(bids))
}

fn undated(bids: &[Bid]) -> Vec<DatedBid> {
    bids.iter().map(|bid| DatedBid { bid: bid.clone(), sent_at: None }).collect()
}

/// Judges each hour alone, keeps those that pass, and gives one receipt for them all.
pub fn submit_dated(tx: &mut Tx, channel: Channel, bids: &[DatedBid]) -> Result<Receipt> {
    tx.actor.qse()?;
    if bids.len() > MOST_AT_ONCE {
        bids.iter().try_for_each(|it| sending::check_time(it.sent_at, tx.app.is_in_house(), tx.now))?;
        return submit_in_steps(tx, channel, |id| {
            bids.chunks(MOST_AT_ONCE).map(|some| Part::Dated(id, some.to_vec())).collect()
        });
    }
    let standards = Standards::load(tx, bids.iter().map(|it| it.bid.subject()))?;
    let judged = bids.iter().map(|it| standards.judge(tx.doer(), &it.bid, it.sent_at)).try_collect()?;
    issue(tx, channel, judged)
}

/// Like [`submit_dated`], but one bad hour refuses its whole bid. The other bids go on, and the receipt has them all.
pub fn submit_whole(tx: &mut Tx, channel: Channel, bids: &[WholeBid]) -> Result<Receipt> {
    if bids.len() > MOST_AT_ONCE {
        return submit_in_steps(tx, channel, |id| {
            bids.chunks(MOST_AT_ONCE).map(|some| Part::Whole(id, some.to_vec())).collect()
        });
    }
    let judged = judge_whole(tx, bids)?;
    issue(tx, channel, judged)
}

/// Like [`submit_dated`], for at most [`MOST_AT_ONCE`] callers of the API with one bid each.
/// One that fails does not harm the others.
pub fn submit_each(tx: &mut Tx, bids: &[(Doer, &DatedBid)]) -> Result<Vec<Result<Receipt>>> {
    let standards = Standards::load(tx, bids.iter().map(|(_, it)| it.bid.subject()))?;
    let mut ids = (submissions::free_id(tx.db)?.0..).map(SubmissionId);
    let mut judge = |&(sender, DatedBid { bid, sent_at }): &(Doer, &DatedBid)| {
        sender.actor.qse()?;
        let judged = standards.judge(sender, bid, *sent_at)?;
        receipt_of(sender, ids.next().context("the receipts have run out")?, Channel::Api, vec![judged])
    };
    let mut outcomes = bids.iter().map(&mut judge).collect_vec();
    let judged = bids.iter().zip(&mut outcomes).filter_map(|((sender, _), it)| Some((*sender, it.as_mut().ok()?)));
    issue_all(tx, judged.collect()).map(|()| outcomes)
}

/// In house: the prices in force for these hours went to ERCOT at `sent_at`, whatever was recorded of them before.
pub fn correct_time(tx: &mut Tx, target: Target, hours: &BTreeSet<Hour>, sent_at: Instant) -> Result<Receipt> {
    let case: Case = authorise_open(tx, target, Permission::Submit)?;
    let priced = |&hour: &Hour| case.prices.get(&hour).map(|price| BidHour { hour, wafp: price.wafp });
    let hours = hours.iter().map(priced).collect::<Option<_>>().ok_or(Error::NotFound("price in force"))?;
    let bid = Bid { resource: case.resource.clone(), operating_day: case.day, hours };
    let judged = Standards::load(tx, [bid.subject()])?.judge(tx.doer(), &bid, Some(sent_at))?;
    issue(tx, Channel::Form, vec![JudgedBid { corrects_time: true, ..judged }])
}

fn judge_whole(tx: &mut Tx, bids: &[WholeBid]) -> Result<Vec<JudgedBid>> {
    let standards = Standards::load(tx, bids.iter().map(|it| it.bid.subject()))?;
    bids.iter().map(|bid| standards.judge_whole(tx.doer(), bid)).collect()
}

fn judge_among_others(tx: &mut Tx, bids: &[DatedBid]) -> Result<Vec<JudgedBid>> {
    let standards = Standards::load(tx, bids.iter().map(|it| it.bid.subject()))?;
    bids.iter().map(|it| standards.judge_among_others(tx.doer(), &it.bid, it.sent_at)).collect()
}

fn receipt_of(Doer { actor, at }: Doer, id: SubmissionId, channel: Channel, bids: Vec<JudgedBid>) -> Result<Receipt> {
    let (qse, submitted_by) = (actor.qse()?.clone(), actor.name().to_owned());
    Ok(Receipt { id, qse, submitted_by, received_at: at, channel: Some(channel), bids })
}

fn issue(tx: &mut Tx, channel: Channel, bids: Vec<JudgedBid>) -> Result<Receipt> {
    let mut receipt = receipt_of(tx.doer(), submissions::free_id(tx.db)?, channel, bids)?;
    issue_all(tx, vec![(tx.doer(), &mut receipt)]).map(|()| receipt)
}

fn issue_all(tx: &mut Tx, mut receipts: Vec<(Doer, &mut Receipt)>) -> Result<()> {
    if receipts.is_empty() {
        return Ok(());
    }
    let bids = receipts.iter_mut().flat_map(|(sender, receipt)| lodge(*sender, receipt.id, &mut receipt.bids));
    intake::take_all(tx, &mut bids.collect_vec())?;
    let receipts = receipts.iter().map(|(_, receipt)| &**receipt).collect_vec();
    submissions::add(tx.db, &receipts)?;
    mail::receipts::tell(tx, &receipts)
}

fn lodge<'a>(sender: Doer<'a>, receipt: SubmissionId, bids: &'a mut [JudgedBid]) -> impl Iterator<Item = Lodged<'a>> {
    bids.iter_mut().map(move |bid| Lodged { sender, receipt, bid })
}

/// A step of a long submission, with its receipt.
#[derive(Serialize, Deserialize)]
pub enum Part {
    /// As release 0.3 left them.
    ByHour(SubmissionId, Vec<Bid>),
    Dated(SubmissionId, Vec<DatedBid>),
    Whole(SubmissionId, Vec<WholeBid>),
    Close(SubmissionId),
}

fn submit_in_steps(tx: &mut Tx, channel: Channel, parts: impl FnOnce(SubmissionId) -> Vec<Part>) -> Result<Receipt> {
    let id = submissions::free_id(tx.db)?;
    submissions::add(tx.db, &[&receipt_of(tx.doer(), id, channel, Vec::new())?])?;
    let mut steps = parts(id);
    steps.push(Part::Close(id));
    let undertaking = undertaking::promise(tx, &steps)?;
    undertaking::finish::<Part>(tx, &undertaking, steps.len())?;
    tx.aside(|tx| receipt(tx, id))
}

impl Step for Part {
    const KIND: Kind = Kind::Submission;

    fn take(self, tx: &mut Tx) -> Result<Option<Self>> {
        let (id, mut judged) = match self {
            Self::ByHour(id, bids) => (id, judge_among_others(tx, &undated(&bids))?),
            Self::Dated(id, bids) => (id, judge_among_others(tx, &bids)?),
            Self::Whole(id, bids) => (id, judge_whole(tx, &bids)?),
            Self::Close(id) => return close(tx, id).map(|()| None),
        };
        intake::take_all(tx, &mut lodge(tx.doer(), id, &mut judged).collect_vec())?;
        submissions::add_part(tx.db, id, &judged).map(|()| None)
    }
}

fn close(tx: &mut Tx, id: SubmissionId) -> Result<()> {
    let (whole, news, receipt) = tx.aside(|tx| {
        let receipt = Receipt { bids: submissions::parts(tx.db, id)?, ..receipt(tx, id)? };
        Ok((Json::text(&receipt)?, mail::receipts::news_of(tx, &receipt), receipt))
    })?;
    if submissions::complete(tx.db, id, &whole)? {
        receipt_lines::add(tx.db, &[&receipt])?;
        mailroom::tell_qse_news(tx, tx.actor.qse()?, &news)?;
    }
    Ok(())
}

pub fn receipt(tx: &mut Tx, id: SubmissionId) -> Result<Receipt> {
    tx.actor.see(submissions::load(tx.db, id)?)
}

/// Newest first, under the filters of a page's or a call's `query`.
pub fn receipts(tx: &mut Tx, query: &Fields, before: Option<i64>, size: u16) -> Result<Page<Receipt>> {
    let own = tx.actor.scope()?;
    let filter = gather!(Filter {
        qse: query.optional("qse"),
        resource: query.optional("resource"),
        day: query.optional("operating_day"),
        channel: query.optional("channel"),
        outcome: query.optional("outcome"),
    })?;
    if own.zip(filter.qse.as_ref()).is_some_and(|(own, asked)| own != asked) {
        return Ok(Page::whole(Vec::new()));
    }
    receipt_lines::list(tx.db, &Filter { qse: own.cloned().or(filter.qse), ..filter }, before, size)
}
