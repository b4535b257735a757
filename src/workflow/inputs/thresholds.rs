//! Changing the threshold, paragraph (f)(i): the subcommittee recommends, TAC approves, a Market Notice announces.

use crate::{
    access::Permission,
    app::Tx,
    error::{Error, Result},
    rules::{Adder, Day, notice::Announcement, rulebook::Rulebook, threshold},
    store::{
        jobs::{self, Job},
        rulebooks::{self, ThresholdChange},
    },
    workflow::notices,
};

/// If nobody has issued the notice by then, it goes out by itself this many days before the start.
const LEAD_DAYS: u16 = 7;

/// TAC's value for `day`, unless the rulebook has a later one.
pub fn in_force(tx: &mut Tx, rulebook: &Rulebook, day: Day) -> Result<Option<ThresholdChange>> {
    let started = upheld(tx)?.into_iter().filter(|it| it.effective_on.is_some_and(|from| from <= day));
    Ok(started.max_by_key(|it| it.effective_on).filter(|it| it.effective_on >= rulebook.threshold.on(day).from))
}

/// Whether a later decision of TAC starts no later than `change`, which then never applies.
pub fn is_superseded(change: &ThresholdChange, all: &[ThresholdChange]) -> bool {
    all.iter().any(|other| {
        other.effective_on.is_some()
            && other.effective_on <= change.effective_on
            && (other.approved_on, other.id) > (change.approved_on, change.id)
    })
}

pub(super) fn upheld(tx: &mut Tx) -> Result<Vec<ThresholdChange>> {
    let mut changes = rulebooks::threshold_changes(tx.db)?;
    let superseded: Vec<_> = changes.iter().filter(|it| is_superseded(it, &changes)).map(|it| it.id).collect();
    changes.retain(|it| !superseded.contains(&it.id));
    Ok(changes)
}

pub fn list(tx: &mut Tx) -> Result<Vec<ThresholdChange>> {
    tx.actor.require(Permission::Read)?;
    rulebooks::threshold_changes(tx.db)
}

fn get(tx: &mut Tx, id: i64) -> Result<ThresholdChange> {
    list(tx)?.into_iter().find(|it| it.id == id).ok_or(Error::NotFound("change of threshold"))
}

pub fn recommend(tx: &mut Tx, value: Adder, recommended_on: Day) -> Result<ThresholdChange> {
    tx.actor.require(Permission::Administer)?;
    if recommended_on > tx.now.day() {
        return Err(Error::invalid("recommended_on", "this day is still to come"));
    }
    let change = rulebooks::add_threshold_change(tx.db, value, recommended_on)?;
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
    tx.actor.require(Permission::Administer)?;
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
    rulebooks::update_threshold_change(tx.db, &change)?;
    // Never at once, so that a slip can be corrected before it is public.
    let usual = intended.minus(LEAD_DAYS).max(tx.now.day().plus(1)).at(9);
    // An hour before the first day opens for submission, or the value would start a day late.
    let last_call = intended.minus(1).at(17);
    jobs::schedule(tx.db, Job::Threshold(id), if tx.now < last_call { usual.min(last_call) } else { usual })?;
    tx.record(
        "threshold.approved",
        None,
        format!("Recorded TAC's approval of a ${} threshold", change.value),
        &change,
    )?;
    Ok(change)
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
    let from = threshold::start(intended, tx.now);
    let notice = notices::announce(tx, &Announcement::of_threshold(change.value, approved_on, from))?;
    (change.notice, change.effective_on) = (Some(notice.id), Some(from));
    rulebooks::update_threshold_change(tx.db, &change)?;
    jobs::cancel(tx.db, Job::Threshold(id))?;
    tx.record("threshold.announced", None, format!("The threshold is ${} from {from}", change.value), &change)?;
    Ok(change)
}
