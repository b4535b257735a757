//! The work that an Agreement sets going: each day's statements, and each month's filing.

use super::unit::Unit;
use crate::{
    platform::error::Result,
    rules::{
        claims::{Claim, Docket},
        mail::Topic,
        rmr::{
            RmrFiling,
            agreement::last_day,
            filing::{DueDays, DueFor, Record},
        },
        settlement::runs::Runs,
    },
    storage::{
        claims::dockets::{self, Stored},
        market::holidays,
        record::jobs::{self, Job},
        rmr::filings,
    },
    values::{Day, Month, QseCode, ResourceName},
    workflow::{
        action::{Doer, Tx},
        claims,
        mail::mailroom,
        settlement::schedule,
    },
};

/// No rulebook can put a statement further than this after its Operating Day.
const SETTLED_AFTER_DAYS: u16 = 270;

/// Sets going an Agreement's days up to the end of this month, or of its first. [`open_month`] carries on from there.
pub(super) fn begin(tx: &mut Tx, unit: &Unit, from: Day, through: Day) -> Result<()> {
    let month = from.max(tx.now.day()).month();
    for day in from.max(tx.now.day().minus(SETTLED_AFTER_DAYS)).through(through.min(last_day(month))) {
        schedule::expect(tx, day)?;
    }
    if month <= through.month() {
        visit_after(tx, month)?;
    }
    reconcile(tx, unit)
}

fn visit_after(tx: &mut Tx, month: Month) -> Result<()> {
    jobs::schedule(tx.db, Job::RmrMonth(month), month.next().first_day().at(0))
}

/// The scheduler's visit when a month has ended.
pub fn open_month(tx: &mut Tx, month: Month) -> Result<()> {
    jobs::cancel(tx.db, Job::RmrMonth(month))?;
    let next = month.next();
    for unit in Unit::every(tx)? {
        reconcile(tx, &unit)?;
        // As of the month's start, so that no statement is skipped after downtime.
        let tx = &mut tx.on_behalf(Doer { actor: tx.actor, at: next.first_day().at(0) });
        unit.agreements.days_in(next).try_for_each(|day| schedule::expect(tx, day))?;
        if unit.agreements.days_in(next).next().is_some() {
            visit_after(tx, next)?;
        }
    }
    Ok(())
}

/// Follows a move of a Resource, or a change of holidays or rulebook.
pub fn follow(tx: &mut Tx) -> Result<()> {
    Unit::every(tx)?.iter().try_for_each(|unit| reconcile(tx, unit))
}

/// Sees that each QSE has a filing for each ended month in which it has contracted days, and for no other.
pub(super) fn reconcile(tx: &mut Tx, unit: &Unit) -> Result<()> {
    let (rulebook, calendar) = (tx.rulebook()?, holidays::calendar(tx.db)?);
    let filed = filings::of_unit(tx.db, &unit.name, Day::FIRST.month()..=Day::LAST.month())?;
    for filing in &filed {
        let is_owed = unit.days_by_qse(filing.month()).iter().any(|(qse, _)| *qse == filing.qse);
        if is_owed == filing.record.void {
            let (action, news) = match is_owed {
                true => ("rmr.filing_restored", "It is owed again: the QSE has contracted days in the month"),
                false => ("rmr.filing_withdrawn", "It is no longer owed: the QSE has no contracted day in the month"),
            };
            amend(tx, filing, &Record { void: !is_owed, ..filing.record.clone() }, action, news)?;
        } else if is_owed && filing.ending().is_none() {
            postpone(tx, filing, DueDays::of(filing.month(), &rulebook, &calendar))?;
        }
    }
    let now = tx.now;
    let is_live =
        |month: &Month| *month < now.day().month() && now < Runs::of(last_day(*month), &rulebook, &calendar).true_up;
    for month in unit.agreements.months().into_iter().filter(is_live) {
        for (qse, _) in unit.days_by_qse(month) {
            if !filed.iter().any(|it| it.month() == month && it.qse == qse) {
                let filing = open(tx, &qse, &unit.name, month)?;
                let [first, last] = [DueFor::Final, DueFor::TrueUp].map(|it| filing.due_for(it).long());
                let news = format!(
                    "the month's actual costs are due by {first} for the Final statement, and by {last} for the \
                     True-Up. {}",
                    filing.stake(DueFor::TrueUp)
                );
                mailroom::tell_owner(tx, &filing, Topic::Rmr, &news)?;
            }
        }
    }
    Ok(())
}

/// A deadline that is still running may move later. None moves earlier than the QSE was told.
fn postpone(tx: &mut Tx, filing: &RmrFiling, by_the_rules: DueDays) -> Result<()> {
    let told = filing.record.due;
    let later = |told: Day, new: Day| if told < tx.now.day() { told } else { told.max(new) };
    let due = DueDays {
        r#final: later(told.r#final, by_the_rules.r#final),
        true_up: later(told.true_up, by_the_rules.true_up),
    };
    if due == told {
        return Ok(());
    }
    let news = format!(
        "A new holiday or rulebook moved its deadlines to {} for the Final and {} for the True-Up",
        due.r#final, due.true_up
    );
    amend(tx, filing, &Record { due, ..filing.record.clone() }, "rmr.deadlines_moved", &news)
}

fn amend(tx: &mut Tx, filing: &RmrFiling, record: &Record, action: &str, news: &str) -> Result<()> {
    filings::update(tx.db, filing.number, record)?;
    mailroom::tell_owner(tx, filing, Topic::Rmr, &format!("{news}."))?;
    claims::conclude(tx, filing, action, news, record.due).map(drop)
}

pub(super) fn open(tx: &mut Tx, qse: &QseCode, name: &ResourceName, month: Month) -> Result<RmrFiling> {
    let due = DueDays::of(month, &*tx.rulebook()?, &holidays::calendar(tx.db)?);
    let (key, id) = (dockets::free_key(tx.db)?, filings::free_id(tx.db)?);
    let docket = Docket::new(key, RmrFiling::KIND, id, qse.clone(), name.clone(), month.first_day());
    let filing = RmrFiling { docket, record: Record::new(due) };
    filings::add(tx.db, &filing)?;
    claims::enter(tx, filing, "rmr.filing_opened", format!("Opened the filing of {name} for {}", month.long()), due)
}
