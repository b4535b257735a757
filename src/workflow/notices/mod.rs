//! Market Notices, paragraph (h), and their mailing list.

pub mod mailing_list;
pub mod reports;

use std::collections::BTreeSet;

use itertools::Itertools;

use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        notices::notice::{self, AffectedDay, Announcement, Notice},
    },
    storage::{
        db::Page,
        exceptional::{cases, totals},
        market::holidays,
        notices,
        record::jobs::{self, Job},
    },
    values::{Day, Instant, Line},
    workflow::action::{Tx, access},
};

/// Notes that `day` has a submission to announce.
pub fn expect(tx: &mut Tx, day: Day) -> Result<()> {
    if jobs::due_at(tx.db, Job::Notice(day))?.is_some() { Ok(()) } else { schedule(tx, day) }
}

fn schedule(tx: &mut Tx, day: Day) -> Result<()> {
    let is_reported = !tx.app.settings.notices_beside_report && tx.rulebook()?.public_report.on(day).value;
    if is_reported || tx.app.is_in_house() {
        return jobs::cancel(tx.db, Job::Notice(day));
    }
    let at = notice::automatic_issue(&holidays::calendar(tx.db)?, day, tx.app.settings.notice_business_days);
    jobs::schedule(tx.db, Job::Notice(day), at)
}

/// Follows a change of holidays, settings or rulebook, which may call for a notice that the rules before did not.
pub fn reschedule(tx: &mut Tx) -> Result<()> {
    let announced = notices::announced_days(tx.db)?;
    let with_prices = totals::days(tx.db, &(Day::FIRST..=Day::LAST))?.into_iter().map(|it| it.day);
    let waiting = jobs::unannounced_days(tx.db)?.into_iter().map(|(day, _)| day);
    with_prices.filter(|day| !announced.contains(day)).chain(waiting).unique().try_for_each(|day| schedule(tx, day))
}

pub struct Draft {
    pub notice: Notice,
    pub goes_out_at: Instant,
}

/// The notice that would go out now, covering every finished day not yet announced.
pub fn draft(tx: &mut Tx) -> Result<Option<Draft>> {
    tx.actor.require(Permission::IssueNotices)?;
    let (days, times): (_, Vec<_>) = affected_days(tx)?.into_iter().unzip();
    let Some(goes_out_at) = times.into_iter().min() else { return Ok(None) };
    let earlier_today = notices::count_on(tx.db, tx.now.day())?;
    Ok(Some(Draft { notice: Announcement::of_submissions(days).numbered(tx.now, earlier_today), goes_out_at }))
}

/// When the draft goes out by itself, if there is one. Far cheaper than drafting it.
pub fn next_issue(tx: &mut Tx) -> Result<Option<Instant>> {
    tx.actor.require(Permission::IssueNotices)?;
    for (day, at) in finished_days(tx)? {
        if !totals::days(tx.db, &(day..=day))?.is_empty() {
            return Ok(Some(at));
        }
    }
    Ok(None)
}

fn finished_days(tx: &mut Tx) -> Result<Vec<(Day, Instant)>> {
    let mut days = jobs::unannounced_days(tx.db)?;
    days.retain(|(day, _)| *day < tx.now.day());
    Ok(days)
}

/// Each with when it goes out by itself. A storm's cases take a while to read, and a finished day's do not change.
fn affected_days(tx: &mut Tx) -> Result<Vec<(AffectedDay, Instant)>> {
    loop {
        let finished = finished_days(tx)?;
        let all: Vec<_> = tx.aside(|tx| finished.iter().map(|(day, _)| affected(tx, *day)).try_collect())?;
        // Someone else may have announced them meanwhile.
        if finished_days(tx)? == finished {
            return Ok(all.into_iter().zip(finished).filter_map(|(day, (_, at))| Some((day?, at))).collect());
        }
    }
}

fn affected(tx: &mut Tx, day: Day) -> Result<Option<AffectedDay>> {
    let mut cases = cases::between(tx.db, None, day, day)?;
    cases.retain(|case| !case.prices.is_empty());
    let resource_count = cases.iter().map(|case| &case.resource).collect::<BTreeSet<_>>().len();
    let hours = cases.iter().flat_map(|case| case.prices.keys().copied()).collect();
    Ok((resource_count > 0).then_some(AffectedDay { operating_day: day, hours, resource_count }))
}

/// Issues the draft. With `previewed`, only if it still covers just those days.
pub fn issue(tx: &mut Tx, previewed: Option<&[Day]>) -> Result<Notice> {
    let nothing =
        || Error::conflict("nothing_to_announce", "Every finished Operating Day with submissions has been announced.");
    let Draft { notice, .. } = draft(tx)?.ok_or_else(nothing)?;
    if previewed.is_some_and(|days| !notice.days.iter().map(|it| &it.operating_day).eq(days)) {
        return Err(Error::conflict("draft_changed", "The draft has changed since you previewed it. Read it again."));
    }
    publish(tx, &notice)?;
    close_finished_days(tx)?;
    Ok(notice)
}

/// The scheduler's turn, for a day that nobody has announced.
pub fn issue_for(tx: &mut Tx, day: Day) -> Result<()> {
    if !totals::days(tx.db, &(day..=day))?.is_empty()
        && let Some(Draft { notice, .. }) = draft(tx)?
    {
        publish(tx, &notice)?;
        close_finished_days(tx)?;
    }
    jobs::cancel(tx.db, Job::Notice(day))
}

/// Issues a notice of something other than submissions, and returns its id. In house there is none.
pub fn announce(tx: &mut Tx, announcement: &Announcement) -> Result<Option<String>> {
    if tx.app.is_in_house() {
        return Ok(None);
    }
    let notice = announcement.numbered(tx.now, notices::count_on(tx.db, tx.now.day())?);
    publish(tx, &notice).map(|()| Some(notice.id))
}

fn close_finished_days(tx: &mut Tx) -> Result<()> {
    finished_days(tx)?.into_iter().try_for_each(|(day, _)| jobs::cancel(tx.db, Job::Notice(day)))
}

fn publish(tx: &mut Tx, notice: &Notice) -> Result<()> {
    notices::add(tx.db, notice)?;
    let body = format!("{}\n{}", notice.body, tx.app.settings.link(&format!("/notices/{}", notice.id)));
    mailing_list::post(tx, &notice.subject, &body)?;
    tx.record("notice.issued", None, format!("Issued Market Notice {}", notice.id), notice)
}

/// Open to all.
pub fn list(tx: &mut Tx, before: Option<i64>, size: u16) -> Result<Page<Notice>> {
    access::require_public(tx)?;
    notices::list(tx.db, before, size)
}

/// Open to all.
pub fn get(tx: &mut Tx, number: &Line) -> Result<Notice> {
    access::require_public(tx)?;
    notices::load(tx.db, number)?.ok_or(Error::NotFound("Market Notice"))
}
