//! Recording the mitigated hours, and what follows for the day's cases: paragraph (n).

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{decide, own};
use crate::{
    platform::error::{At, Error, Result},
    rules::{
        accounts::access::Permission,
        claims::{Claim, Extension, deadlines},
        exceptional::{
            case::Case,
            mitigation::{BUSINESS_DAYS_OF_GRACE, MitigatedHours},
        },
        mail::Topic,
    },
    storage::{
        claims::{dockets, records},
        db::Among,
        exceptional::{cases, mitigation},
        market::{
            facts::{self, Recorded},
            holidays, representations,
        },
    },
    values::{Day, Instant, OperatingHour, Prose, ResourceName, hours_ending},
    workflow::{
        action::{self, Effect, Tx, access},
        claims::{conclude, extend::Grant},
        mail::mailroom,
    },
};

pub const RECORDED: &str = "hours.mitigated";

/// `None` takes the record back, so that every hour is owed again.
pub fn put(tx: &mut Tx, name: &ResourceName, day: Day, mitigated: Option<&MitigatedHours>) -> Result<Effect> {
    access::registered(tx, name, Permission::Maintain)?;
    for &hour in mitigated.iter().flat_map(|it| &it.hours) {
        OperatingHour::new(day, hour).at("hours")?;
    }
    if mitigated.is_some() && tx.now.day() <= day {
        let end = day.plus(1).at(0).long();
        let message = format!("Mitigated hours are recorded after the Operating Day, and {day} lasts until {end}.");
        return Err(Error::conflict("day_not_ended", message));
    }
    let summary = match mitigated {
        Some(it) => format!("Recorded that {name} was mitigated in {} on {day}", it.words(day)),
        None => format!("Took back the mitigated hours of {name} on {day}"),
    };
    let effect = action::facts::put(tx, name, day, mitigated, summary)?;
    if effect == Effect::Unchanged {
        return Ok(effect);
    }
    let applies = applies_on(tx, day)?;
    for case in cases::between(tx.db, Some(name), day, day)? {
        // A case that closed under an earlier rulebook stays closed, unless the correction itself brings it back.
        let stays_closed = case.mitigated.is_some() && case.mitigated_in(mitigated.cloned()).ending().is_some();
        follow(tx, &case, mitigated.filter(|_| applies || stays_closed).cloned())?;
    }
    Ok(effect)
}

/// Whether only the mitigated hours of that Operating Day need proof.
pub fn applies_on(tx: &mut Tx, day: Day) -> Result<bool> {
    Ok(tx.rulebook()?.mitigated_hours_only.on(day).value)
}

/// The numbers of the day's cases whose hours are not those that the rulebook in force gives them.
pub fn out_of_step(tx: &mut Tx, resource: Option<&ResourceName>, day: Day) -> Result<Vec<i64>> {
    let recorded = match applies_on(tx, day)? {
        true => facts::among::<MitigatedHours>(tx.db, resource.into(), day..=day)?,
        false => BTreeMap::new(),
    };
    let due = |name: &ResourceName| Some(&recorded.get(name)?.get(&day)?.fact);
    let copies = mitigation::copies(tx.db, resource, day)?.into_iter();
    Ok(copies.filter(|(_, name, copy)| copy.as_ref().map(|it| &it.0) != due(name)).map(|(id, ..)| id.0).collect())
}

/// Brings a case into step with the rulebook in force, unless that would reopen it.
pub fn follow_rules(tx: &mut Tx, case: &Case) -> Result<()> {
    let due = if applies_on(tx, case.day)? { facts::on(tx.db, &case.resource, case.day)? } else { None };
    if due == case.mitigated || (case.ending().is_some() && case.mitigated_in(due.clone()).ending().is_none()) {
        return Ok(());
    }
    follow(tx, case, due)
}

fn follow(tx: &mut Tx, before: &Case, mitigated: Option<MitigatedHours>) -> Result<()> {
    if before.mitigated == mitigated || before.prices.is_empty() {
        return Ok(());
    }
    let mut after = before.mitigated_in(mitigated);
    let moves = after.owed_hours() != before.owed_hours();
    if moves {
        after.owed_since = Some(tx.now);
    }
    mitigation::note(tx.db, &after)?;
    let news = news(&after);
    if moves || before.mitigated.is_none() {
        mailroom::tell_owner(tx, &after, Topic::Mitigation, &news)?;
    }
    // Before it is listed again, so that it never counts as late or lapsed.
    if let (Some(closed), None) = (before.closed_since(), after.ending()) {
        give_time(tx, &after, closed)?;
    }
    let case = conclude(tx, before, RECORDED, news.trim_end_matches('.'), &after.mitigated)?;
    if case.decision.is_some() && after.decision.is_none() {
        decide::set_aside(tx, &case, "an hour that was not decided now needs proof")?;
    }
    Ok(())
}

fn news(case: &Case) -> String {
    let cause = match &case.mitigated {
        Some(it) => format!("ERCOT's record is that the Resource was mitigated in {}.", it.words(case.day)),
        None => "No record of mitigated hours applies any longer.".to_owned(),
    };
    let (owed, named) = (case.owed_hours(), hours_ending(case.day, case.owed_hours()));
    match case.decision {
        Some(_) => format!("{cause} The decision stands."),
        None if owed.is_empty() => format!("{cause} No price needs proof, and the case is closed."),
        None => format!("{cause} Proof is needed for {named}."),
    }
}

/// Extends the deadlines that passed while nothing was owed.
fn give_time(tx: &mut Tx, case: &Case, closed: Instant) -> Result<()> {
    let until = deadlines::request_due(&holidays::calendar(tx.db)?, tx.now, BUSINESS_DAYS_OF_GRACE);
    let reason: Prose = "The case was closed until ERCOT corrected the mitigated hours.".parse().at("reason")?;
    for deadline in case.overtaken(closed, tx.now, until) {
        let (granted_by, label) = (tx.actor.name().to_owned(), case.deadline_label(deadline));
        let extension = Extension { deadline, until, reason: reason.clone(), granted_by, granted_at: tx.now };
        records::add_extension(tx.db, case.key, &extension)?;
        let news = format!("the {label} is extended to {}. {reason}", until.long());
        mailroom::tell_owner(tx, case, Topic::Extension, &news)?;
        let grant = Grant { deadline, until: until.day(), reason: reason.clone() };
        tx.record_on(case, "deadline.extended", format!("Extended the {label} to {}: {reason}", until.long()), grant)?;
    }
    Ok(())
}

/// A Resource's record of a day, for ERCOT, the QSE of that day, or one that has a case there.
pub fn get(tx: &mut Tx, name: &ResourceName, day: Day) -> Result<Option<Recorded<MitigatedHours>>> {
    tx.actor.require(Permission::Read)?;
    let representation = representations::among(tx.db, Some(name).into())?.remove(name);
    let keeper = representation.as_ref().ok_or(Error::NotFound("Resource"))?.keeper_on(day);
    if tx.actor.scope()?.is_some_and(|qse| keeper != Some(qse)) && own(tx, name, day)?.is_none() {
        return Err(Error::NotFound("Resource"));
    }
    Ok(facts::of(tx.db, name, day..=day)?.remove(&day))
}

/// A Resource that has a case or a record on a day.
#[derive(Default)]
pub struct Line {
    pub recorded: Option<Recorded<MitigatedHours>>,
    pub cases: Vec<Case>,
}

/// The actor's lines of a day, by Resource: at most `size` of those `after` a name, and whether more follow.
pub fn of_day(
    tx: &mut Tx,
    day: Day,
    after: Option<&ResourceName>,
    size: u16,
) -> Result<(BTreeMap<ResourceName, Line>, bool)> {
    tx.actor.require(Permission::Read)?;
    let (scope, representations) = (tx.actor.scope()?, representations::among(tx.db, Among::All)?);
    let mut heads = cases::heads(tx.db, None, day, day)?;
    heads.retain(|head| scope.is_none_or(|qse| *qse == head.qse));
    let mut recorded = facts::among::<MitigatedHours>(tx.db, Among::All, day..=day)?;
    let is_kept =
        |name: &&ResourceName| scope.is_none() || representations.get(*name).and_then(|it| it.keeper_on(day)) == scope;
    let names = heads.iter().map(|head| &head.resource).chain(recorded.keys().filter(is_kept));
    let names = names.filter(|name| Some(*name) > after).sorted().dedup().cloned().collect_vec();
    let more = names.len() > usize::from(size);
    let line = |name| {
        let recorded = recorded.remove(&name).and_then(|mut days| days.remove(&day));
        (name, Line { recorded, cases: Vec::new() })
    };
    let mut lines: BTreeMap<_, _> = names.into_iter().take(size.into()).map(line).collect();
    let numbers = heads.iter().filter(|head| lines.contains_key(&head.resource)).map(|head| head.id.0).collect_vec();
    for case in dockets::load_all::<Case>(tx.db, &numbers)? {
        lines.entry(case.resource.clone()).or_default().cases.push(case);
    }
    Ok((lines, more))
}
