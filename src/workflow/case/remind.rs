//! The scheduler's visit to a case: reminders, misses and lapsing.

use super::{get, refile, set_alarm};
use crate::{
    app::Tx,
    error::Result,
    rules::{
        Instant,
        case::{Case, CaseId, State},
        deadlines::Deadline,
        reminders,
    },
    store::outbox::Topic,
    workflow::mailroom,
};

/// Acts on the alarms from `since` until now, then sets the next.
pub fn ring(tx: &mut Tx, id: CaseId, since: Instant) -> Result<()> {
    let case = get(tx, id)?;
    for alarm in reminders::ringing(reminders::of_case(&case), since, tx.now) {
        let (label, due) = (alarm.deadline.label(), alarm.due.long());
        if alarm.is_miss() {
            tx.record(
                "deadline.missed",
                Some(id),
                format!("The {label} was missed at {due}"),
                (alarm.deadline, alarm.due),
            )?;
            let news = format!("the {label} was missed at {due}. {}", consequence(&case, tx.now));
            mailroom::tell_submitter(tx, &case, Topic::Miss, &news)?;
        } else {
            let news = format!("the {label} is {}, {due}. {}", alarm.how_soon(tx.now), wanted(&case, alarm.deadline));
            mailroom::tell_submitter(tx, &case, Topic::Reminder, &news)?;
        }
    }
    if refile(tx, &case)? != State::Lapsed && case.state(tx.now) == State::Lapsed {
        tx.record("case.lapsed", Some(id), "The case lapsed: documents closed while it was incomplete", ())?;
    }
    set_alarm(tx, &case)
}

fn wanted(case: &Case, deadline: Deadline) -> &'static str {
    match (deadline, case.has_evidence(), case.attestation.is_some()) {
        (Deadline::Request(_), ..) => "Still owed: your answer.",
        (_, false, false) => "Still owed: the documents and the attestation.",
        (_, false, true) => "Still owed: the documents.",
        (_, true, false) => "Still owed: the attestation.",
        (_, true, true) => "Send any further documents by then.",
    }
}

fn consequence(case: &Case, now: Instant) -> String {
    match case.documents_close().filter(|&close| now <= close) {
        Some(close) => format!("What is owed is still taken, marked late, until {}.", close.long()),
        None => "Nothing more is taken unless ERCOT grants an extension.".to_owned(),
    }
}
