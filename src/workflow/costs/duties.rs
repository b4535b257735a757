//! When a QSE must file costs, and what follows if it does not: Protocol 5.6.1(2) and (9) to (11).

use chrono::Datelike;
use serde_json::json;

use super::filers;
use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        claims::{
            deadlines,
            reminders::{self, Alarm},
        },
        costs::{
            approved::CostSets,
            duty::{Duty, DutyCause, UpdateNotice},
            ruc::{self, Instruction},
        },
        mail::Topic,
    },
    storage::{
        self,
        costs::{approved, duties, filings},
        market::{inputs, representations},
        record::jobs::{self, Job},
    },
    values::{Day, Instant, Labelled, ResourceName},
    workflow::{
        action::{Effect, Tx, access},
        changes::propagate,
        mail::mailroom,
    },
};

/// The duties of the actor's Resources that neither a filing in time nor newer costs have ended.
pub fn outstanding(tx: &mut Tx, only: Option<&ResourceName>) -> Result<Vec<Duty>> {
    tx.actor.require(Permission::ReadFilings)?;
    let mut left = Vec::new();
    for duty in duties::list(tx.db, only)? {
        if is_outstanding(tx, &duty)? {
            let seen = match tx.actor.entity() {
                Some(_) => filers::authorise(tx, &duty.resource).map(drop),
                None => access::resource(tx, &duty.resource, Permission::Read).map(drop),
            };
            match seen {
                Err(Error::NotFound(_)) => {}
                seen => left.push(seen.map(|()| duty)?),
            }
        }
    }
    Ok(left)
}

fn is_outstanding(tx: &mut Tx, duty: &Duty) -> Result<bool> {
    Ok(duty.is_outstanding(&approved::sets(tx.db, &duty.resource)?) && !is_retired(tx, &duty.resource)?)
}

fn is_retired(tx: &mut Tx, name: &ResourceName) -> Result<bool> {
    Ok(representations::of(tx.db, name)?.on(tx.now.day()).is_none())
}

/// Its id, and when it was given.
fn latest_approval(tx: &mut Tx, name: &ResourceName) -> Result<Option<(i64, Instant)>> {
    Ok(approved::sets(tx.db, name)?.latest_approval().map(|set| (set.id, set.recorded_at)))
}

pub fn send_update_notice(tx: &mut Tx, name: &ResourceName) -> Result<UpdateNotice> {
    access::resource(tx, name, Permission::Maintain)?;
    latest_approval(tx, name)?
        .ok_or_else(|| Error::conflict("no_verifiable_costs", format!("{name} has no approved costs to update.")))?;
    if is_retired(tx, name)? {
        return Err(Error::conflict("resource_retired", format!("{name} is retired.")));
    }
    let repeated =
        outstanding(tx, Some(name))?.into_iter().find(|it| it.starts_on == tx.now.day() && it.reverts_on().is_some());
    repeated.map_or_else(|| impose(tx, name, DutyCause::Request, tx.now.day()), |duty| Ok(duty.dates()))
}

fn impose(tx: &mut Tx, name: &ResourceName, cause: DutyCause, starts_on: Day) -> Result<UpdateNotice> {
    let costs_id = approved::sets(tx.db, name)?.last_id();
    let qse = access::resource(tx, name, Permission::Read)?.registration.qse;
    // A filing that already awaits review is the answer.
    let answered_at = filings::pending(tx.db, &qse, name)?.map(|_| tx.now);
    let duty = Duty {
        id: duties::free_id(tx.db)?,
        resource: name.clone(),
        cause,
        costs_id,
        starts_on,
        sent_at: tx.now,
        answered_at,
    };
    duties::add(tx.db, &duty)?;
    let dates = duty.dates();
    tx.record(
        "costs.update_notice",
        None,
        format!("Asked for costs of {name} by {}. {}", dates.due_on, cause.label()),
        dates,
    )?;
    if answered_at.is_none() {
        tell(tx, &duty, Topic::Costs, &demand(&duty))?;
        // RUC events may be imported after their 30 days, and that is still a miss.
        set_alarm(tx, &duty, tx.now.min(deadlines::end_of(dates.due_on)))?;
        propagate(tx, Some(name), dates.reverts_on..=Day::LAST)?;
    }
    Ok(dates)
}

/// Notes that a filing came in, which answers each duty whose 30 days are still running.
pub fn answer(tx: &mut Tx, name: &ResourceName) -> Result<()> {
    answer_those(tx, name, |_| true)
}

/// The last instant at which a filing answers all of the Resource's running duties.
pub fn first_due(tx: &mut Tx, name: &ResourceName) -> Result<Option<Instant>> {
    let running = duties::list(tx.db, Some(name))?.into_iter().filter(|it| it.answered_at.is_none());
    Ok(running.map(|it| deadlines::end_of(it.dates().due_on)).filter(|&due| tx.now <= due).min())
}

/// Follows the entry of costs with this id. Only a new approval answers a duty, or starts the five years again.
pub fn follow_costs(tx: &mut Tx, name: &ResourceName, id: i64) -> Result<()> {
    let sets = approved::sets(tx.db, name)?;
    if sets.latest_approval().is_some_and(|set| set.id == id) {
        jobs::schedule(tx.db, Job::CostsAge(id), tx.now.day().plus_years(5).at(9))?;
    }
    answer_those(tx, name, |duty| !duty.is_outstanding(&sets))
}

fn answer_those(tx: &mut Tx, name: &ResourceName, is_answered: impl Fn(&Duty) -> bool) -> Result<()> {
    for duty in duties::list(tx.db, Some(name))? {
        if duty.answered_at.is_none() && tx.now.day() <= duty.dates().due_on && is_answered(&duty) {
            duties::answer(tx.db, duty.id, tx.now)?;
            jobs::cancel(tx.db, Job::Duty(duty.id))?;
            propagate(tx, Some(name), duty.dates().reverts_on..=Day::LAST)?;
        }
    }
    Ok(())
}

/// What is owed, in words for the QSE.
pub fn demand(duty: &Duty) -> String {
    format!("file its verifiable costs by {}. {}.{}", duty.dates().due_on, duty.cause.label(), threat(duty))
}

fn threat(duty: &Duty) -> String {
    duty.reverts_on()
        .map(|day| format!(" Without a filing in time, its O&M counts as zero from {day}."))
        .unwrap_or_default()
}

/// A duty goes with the Resource, so a QSE that is about to take it over hears too.
fn tell(tx: &mut Tx, duty: &Duty, topic: Topic, news: &str) -> Result<()> {
    let name = &duty.resource;
    for qse in representations::of(tx.db, name)?.present_and_coming(tx.now.day()) {
        mailroom::tell_qse(tx, qse, topic, &format!("{name}: {news}"), &format!("/resources/{name}"))?;
    }
    filers::tell_entity(tx, name, topic, news)
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Moment {
    Deadline,
    Reversion,
}

fn alarms(duty: &Duty) -> Vec<Alarm<Moment>> {
    // The Protocol names no hour, so the whole of the 30th day is on time.
    let (due_on, mut alarms) = (duty.dates().due_on, Vec::new());
    alarms.extend(Alarm::reminders(Moment::Deadline, deadlines::end_of(due_on)));
    alarms.push(Alarm::miss(Moment::Deadline, deadlines::end_of(due_on)));
    alarms.extend(duty.reverts_on().map(|day| Alarm::miss(Moment::Reversion, deadlines::end_of(day.minus(1)))));
    alarms
}

fn set_alarm(tx: &mut Tx, duty: &Duty, after: Instant) -> Result<()> {
    jobs::set(tx.db, Job::Duty(duty.id), reminders::next_after(&alarms(duty), after))
}

pub fn ring(tx: &mut Tx, id: i64, since: Instant) -> Result<()> {
    let duty = duties::load(tx.db, id)?;
    if duty.answered_at.is_some() || is_retired(tx, &duty.resource)? {
        return set_alarm(tx, &duty, tx.now);
    }
    let sets = approved::sets(tx.db, &duty.resource)?;
    let (name, due_on) = (&duty.resource, duty.dates().due_on);
    for alarm in reminders::ringing(alarms(&duty), since, tx.now) {
        if alarm.deadline == Moment::Reversion {
            note_reversion(tx, &duty, &sets)?;
        } else if !duty.is_outstanding(&sets) {
            continue;
        } else if alarm.is_miss() {
            tx.record("costs.deadline_missed", None, format!("No costs of {name} were filed by {due_on}"), name)?;
            tell(tx, &duty, Topic::Miss, &format!("no verifiable costs were filed by {due_on}.{}", threat(&duty)))?;
        } else {
            tell(
                tx,
                &duty,
                Topic::Reminder,
                &format!("its verifiable costs are due {}, {due_on}.{}", alarm.how_soon(tx.now), threat(&duty)),
            )?;
        }
    }
    set_alarm(tx, &duty, tx.now)
}

/// Goes by the cap's own rule, so that O&M never falls unannounced. Late costs that start later do not prevent it.
fn note_reversion(tx: &mut Tx, duty: &Duty, sets: &CostSets) -> Result<()> {
    let name = &duty.resource;
    let Some(set) = duty.reverts_on().and_then(|day| sets.on(day)) else { return Ok(()) };
    let all = duties::list(tx.db, Some(name))?;
    if all
        .iter()
        .filter_map(|it| Some((it.reverts(set, sets, tx.now)?, it.id)))
        .min()
        .is_some_and(|(_, id)| id == duty.id)
    {
        tx.record("costs.reverted", None, format!("The O&M of {name} reverted to zero"), name)?;
        tell(tx, duty, Topic::Costs, "its O&M now counts as zero in the cap, until new costs apply.")?;
    }
    Ok(())
}

/// The scheduler's turn for the costs with this id: they are five years old, or a notice that had to wait may go out.
pub fn costs_have_aged(tx: &mut Tx, costs_id: i64) -> Result<()> {
    let name = approved::resource_of(tx.db, costs_id)?;
    jobs::cancel(tx.db, Job::CostsAge(costs_id))?;
    let Some((latest, approved_at)) = latest_approval(tx, &name)? else { return Ok(()) };
    if jobs::due_at(tx.db, Job::CostsAge(latest))?.is_some() {
        return Ok(());
    }
    let aged_at = approved_at.day().plus_years(5).at(9);
    let has_aged = aged_at <= tx.now;
    if has_aged && !is_retired(tx, &name)? && outstanding(tx, Some(&name))?.is_empty() {
        impose(tx, &name, DutyCause::FiveYears, tx.now.day())?;
    }
    // A filing that answers the notice may yet be returned, so old costs are looked at again each year.
    jobs::schedule(tx.db, Job::CostsAge(latest), if has_aged { tx.now.day().plus_years(1).at(9) } else { aged_at })?;
    follow_ruc(tx, &name)
}

pub fn ruc_instructions(tx: &mut Tx, name: &ResourceName) -> Result<Vec<Instruction>> {
    access::resource(tx, name, Permission::Read)?;
    inputs::ruc_instructions(tx.db, name)
}

/// Those that the duties count: each block of RUC-committed hours, and imported ones beside them.
pub fn counted_instructions(tx: &mut Tx, name: &ResourceName) -> Result<Vec<Instruction>> {
    let committed =
        storage::ruc::timeline_of(tx.db, std::slice::from_ref(name), Day::FIRST..=Day::LAST)?.instructions();
    Ok(ruc::merge(committed, inputs::ruc_instructions(tx.db, name)?))
}

/// Call [`follow_ruc`] once a batch of these is in.
pub fn put_ruc_instruction(tx: &mut Tx, name: &ResourceName, it: Instruction) -> Result<Effect> {
    access::resource(tx, name, Permission::Maintain)?;
    if it.instructed_at > tx.now {
        return Err(Error::invalid("instructed_at", "this instruction is still to come"));
    } else if it.shut_down_at.is_some_and(|at| at < it.instructed_at) {
        return Err(Error::invalid("shut_down_at", "the shutdown is before the instruction"));
    }
    let effect = Effect::of(
        inputs::ruc_instructions(tx.db, name)?.iter().find(|known| known.instructed_at == it.instructed_at),
        &it,
    );
    if effect != Effect::Unchanged {
        inputs::put_ruc_instruction(tx.db, name, it)?;
        let detail = json!({ "resource": name, "instructed_at": it.instructed_at, "shut_down_at": it.shut_down_at, "startup_eligible": it.startup_eligible });
        tx.record(
            "ruc.put",
            None,
            format!("Recorded a RUC instruction to {name} at {}", it.instructed_at.long()),
            detail,
        )?;
    }
    Ok(effect)
}

/// Imposes what this year's and last year's RUC instructions call for.
pub fn follow_ruc(tx: &mut Tx, name: &ResourceName) -> Result<()> {
    if is_retired(tx, name)? {
        return Ok(());
    }
    let (instructions, today) = (counted_instructions(tx, name)?, tx.now.day());
    for year in [today.date().year() - 1, today.date().year()] {
        let earlier = duties::list(tx.db, Some(name))?;
        match latest_approval(tx, name)? {
            None => {
                let imposed =
                    earlier.iter().any(|it| it.cause == DutyCause::RucEvents && it.starts_on.date().year() == year);
                if let Some(day) = ruc::fifth_event(&instructions, year).filter(|_| !imposed) {
                    impose(tx, name, DutyCause::RucEvents, day)?;
                }
            }
            Some((costs_id, approved_at)) => {
                let Some(at) = ruc::fifty_first_instruction(&instructions, year).filter(|&at| at > approved_at) else {
                    continue;
                };
                let last_notice = earlier.iter().rfind(|it| it.reverts_on().is_some());
                if last_notice.is_some_and(|it| it.sent_at >= at) {
                    continue;
                }
                // Paragraph (9) allows one request a year, so this one may have to wait.
                if let Some(day) = last_notice.map(|it| it.starts_on.plus_years(1)).filter(|&day| today < day) {
                    let (job, allowed_at) = (Job::CostsAge(costs_id), day.at(9));
                    let next = jobs::due_at(tx.db, job)?.map_or(allowed_at, |due| due.min(allowed_at));
                    jobs::schedule(tx.db, job, next)?;
                } else {
                    impose(tx, name, DutyCause::RucInstructions, today)?;
                }
            }
        }
    }
    Ok(())
}
