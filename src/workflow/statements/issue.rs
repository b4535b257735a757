//! Issuing an Operating Day's statements when their hour has come.

use std::collections::BTreeMap;

use itertools::Itertools;
use serde_json::json;

use super::{ISSUED, basis::Basis, reports};
use crate::{
    platform::error::Result,
    rules::{
        accounts::access::Role,
        mail::Topic,
        settlement::{runs::Run, statement::Body},
    },
    storage::{
        record::{
            events,
            jobs::{self, Job},
        },
        settlement::{
            runs,
            statements::{self, Head, Sealed},
        },
    },
    values::{Day, Instant, Labelled, QseCode, counted},
    workflow::{action::Tx, disputes, mail::mailroom, settlement::schedule},
};

/// Issues each run that is owed and has come. `since` is when the job fell due.
pub fn issue_due(tx: &mut Tx, day: Day, since: Instant) -> Result<()> {
    let (times, job) = (schedule::runs(tx, day)?, Job::Statements(day));
    while let Some(run) = runs::owed_on(tx.db, day)? {
        let at = times.at(run).unwrap_or(since);
        if at > tx.now {
            return jobs::schedule(tx.db, job, at);
        }
        runs::mark_issued(tx.db, day, tx.now)?;
        issue(tx, day, run)?;
        if run == Run::Initial {
            disputes::tell_of_recoveries(tx, day)?;
        }
        if let Some((next, at)) = times.after(run) {
            schedule::owe(tx, day, next, at)?;
        }
    }
    jobs::cancel(tx.db, job)
}

fn issue(tx: &mut Tx, day: Day, run: Run) -> Result<()> {
    let earlier: BTreeMap<_, _> =
        statements::of_day(tx.db, day, None)?.into_iter().map(|(head, body)| (head.qse, body.lines)).collect();
    // A QSE that no longer has anything on the day must give back what it was paid.
    let mut bases: BTreeMap<QseCode, Vec<Basis>> = earlier.keys().map(|qse| (qse.clone(), Vec::new())).collect();
    for basis in Basis::of_day(tx, day, run)? {
        bases.entry(basis.qse().clone()).or_default().push(basis);
    }
    let (mut id, mut issued) = (statements::free_id(tx.db)?, Vec::new());
    for (qse, bases) in bases {
        let body = Body::of(bases.iter().map(Basis::part).collect(), earlier.get(&qse).map_or(&[], Vec::as_slice));
        if body.is_empty() || (run == Run::Resettlement && !body.changes_anything()) {
            continue;
        }
        if run == Run::Final {
            reports::expect(tx, day, &body)?;
        }
        let inputs = bases.iter().map(serde_json::to_string).try_collect()?;
        let head = Head::of(id, qse, day, run, tx.now, &body);
        issued.push(Sealed { head, body: serde_json::to_string(&body)?, inputs });
        id += 1;
    }
    statements::add(tx.db, &issued)?;
    let doer = tx.doer();
    let deeds = issued.iter().map(|sealed| {
        let Head { id, qse, .. } = &sealed.head;
        let detail = json!({ "id": id, "qse": qse, "day": day, "run": run, "sha256": sealed.digest()? });
        doer.deed(ISSUED, None, format!("Issued {qse}'s {} statement for {day}", run.label()), detail)
    });
    events::append(tx.db, deeds.try_collect()?)?;
    tell(tx, day, run, &issued)
}

fn tell(tx: &mut Tx, day: Day, run: Run, issued: &[Sealed]) -> Result<()> {
    let name = format!("{} statement for {}", run.label(), day.long());
    let gaps = |count: i64| format!("withholds amounts of {} for want of an input", counted(count, "Resource"));
    let done = tx.app.words("issued", "worked out here, to hold against ERCOT's");
    let news = issued.iter().map(|Sealed { head, .. }| {
        let more = if head.withheld > 0 { format!(" It {}.", gaps(head.withheld)) } else { String::new() };
        (&head.qse, format!("Your {name} has been {done}.{more}"), format!("/statements/{}/{day}", head.qse))
    });
    mailroom::tell_qses(tx, Topic::Statement, &news.collect_vec())?;
    match issued.iter().map(|it| it.head.withheld).sum() {
        0 => Ok(()),
        count => {
            let news = format!("The {name} {}.", gaps(count));
            mailroom::tell_role(tx, Role::Admin, Topic::Statement, &news, &format!("/statements?day={day}"))
        }
    }
}
