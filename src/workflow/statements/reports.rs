//! The April reports, from a year's Final statements.

use chrono::Datelike;
use rust_decimal::Decimal;
use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::{Permission, Role},
        costs::filed::CostFiling,
        mail::Topic,
        rulebook::generic_caps::ResourceCategory,
        settlement::{
            reports::{AprilReport, MakeWhole},
            runs::Run,
            statement::Body,
        },
    },
    storage::{
        claims::dockets,
        record::jobs::{self, Job},
        settlement::{runs, statements},
    },
    values::Day,
    workflow::{action::Tx, caps::cost_caps, mail::mailroom, settlement::schedule},
};

const SCOPE: &str = "These figures are of RUC Make-Whole Payments. Fuelcase does not cover Day-Ahead Market make-whole, \
    which Protocol 4.4.9.3.3(2) adds to both of its sums.";

#[derive(Serialize, ToSchema)]
pub struct AprilReports {
    pub year: i32,
    /// Whether every day of the year has had its Final statement.
    pub is_complete: bool,
    /// All RUC Make-Whole Payments on the year's Final statements, below zero.
    pub make_whole: Decimal,
    /// How many Resources' days had that payment withheld for want of an input.
    pub withheld_days: usize,
    /// Resources whose verifiable costs rest on a PPA, Protocol 5.6.1(8)(g).
    pub ppa: AprilReport,
    /// Resources in the category Other, Protocol 4.4.9.3.3(2).
    pub other: AprilReport,
    pub note: &'static str,
}

pub fn of_year(tx: &mut Tx, year: i32) -> Result<AprilReports> {
    tx.actor.require(Permission::Oversee)?;
    let days = Day::from_ymd(year, 1, 1).zip(Day::from_ymd(year, 12, 31));
    let (first, last) = days.ok_or_else(|| Error::invalid("year", "give a year from 1900 to 2199"))?;
    let mut paid = MakeWhole::default();
    for day in first.through(last) {
        statements::finals(tx.db, day)?.iter().for_each(|it| paid.add(it));
    }
    let is_awaited = runs::owed(tx.db, first..=last)?.iter().any(|(_, run)| *run <= Run::Final);
    let (on_ppa, of_other) = class_sizes(tx, last.min(tx.now.day()))?;
    Ok(AprilReports {
        year,
        is_complete: !is_awaited && schedule::runs(tx, last)?.r#final <= tx.now,
        make_whole: paid.total(),
        withheld_days: paid.withheld_days,
        ppa: paid.ppa_report(on_ppa),
        other: paid.other_report(of_other),
        note: SCOPE,
    })
}

/// How many Resources have costs that rest on a PPA, and how many are in the category Other.
fn class_sizes(tx: &mut Tx, day: Day) -> Result<(usize, usize)> {
    let fleet = cost_caps::load(tx, None, day)?;
    let filings: Vec<_> = fleet.values().filter_map(|it| it.filing()).collect();
    let filings: Vec<CostFiling> = dockets::load_all(tx.db, &filings)?;
    let terms = fleet.values().filter_map(|it| it.inputs.terms.as_ref());
    Ok((
        filings.iter().filter(|it| it.record.filing.ppa.is_some()).count(),
        terms.filter(|it| it.category == ResourceCategory::Other).count(),
    ))
}

/// Sees that administrators hear next April, if this Final statement calls for a report.
pub(super) fn expect(tx: &mut Tx, day: Day, statement: &Body) -> Result<()> {
    let (mut paid, year) = (MakeWhole::default(), day.date().year());
    paid.add(statement);
    match Day::from_ymd(year + 1, 4, 1).filter(|_| paid.needs_a_report()) {
        Some(april) => jobs::schedule(tx.db, Job::AprilReports(year), april.at(9)),
        None => Ok(()),
    }
}

pub fn announce(tx: &mut Tx, year: i32) -> Result<()> {
    let news = format!("A report to TAC on the make-whole payments of {year} is due this April, and is ready.");
    mailroom::tell_role(tx, Role::Admin, Topic::Statement, &news, &format!("/annual-reports?year={year}"))?;
    jobs::cancel(tx.db, Job::AprilReports(year))
}
