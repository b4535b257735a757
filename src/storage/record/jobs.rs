//! Due work, as rows: downtime and a second server need no special handling.

use std::{fmt, str::FromStr};

use diesel::prelude::*;

use crate::{
    platform::error::Result,
    rules::claims::ClaimId,
    storage::db::{
        Db,
        rows::{self, row},
        schema::jobs,
    },
    values::{BadValue, Day, Instant, Month},
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Job {
    /// Remind the QSE, or note a missed deadline.
    Claim(ClaimId),
    /// Announce an Operating Day. The row stands for as long as the day is unannounced.
    Notice(Day),
    /// Remind of a duty to file costs, or note its miss or the reversion.
    Duty(i64),
    /// Ask for an update of the approved costs with this id, which are five years old.
    CostsAge(i64),
    /// Announce an approved change of threshold.
    Threshold(i64),
    /// Remind administrators of next month's gaps.
    CapacityFactors,
    /// Issue an Operating Day's next statements.
    Statements(Day),
    /// Open the filings of the RMR units for a month that has ended.
    RmrMonth(Month),
    /// Tell administrators of the April reports on this year.
    AprilReports(i32),
}

impl fmt::Display for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Claim(id) => write!(f, "claim:{id}"),
            Self::Notice(day) => write!(f, "notice:{day}"),
            Self::Duty(id) => write!(f, "duty:{id}"),
            Self::CostsAge(id) => write!(f, "costs-age:{id}"),
            Self::Threshold(id) => write!(f, "threshold:{id}"),
            Self::CapacityFactors => f.write_str("capacity-factors"),
            Self::Statements(day) => write!(f, "statements:{day}"),
            Self::RmrMonth(month) => write!(f, "rmr-month:{month}"),
            Self::AprilReports(year) => write!(f, "april-reports:{year}"),
        }
    }
}

impl FromStr for Job {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        let (kind, subject) = text.split_once(':').unwrap_or((text, ""));
        let job = match kind {
            "claim" => subject.parse().ok().map(Self::Claim),
            "notice" => subject.parse().ok().map(Self::Notice),
            "duty" => subject.parse().ok().map(Self::Duty),
            "costs-age" => subject.parse().ok().map(Self::CostsAge),
            "threshold" => subject.parse().ok().map(Self::Threshold),
            "capacity-factors" => Some(Self::CapacityFactors),
            "statements" => subject.parse().ok().map(Self::Statements),
            "rmr-month" => subject.parse().ok().map(Self::RmrMonth),
            "april-reports" => subject.parse().ok().map(Self::AprilReports),
            _ => None,
        };
        job.ok_or_else(|| BadValue::quoting(text, "is not a job"))
    }
}

pub fn schedule(db: &mut Db, job: Job, due_at: Instant) -> Result<()> {
    set(db, job, Some(due_at))
}

/// Schedules the job, or without an instant cancels it.
pub fn set(db: &mut Db, job: Job, due_at: Option<Instant>) -> Result<()> {
    set_all(db, &[(job, due_at)])
}

pub fn set_all(db: &mut Db, jobs: &[(Job, Option<Instant>)]) -> Result<()> {
    let sql = "INSERT INTO jobs SELECT * FROM {rows} WHERE TRUE
        ON CONFLICT (job) DO UPDATE SET due_at = excluded.due_at WHERE jobs.due_at <> excluded.due_at";
    rows::run(db, sql, jobs.iter().filter_map(|(job, at)| Some(row![job.to_string(), (*at)?])).collect())?;
    jobs.iter().filter(|(_, at)| at.is_none()).try_for_each(|(job, _)| cancel(db, *job))
}

pub fn cancel(db: &mut Db, job: Job) -> Result<()> {
    diesel::delete(jobs::table.find(job.to_string())).execute(db)?;
    Ok(())
}

pub fn due_at(db: &mut Db, job: Job) -> Result<Option<Instant>> {
    Ok(jobs::table.find(job.to_string()).select(jobs::due_at).first(db).optional()?)
}

/// The jobs due by `now`, earliest first.
pub fn due(db: &mut Db, now: Instant) -> Result<Vec<Job>> {
    let due = jobs::table.filter(jobs::due_at.le(now)).order((jobs::due_at, jobs::job)).select(jobs::job);
    Ok(due.load::<String>(db)?.iter().map(|job| job.parse()).collect::<Result<_, _>>().map_err(anyhow::Error::new)?)
}

pub fn first_due_after(db: &mut Db, now: Instant) -> Result<Option<Instant>> {
    Ok(jobs::table.filter(jobs::due_at.gt(now)).order(jobs::due_at).select(jobs::due_at).first(db).optional()?)
}

/// Each with the instant at which its notice goes out by itself, earliest first.
pub fn unannounced_days(db: &mut Db) -> Result<Vec<(Day, Instant)>> {
    let notices =
        jobs::table.filter(jobs::job.between(Job::Notice(Day::FIRST).to_string(), Job::Notice(Day::LAST).to_string()));
    let rows = notices.order(jobs::job).load::<(String, Instant)>(db)?.into_iter();
    Ok(rows
        .filter_map(|(job, at)| if let Ok(Job::Notice(day)) = job.parse() { Some((day, at)) } else { None })
        .collect())
}

/// Those of `among` that are due by `now`.
pub fn due_among(db: &mut Db, among: &[Job], now: Instant) -> Result<Vec<Job>> {
    if among.is_empty() {
        return Ok(Vec::new());
    }
    let named = jobs::table.filter(jobs::job.eq_any(among.iter().map(Job::to_string)));
    let all: Vec<(String, Instant)> = named.load(db)?;
    Ok(all.iter().filter(|(_, due)| *due <= now).filter_map(|(job, _)| job.parse().ok()).collect())
}
