//! Changing the threshold, paragraph (f)(i): the subcommittee recommends, TAC approves, a Market Notice announces.

use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        notices::notice::Announcement,
        rulebook::threshold::{self, ThresholdChange},
    },
    storage::{
        record::jobs::{self, Job},
        rulebook,
    },
    values::{Adder, Day, Instant},
    workflow::{action::Tx, changes, notices},
};

/// If nobody has issued the notice by then, it goes out by itself this many days before the start.
const LEAD_DAYS: u16 = 7;

pub fn list(tx: &mut Tx) -> Result<Vec<ThresholdChange>> {
    tx.actor.require(Permission::Read)?;
    rulebook::threshold_changes(tx.db)
}

fn get(tx: &mut Tx, id: i64) -> Result<ThresholdChange> {
    list(tx)?.into_iter().find(|it| it.id == id).ok_or(Error::NotFound("change of threshold"))
}

pub fn recommend(tx: &mut Tx, value: Adder, recommended_on: Day) -> Result<ThresholdChange> {
    tx.actor.require(Permission::Maintain)?;
    if recommended_on > tx.now.day() {
        return Err(Error::invalid("recommended_on", "this day is still to come"));
    }
    let change = rulebook::add_threshold_change(tx.db, value, recommended_on)?;
    tx.record(
        "threshold.recommended",
        None,
        format!("Recorded the subcommittee's recommendation of a ${value} threshold"),
        &change,
    )?;
    Ok(change)
}

/// It can be corrected until the notice has gone out.
pub fn approve(tx: &mut Tx, id: i64, approved_on: Day, directed_on: Option<Day>) -> Result<ThresholdChange> {
    tx.actor.require(Permission::Maintain)?;
    let mut change = unannounced(tx, id)?;
    if !(change.recommended_on..=tx.now.day()).contains(&approved_on) {
        return Err(Error::invalid(
            "approved_on",
            format!("choose a day from the recommendation, {}, to today", change.recommended_on),
        ));
    } else if directed_on.is_some_and(|day| day < approved_on) {
        return Err(Error::invalid("directed_on", "this is before the approval"));
    }
    let intended = threshold::intended_start(approved_on, directed_on);
    (change.approved_on, change.intended_on) = (Some(approved_on), Some(intended));
    if tx.app.is_in_house() {
        // ERCOT has announced it, so it may apply to days that have cases.
        let first = change.effective_on.replace(intended).map_or(intended, |before| before.min(intended));
        rulebook::update_threshold_change(tx.db, &change)?;
        changes::propagate(tx, None, first..=Day::LAST)?;
    } else {
        rulebook::update_threshold_change(tx.db, &change)?;
        schedule_notices(tx, id)?;
    }
    tx.record(
        "threshold.approved",
        None,
        format!("Recorded TAC's approval of a ${} threshold", change.value),
        &change,
    )?;
    Ok(change)
}

/// An approval may supersede an earlier one or, as a correction, give it its turn back.
fn schedule_notices(tx: &mut Tx, approved: i64) -> Result<()> {
    let all = list(tx)?;
    for other in all.iter().filter(|it| it.notice.is_none()) {
        let job = Job::Threshold(other.id);
        if other.is_superseded(&all) {
            jobs::cancel(tx.db, job)?;
        } else if let Some(intended) = other.intended_on
            && (other.id == approved || jobs::due_at(tx.db, job)?.is_none())
        {
            jobs::schedule(tx.db, job, notice_time(intended, tx.now))?;
        }
    }
    Ok(())
}

fn notice_time(intended: Day, now: Instant) -> Instant {
    // Never at once, so that a slip can be corrected before it is public.
    let usual = intended.minus(LEAD_DAYS).max(now.day().plus(1)).at(9);
    // An hour before the first day opens for submission, or the value would start a day late.
    let last_call = intended.minus(1).at(17);
    if now < last_call { usual.min(last_call) } else { usual }
}

/// The scheduler's turn.
pub fn announce_when_due(tx: &mut Tx, id: i64) -> Result<()> {
    if get(tx, id)?.is_superseded(&list(tx)?) {
        jobs::cancel(tx.db, Job::Threshold(id))
    } else {
        announce(tx, id).map(drop)
    }
}

fn unannounced(tx: &mut Tx, id: i64) -> Result<ThresholdChange> {
    let change = get(tx, id)?;
    match &change.notice {
        Some(notice) => {
            Err(Error::conflict("already_announced", format!("Market Notice {notice} has announced this change.")))
        }
        None => Ok(change),
    }
}

pub fn announce(tx: &mut Tx, id: i64) -> Result<ThresholdChange> {
    tx.actor.require(Permission::IssueNotices)?;
    let mut change = unannounced(tx, id)?;
    let (approved_on, intended) = change
        .approved_on
        .zip(change.intended_on)
        .ok_or_else(|| Error::conflict("not_approved", "TAC has not approved this change."))?;
    if change.is_superseded(&list(tx)?) {
        return Err(Error::conflict(
            "superseded",
            "A later decision of TAC starts no later than this one, so it never applies.",
        ));
    }
    let from = threshold::start(intended, tx.now);
    let notice = notices::announce(tx, &Announcement::of_threshold(change.value, approved_on, from))?;
    (change.notice, change.effective_on) = (notice, Some(from));
    rulebook::update_threshold_change(tx.db, &change)?;
    jobs::cancel(tx.db, Job::Threshold(id))?;
    tx.record("threshold.announced", None, format!("The threshold is ${} from {from}", change.value), &change)?;
    Ok(change)
}
