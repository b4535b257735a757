//! When a QSE must file costs, and what follows if it does not: Protocol 5.6.1(2) and (9) to (11).

use chrono::Datelike;
use serde_json::json;

use crate::{
    access::Permission,
    app::Tx,
    error::{Error, Result},
    rules::{
        Day, Instant, Labelled, ResourceName,
        costs::{DutyCause, UpdateNotice},
        deadlines,
        reminders::{self, Alarm},
        ruc::{self, Instruction},
    },
    store::{
        costs,
        duties::{self, Duty},
        filings, inputs,
        jobs::{self, Job},
        outbox::Topic,
    },
    workflow::{
        mailroom,
        reference::{Effect, propagate, registry},
    },
};

/// The duties of the actor's Resources that neither a filing in time nor newer costs have ended.
pub fn outstanding(tx: &mut Tx, only: Option<&ResourceName>) -> Result<Vec<Duty>> {
    tx.actor.require(Permission::Read)?;
    let mut left = Vec::new();
    for duty in duties::list(tx.db, only)? {
        if is_outstanding(tx, &duty)? {
            match registry::resource(tx, &duty.resource, Permission::Read) {
                Err(Error::NotFound(_)) => {}
                seen => left.push(seen.map(|_| duty)?),
            }
        }
    }
    Ok(left)
}

fn is_outstanding(tx: &mut Tx, duty: &Duty) -> Result<bool> {
    Ok(duty.answered_at.is_none() && newest_costs(tx, &duty.resource)?.is_none_or(|(id, _)| id <= duty.costs_id))
}

/// Their id, and when they were approved.
fn newest_costs(tx: &mut Tx, name: &ResourceName) -> Result<Option<(i64, Instant)>> {
    Ok(costs::verifiable_costs(tx.db, Some(name))?.iter().map(|set| (set.id, set.recorded_at)).max())
}

pub fn send_update_notice(tx: &mut Tx, name: &ResourceName) -> Result<UpdateNotice> {
    registry::resource(tx, name, Permission::Administer)?;
    newest_costs(tx, name)?
        .ok_or_else(|| Error::conflict("no_verifiable_costs", format!("{name} has no approved costs to update.")))?;
    impose(tx, name, DutyCause::Request, tx.now.day())
}

fn impose(tx: &mut Tx, name: &ResourceName, cause: DutyCause, starts_on: Day) -> Result<UpdateNotice> {
    let costs_id = newest_costs(tx, name)?.map_or(0, |(id, _)| id);
    // A filing that already awaits review is the answer.
    let answered_at = filings::pending(tx.db, name)?.map(|_| tx.now);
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
        tell(
            tx,
            &duty,
            Topic::Costs,
            &format!("file its verifiable costs by {}. {}.{}", dates.due_on, cause.label(), threat(&duty)),
        )?;
        // RUC events may be imported after their 30 days, and that is still a miss.
        set_alarm(tx, &duty, tx.now.min(deadlines::end_of(dates.due_on)))?;
        propagate(tx, Some(name), dates.reverts_on..=Day::LAST)?;
    }
    Ok(dates)
}

/// Notes that costs came in, which answers each duty whose 30 days are still running.
pub fn answer(tx: &mut Tx, name: &ResourceName) -> Result<()> {
    for duty in duties::list(tx.db, Some(name))? {
        if duty.answered_at.is_none() && tx.now.day() <= duty.dates().due_on {
            duties::answer(tx.db, duty.id, tx.now)?;
            jobs::cancel(tx.db, Job::Duty(duty.id))?;
            propagate(tx, Some(name), duty.dates().reverts_on..=Day::LAST)?;
        }
    }
    Ok(())
}

fn threat(duty: &Duty) -> String {
    duty.reverts_on()
        .map(|day| format!(" Without a filing in time, its O&M counts as zero from {day}."))
        .unwrap_or_default()
}

fn tell(tx: &mut Tx, duty: &Duty, topic: Topic, news: &str) -> Result<()> {
    let qse = registry::resource(tx, &duty.resource, Permission::Read)?.registration.qse;
    mailroom::tell_qse(tx, &qse, topic, &format!("{}: {news}", duty.resource), &format!("/resources/{}", duty.resource))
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
    if !is_outstanding(tx, &duty)? {
        return jobs::cancel(tx.db, Job::Duty(id));
    }
    let (name, due_on) = (&duty.resource, duty.dates().due_on);
    for alarm in reminders::ringing(alarms(&duty), since, tx.now) {
        if alarm.deadline == Moment::Reversion {
            tx.record("costs.reverted", None, format!("The O&M of {name} reverted to zero"), name)?;
            tell(tx, &duty, Topic::Costs, "its O&M now counts as zero in the cap, until new costs are approved.")?;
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

/// The scheduler's turn for the costs with this id: they are five years old, or a notice that had to wait may go out.
pub fn costs_have_aged(tx: &mut Tx, costs_id: i64) -> Result<()> {
    let name = costs::resource_of(tx.db, costs_id)?;
    let Some((_, approved_at)) = newest_costs(tx, &name)?.filter(|&(id, _)| id == costs_id) else {
        return jobs::cancel(tx.db, Job::CostsAge(costs_id));
    };
    let aged_at = approved_at.day().plus_years(5).at(9);
    let has_aged = aged_at <= tx.now;
    if has_aged && outstanding(tx, Some(&name))?.is_empty() {
        impose(tx, &name, DutyCause::FiveYears, tx.now.day())?;
    }
    // A filing that answers the notice may yet be returned, so old costs are looked at again each year.
    jobs::schedule(tx.db, Job::CostsAge(costs_id), if has_aged { tx.now.day().plus_years(1).at(9) } else { aged_at })?;
    follow_ruc(tx, &name)
}

pub fn ruc_instructions(tx: &mut Tx, name: &ResourceName) -> Result<Vec<Instruction>> {
    registry::resource(tx, name, Permission::Read)?;
    inputs::ruc_instructions(tx.db, name)
}

/// Call [`follow_ruc`] once a batch of these is in.
pub fn put_ruc_instruction(tx: &mut Tx, name: &ResourceName, it: Instruction) -> Result<Effect> {
    registry::resource(tx, name, Permission::Administer)?;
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
    let (instructions, today) = (inputs::ruc_instructions(tx.db, name)?, tx.now.day());
    for year in [today.date().year() - 1, today.date().year()] {
        let earlier = duties::list(tx.db, Some(name))?;
        match newest_costs(tx, name)? {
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
