//! A deviation from the calendar of filings, Protocol 3.14.1.17(1): the QSE asks, and ERCOT's answer is public.

use serde::Deserialize;
use utoipa::ToSchema;

use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        claims::{Claim, Extension, deadlines::end_of},
        mail::{Topic, quoted},
        rmr::{
            RmrFiling,
            deviation::{self, Deviation, DeviationAnswer},
            filing::DueFor,
        },
    },
    storage::{claims::records, rmr::filings},
    values::{Day, Prose},
    workflow::{
        action::Tx,
        claims::{self, Target, assign},
        mail::mailroom,
        notices,
    },
};

const MOST_DEVIATIONS: usize = 20;

#[derive(Debug, Deserialize, ToSchema)]
pub struct DeviationRequest {
    pub deadline: DueFor,
    /// The day by which the costs will be filed.
    pub until: Day,
    pub reason: Prose,
}

#[derive(Debug, Deserialize, ToSchema)]
pub struct DeviationRuling {
    pub granted: bool,
    /// For the QSE. The Market Notice gives neither side's reason.
    pub reason: Prose,
}

/// A further request replaces one that has no answer yet.
pub fn request(tx: &mut Tx, target: Target, request: DeviationRequest) -> Result<RmrFiling> {
    let DeviationRequest { deadline, until, reason } = request;
    let filing: RmrFiling = claims::authorise(tx, target, Permission::Submit)?;
    let (due, last) = (filing.due_for(deadline), filing.due_for(DueFor::TrueUp));
    let refuse = |why: String| Err(Error::invalid("until", why));
    if filing.record.void {
        return Err(filing.refusal());
    } else if filing
        .pending_deviation()
        .is_some_and(|it| (it.deadline, it.until, &it.reason) == (deadline, until, &reason))
    {
        return Ok(filing);
    } else if until <= due.day() {
        return refuse(format!("choose a day after the present deadline, {}", due.long()));
    } else if deadline == DueFor::Final && until > last.day() {
        return refuse(format!("the deadline for the Final cannot pass the True-Up's, {}", last.long()));
    } else if until > filing.record.due.true_up.plus_years(1) {
        return refuse(format!("choose a day within a year of {}", filing.record.due.true_up));
    }
    let mut record = filing.record.clone();
    record.deviations.retain(|it| it.answer.is_some());
    if record.deviations.len() >= MOST_DEVIATIONS {
        let message = format!("ERCOT has answered {MOST_DEVIATIONS} requests for this month, which is the most.");
        return Err(Error::conflict("too_many_deviations", message));
    }
    let asked =
        Deviation { deadline, until, reason, asked_by: tx.actor.name().to_owned(), asked_at: tx.now, answer: None };
    record.deviations.push(asked.clone());
    filings::update(tx.db, filing.number, &record)?;
    let what = format!("to move the {} to {until}", filing.deadline_label(deadline.deadline()));
    assign::tell_validator(tx, &filing, Topic::Rmr, &format!("{} asks for a deviation, {what}.", filing.qse))?;
    claims::conclude(
        tx,
        &filing,
        "rmr.deviation_requested",
        format!("{} {what}: {}", tx.app.words("Asked", "Recorded the request"), asked.reason),
        asked,
    )
}

pub fn answer(tx: &mut Tx, target: Target, DeviationRuling { granted, reason }: DeviationRuling) -> Result<RmrFiling> {
    let filing: RmrFiling = claims::authorise(tx, target, Permission::Validate)?;
    let mut record = filing.record.clone();
    let Some(asked) = record.deviations.last_mut().filter(|it| it.answer.is_none()) else {
        return Err(Error::conflict("no_deviation", "No request for a deviation awaits an answer."));
    };
    let (deadline, by) = (asked.deadline.deadline(), tx.actor.name().to_owned());
    let due = if granted { end_of(asked.until) } else { filing.due_for(asked.deadline) };
    if granted {
        let extension =
            Extension { deadline, until: due, reason: reason.clone(), granted_by: by.clone(), granted_at: tx.now };
        records::add_extension(tx.db, filing.key, &extension)?;
    }
    let announcement = deviation::notice(&filing.resource, filing.month(), asked, granted, due.day());
    let notice = notices::announce(tx, &announcement)?;
    let outcome = format!(
        "{} the deviation{}. The {} is {}",
        if granted { "granted" } else { "declined" },
        notice.as_ref().map(|id| format!(", in Market Notice {id}")).unwrap_or_default(),
        filing.deadline_label(deadline),
        due.long()
    );
    let news = quoted(&format!("ERCOT {outcome}. The reason:"), &reason);
    asked.answer = Some(DeviationAnswer {
        granted,
        reason,
        answered_by: by,
        answered_at: tx.now,
        notice: notice.unwrap_or_default(),
    });
    let detail = asked.clone();
    filings::update(tx.db, filing.number, &record)?;
    mailroom::tell_owner(tx, &filing, if granted { Topic::Extension } else { Topic::Rmr }, &news)?;
    claims::conclude(tx, &filing, "rmr.deviation_answered", format!("ERCOT {outcome}"), detail)
}
