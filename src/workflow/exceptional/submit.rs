//! Submitting prices, paragraph (f).

use std::collections::BTreeSet;

use itertools::Itertools;
use serde::Deserialize;
use utoipa::ToSchema;

use super::{change_prices, decide, ledger, monitor, own, price_to_beat};
use crate::{
    platform::error::{At, Error, Result},
    rules::{
        exceptional::{
            case::{Case, Change, PriceChange, SubmissionId, prices_in_force},
            eligibility,
        },
        mail::Topic,
    },
    storage::{
        claims::dockets::{self, Stored},
        db::Page,
        exceptional::{
            cases,
            ledgers::Book,
            submissions::{self, JudgedBid, JudgedHour, Reason, Receipt},
        },
    },
    values::{BadValue, Day, Hour, OperatingHour, ResourceName, Wafp, counted, hours_ending},
    workflow::{
        action::{Tx, access},
        caps::feed,
        claims::{self, attest, conclude},
        mail::mailroom,
        notices,
    },
};

/// One Resource's prices for one Operating Day.
#[derive(Debug, Clone, Deserialize, ToSchema)]
pub struct Bid {
    pub resource: ResourceName,
    pub operating_day: Day,
    pub hours: Vec<BidHour>,
}

#[derive(Debug, Clone, Copy, Deserialize, ToSchema)]
pub struct BidHour {
    pub hour: Hour,
    pub wafp: Wafp,
}

/// A bid that stands or falls as one, as those of a `BidSet` do.
#[derive(Debug, Clone)]
pub struct WholeBid {
    /// As much of it as could be read.
    pub bid: Bid,
    /// Why the rest could not.
    pub flaw: Option<BadValue>,
}

const SUBMITTED: &str = "prices.submitted";

/// The refusal code of an hour that would have passed alone.
pub const BID_REFUSED: &str = "bid_refused";

/// Judges each hour alone, keeps those that pass, and gives one receipt for them all.
pub fn submit(tx: &mut Tx, bids: &[Bid]) -> Result<Receipt> {
    issue_receipt(tx, bids, |tx, bid| Ok((bid, judge(tx, bid)?)))
}

/// Like [`submit`], but one bad hour refuses its whole bid. The other bids go on, and the receipt has them all.
pub fn submit_whole(tx: &mut Tx, bids: &[WholeBid]) -> Result<Receipt> {
    issue_receipt(tx, bids, |tx, whole| Ok((&whole.bid, judge_whole(tx, whole)?)))
}

fn issue_receipt<'a, B>(
    tx: &mut Tx,
    bids: &'a [B],
    judge: impl Fn(&mut Tx, &'a B) -> Result<(&'a Bid, Vec<JudgedHour>)>,
) -> Result<Receipt> {
    let qse = tx.actor.qse()?.clone();
    let id = submissions::free_id(tx.db)?;
    let bids = bids.iter().map(|it| judge(tx, it).and_then(|(bid, hours)| take(tx, id, bid, hours))).try_collect()?;
    let receipt = Receipt { id, qse, submitted_by: tx.actor.name().to_owned(), received_at: tx.now, bids };
    submissions::add(tx.db, &receipt)?;

    let outcomes = receipt
        .bids
        .iter()
        .map(|bid| format!("{}, Operating Day {}: {}.", bid.resource, bid.operating_day, outcome(bid)));
    let news =
        format!("Receipt {id}, received {} from {}.\n{}", tx.now.exact(), receipt.submitted_by, outcomes.format("\n"));
    mailroom::tell_qse(tx, &receipt.qse, Topic::Receipt, &news, &format!("/submissions/{id}"))?;
    Ok(receipt)
}

/// What would become of each hour of a bid, were it submitted now.
pub fn judge(tx: &mut Tx, bid: &Bid) -> Result<Vec<JudgedHour>> {
    let qse = access::representative(tx, &bid.resource, bid.operating_day)?;
    if bid.hours.is_empty() {
        return Err(Error::invalid("hours", "give a price for at least one hour"));
    }
    if let Some(hour) = bid.hours.iter().map(|it| it.hour).duplicates().next() {
        return Err(Error::invalid("hours", format!("hour ending {hour} is given twice")));
    }
    let to_beat = price_to_beat(tx, Book { qse, resource: &bid.resource, day: bid.operating_day })?;
    let judged = bid.hours.iter().enumerate().map(|(index, &BidHour { hour, wafp })| {
        let operating_hour = OperatingHour::new(bid.operating_day, hour).at(format_args!("hours[{index}].hour"))?;
        let refusal = eligibility::check(operating_hour, wafp, to_beat, tx.now).err();
        Ok(JudgedHour {
            hour,
            wafp,
            refusal: refusal.map(|it| Reason { code: it.code().to_owned(), message: it.to_string() }),
        })
    });
    judged.collect()
}

fn judge_whole(tx: &mut Tx, WholeBid { bid, flaw }: &WholeBid) -> Result<Vec<JudgedHour>> {
    if bid.hours.is_empty() {
        return Ok(Vec::new());
    }
    let mut hours = match judge(tx, bid) {
        Err(error @ (Error::NotFound(_) | Error::Conflict { .. })) => {
            let refusal = Some(match error {
                Error::Conflict { code, message } => Reason { code: code.into(), message },
                _ => Reason {
                    code: "unknown_resource".into(),
                    message: format!(
                        "{} represents no Resource named {} on {}.",
                        tx.actor.qse()?,
                        bid.resource,
                        bid.operating_day
                    ),
                },
            });
            bid.hours
                .iter()
                .map(|&BidHour { hour, wafp }| JudgedHour { hour, wafp, refusal: refusal.clone() })
                .collect()
        }
        judged => judged?,
    };
    let refused = hours.iter().filter(|it| it.refusal.is_some()).map(|it| it.hour).collect_vec();
    let message = match flaw {
        Some(flaw) => format!("The whole bid was refused: {flaw}."),
        None if refused.is_empty() => return Ok(hours),
        None => format!("The whole bid was refused, because of {}.", hours_ending(bid.operating_day, refused)),
    };
    for hour in &mut hours {
        hour.refusal.get_or_insert_with(|| Reason { code: BID_REFUSED.into(), message: message.clone() });
    }
    Ok(hours)
}

fn take(tx: &mut Tx, receipt: SubmissionId, bid: &Bid, hours: Vec<JudgedHour>) -> Result<JudgedBid> {
    let before = own(tx, &bid.resource, bid.operating_day)?;
    // The same price again changes nothing, so a retry neither restarts a clock nor voids an attestation.
    let in_force = |it: &JudgedHour| {
        before
            .as_ref()
            .and_then(|case| case.prices.get(&it.hour))
            .is_some_and(|price| price.wafp == it.wafp && !price.suspended)
    };
    let (repeats, news): (Vec<_>, Vec<_>) = hours.iter().filter(|it| it.refusal.is_none()).partition(|it| in_force(it));
    let change = |it: &JudgedHour, change| PriceChange {
        hour: it.hour,
        change,
        wafp: it.wafp,
        at: tx.now,
        receipt: Some(receipt),
    };
    let changes = news.iter().map(|it| change(it, Change::Accepted)).collect_vec();
    let mut repeats = repeats.iter().map(|it| change(it, Change::Repeated)).collect_vec();
    if let Some(case) = before.as_ref().filter(|_| !repeats.is_empty()) {
        let outranked = outranked_hours(tx, case)?;
        repeats.retain(|it| outranked.contains(&it.hour));
        if !repeats.is_empty() {
            change_prices(tx, case, &repeats)?;
        }
    }

    let case = before.as_ref().map(|case| case.id);
    let voided_attestation = !changes.is_empty() && before.as_ref().is_some_and(|case| case.attestation.is_some());
    let mut judged =
        JudgedBid { resource: bid.resource.clone(), operating_day: bid.operating_day, case, hours, voided_attestation };
    let summary = format!("Submitted prices for {}, receipt {receipt}: {}", bid.resource, outcome(&judged));
    if changes.is_empty() {
        tx.record("prices.unchanged", case, summary, &judged)?;
        return Ok(judged);
    }
    let case = match before {
        Some(case) => {
            make_way(tx, &case)?;
            change_prices(tx, &case, &changes)?;
            conclude(tx, &case, SUBMITTED, summary, &judged)?
        }
        None => {
            let case = open(tx, bid, &changes)?;
            judged.case = Some(case.id);
            claims::enter(tx, case, SUBMITTED, summary, &judged)?
        }
    };
    notices::expect(tx, case.day)?;
    if tx.app.settings.notify_monitor && case.monitor_notified_at.is_none() {
        monitor::send(tx, &case)?;
    }
    Ok(judged)
}

/// The case's hours for which another QSE has submitted a price since.
pub fn outranked_hours(tx: &mut Tx, case: &Case) -> Result<BTreeSet<Hour>> {
    let mut others =
        cases::heads(tx.db, Some(&case.resource), case.day, case.day)?.iter().map(|it| it.id).collect_vec();
    others.retain(|id| *id != case.id);
    let theirs = cases::price_changes(tx.db, &others)?.into_values().flat_map(|changes| prices_in_force(&changes));
    Ok(theirs
        .filter(|(hour, it)| case.prices.get(hour).is_some_and(|own| own.turn <= it.turn))
        .map(|(hour, _)| hour)
        .collect())
}

/// Stores a new case's own facts, and reads nothing back: in a storm, this is what everyone waits for.
fn open(tx: &mut Tx, bid: &Bid, changes: &[PriceChange]) -> Result<Case> {
    let id = cases::free_id(tx.db)?;
    let mut case =
        Case::new(dockets::next(tx.db, Case::KIND, id.0, tx.actor.qse()?, &bid.resource, bid.operating_day)?);
    case.ledger_version = ledger::file_draft(tx, &case)?;
    (case.prices, case.ledger_since) = (prices_in_force(changes), case.ledger_version.map(|_| tx.now));
    cases::add(tx.db, &case, changes)?;
    feed::note_case(tx, &case.qse, &case.resource, case.day).map(|()| case)
}

/// Readies the case for new prices, which no earlier attestation or decision covers.
fn make_way(tx: &mut Tx, case: &Case) -> Result<()> {
    if case.prices.is_empty() {
        let draft = ledger::file_draft(tx, case)?;
        cases::note_ledger(tx.db, case.id, draft, draft.map(|_| tx.now))?;
    }
    if case.decision.is_some() {
        decide::set_aside(tx, case, "a price was submitted for a further hour")?;
    }
    attest::void(tx, case)
}

/// "4 prices accepted (hours ending 1–4); 1 price refused (hour ending 5)"
fn outcome(bid: &JudgedBid) -> String {
    if bid.hours.is_empty() {
        return "refused, as no price could be read".into();
    }
    let (accepted, refused): (Vec<_>, Vec<_>) = bid.hours.iter().partition(|it| it.refusal.is_none());
    let part = |verb, hours: Vec<&JudgedHour>| {
        (!hours.is_empty()).then(|| {
            format!(
                "{} {verb} ({})",
                counted(hours.len(), "price"),
                hours_ending(bid.operating_day, hours.iter().map(|it| it.hour))
            )
        })
    };
    let voided = bid.voided_attestation.then(|| "the attestation is void, and must be made again".to_owned());
    [part("accepted", accepted), part("refused", refused), voided].into_iter().flatten().join("; ")
}

pub fn receipt(tx: &mut Tx, id: SubmissionId) -> Result<Receipt> {
    tx.actor.see(submissions::load(tx.db, id)?)
}

pub fn receipts(tx: &mut Tx, before: Option<i64>, size: u16) -> Result<Page<Receipt>> {
    submissions::list(tx.db, tx.actor.scope()?, before, size)
}
