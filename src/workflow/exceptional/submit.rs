//! Submitting prices, and their receipts.

use anyhow::Context;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

pub use super::judge::{Bid, BidHour, WholeBid};
use super::{
    intake::{self, Lodged},
    judge::Standards,
};
use crate::{
    platform::error::Result,
    rules::exceptional::case::SubmissionId,
    storage::{
        db::{Json, Page},
        exceptional::submissions::{self, JudgedBid, Receipt},
        record::undertakings::Kind,
    },
    workflow::{
        action::{
            Doer, Tx,
            undertaking::{self, Step},
        },
        mail::{self, mailroom},
    },
};

/// How many bids are taken in one step. A submission of more gives way to others between its steps.
pub const MOST_AT_ONCE: usize = 40;

/// Judges each hour alone, keeps those that pass, and gives one receipt for them all.
pub fn submit(tx: &mut Tx, bids: &[Bid]) -> Result<Receipt> {
    tx.actor.qse()?;
    if bids.len() > MOST_AT_ONCE {
        return submit_in_steps(tx, |id| {
            bids.chunks(MOST_AT_ONCE).map(|some| Part::ByHour(id, some.to_vec())).collect()
        });
    }
    let standards = Standards::load(tx, bids.iter().map(Bid::subject))?;
    let judged = bids.iter().map(|bid| standards.judge(tx.doer(), bid)).try_collect()?;
    issue(tx, judged)
}

/// Like [`submit`], but one bad hour refuses its whole bid. The other bids go on, and the receipt has them all.
pub fn submit_whole(tx: &mut Tx, bids: &[WholeBid]) -> Result<Receipt> {
    if bids.len() > MOST_AT_ONCE {
        return submit_in_steps(tx, |id| {
            bids.chunks(MOST_AT_ONCE).map(|some| Part::Whole(id, some.to_vec())).collect()
        });
    }
    let judged = judge_whole(tx, bids)?;
    issue(tx, judged)
}

/// Like [`submit`], for at most [`MOST_AT_ONCE`] senders of one bid each. One that fails does not harm the others.
pub fn submit_each(tx: &mut Tx, bids: &[(Doer, &Bid)]) -> Result<Vec<Result<Receipt>>> {
    let standards = Standards::load(tx, bids.iter().map(|(_, bid)| bid.subject()))?;
    let mut ids = (submissions::free_id(tx.db)?.0..).map(SubmissionId);
    let mut judge = |&(sender, bid): &(Doer, &Bid)| {
        sender.actor.qse()?;
        let judged = standards.judge(sender, bid)?;
        receipt_of(sender, ids.next().context("the receipts have run out")?, vec![judged])
    };
    let mut outcomes = bids.iter().map(&mut judge).collect_vec();
    let judged = bids.iter().zip(&mut outcomes).filter_map(|((sender, _), it)| Some((*sender, it.as_mut().ok()?)));
    issue_all(tx, judged.collect()).map(|()| outcomes)
}

fn judge_whole(tx: &mut Tx, bids: &[WholeBid]) -> Result<Vec<JudgedBid>> {
    let standards = Standards::load(tx, bids.iter().map(|it| it.bid.subject()))?;
    bids.iter().map(|bid| standards.judge_whole(tx.doer(), bid)).collect()
}

fn receipt_of(Doer { actor, at }: Doer, id: SubmissionId, bids: Vec<JudgedBid>) -> Result<Receipt> {
    Ok(Receipt { id, qse: actor.qse()?.clone(), submitted_by: actor.name().to_owned(), received_at: at, bids })
}

fn issue(tx: &mut Tx, bids: Vec<JudgedBid>) -> Result<Receipt> {
    let mut receipt = receipt_of(tx.doer(), submissions::free_id(tx.db)?, bids)?;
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
    ByHour(SubmissionId, Vec<Bid>),
    Whole(SubmissionId, Vec<WholeBid>),
    Close(SubmissionId),
}

fn submit_in_steps(tx: &mut Tx, parts: impl FnOnce(SubmissionId) -> Vec<Part>) -> Result<Receipt> {
    let id = submissions::free_id(tx.db)?;
    submissions::add(tx.db, &[&receipt_of(tx.doer(), id, Vec::new())?])?;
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
            Self::ByHour(id, bids) => {
                let standards = Standards::load(tx, bids.iter().map(Bid::subject))?;
                (id, bids.iter().map(|bid| standards.judge_among_others(tx.doer(), bid)).try_collect()?)
            }
            Self::Whole(id, bids) => (id, judge_whole(tx, &bids)?),
            Self::Close(id) => return close(tx, id).map(|()| None),
        };
        intake::take_all(tx, &mut lodge(tx.doer(), id, &mut judged).collect_vec())?;
        submissions::add_part(tx.db, id, &judged).map(|()| None)
    }
}

fn close(tx: &mut Tx, id: SubmissionId) -> Result<()> {
    let (whole, news) = tx.aside(|tx| {
        let receipt = Receipt { bids: submissions::parts(tx.db, id)?, ..receipt(tx, id)? };
        Ok((Json::text(&receipt)?, mail::receipts::news_of(tx, &receipt)))
    })?;
    if submissions::complete(tx.db, id, &whole)? {
        mailroom::tell_qse_news(tx, tx.actor.qse()?, &news)?;
    }
    Ok(())
}

pub fn receipt(tx: &mut Tx, id: SubmissionId) -> Result<Receipt> {
    tx.actor.see(submissions::load(tx.db, id)?)
}

pub fn receipts(tx: &mut Tx, before: Option<i64>, size: u16) -> Result<Page<Receipt>> {
    submissions::list(tx.db, tx.actor.scope()?, before, size)
}
