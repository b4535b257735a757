//! Due work, as rows: downtime and a second server need no special handling.

use std::{fmt, str::FromStr};

use diesel::prelude::*;

use super::{Db, on_either, schema::jobs};
use crate::{
    error::Result,
    rules::{BadValue, Day, Instant, case::CaseId},
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Job {
    /// Remind the QSE, or note a missed deadline.
    Case(CaseId),
    /// Announce an Operating Day. The row stands for as long as the day is unannounced.
    Notice(Day),
}

impl fmt::Display for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Case(id) => write!(f, "case:{id}"),
            Self::Notice(day) => write!(f, "notice:{day}"),
        }
    }
}

impl FromStr for Job {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        match text.split_once(':') {
            Some(("case", id)) => id.parse().map(Self::Case),
            Some(("notice", day)) => day.parse().map(Self::Notice),
            _ => Err(BadValue::quoting(text, "is not a job")),
        }
    }
}

pub fn schedule(db: &mut Db, job: Job, due_at: Instant) -> Result<()> {
    on_either!(db, |conn| {
        let insert = diesel::insert_into(jobs::table).values((jobs::job.eq(job), jobs::due_at.eq(due_at)));
        insert.on_conflict(jobs::job).do_update().set(jobs::due_at.eq(due_at)).execute(conn)
    })?;
    Ok(())
}

pub fn cancel(db: &mut Db, job: Job) -> Result<()> {
    diesel::delete(jobs::table.find(job)).execute(db)?;
    Ok(())
}

pub fn due_at(db: &mut Db, job: Job) -> Result<Option<Instant>> {
    Ok(jobs::table.find(job).select(jobs::due_at).first(db).optional()?)
}

/// The jobs due by `now`, earliest first.
pub fn due(db: &mut Db, now: Instant) -> Result<Vec<Job>> {
    Ok(jobs::table.filter(jobs::due_at.le(now)).order((jobs::due_at, jobs::job)).select(jobs::job).load(db)?)
}

pub fn first_due_after(db: &mut Db, now: Instant) -> Result<Option<Instant>> {
    Ok(jobs::table.filter(jobs::due_at.gt(now)).order(jobs::due_at).select(jobs::due_at).first(db).optional()?)
}

/// Each with the instant at which its notice goes out by itself, earliest first.
pub fn unannounced_days(db: &mut Db) -> Result<Vec<(Day, Instant)>> {
    let notices = jobs::table.filter(jobs::job.between(Job::Notice(Day::FIRST), Job::Notice(Day::LAST)));
    let rows = notices.order(jobs::job).load::<(Job, Instant)>(db)?.into_iter();
    Ok(rows.filter_map(|(job, at)| if let Job::Notice(day) = job { Some((day, at)) } else { None }).collect())
}
