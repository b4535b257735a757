//! ERCOT's requests for information and the QSE's answers, paragraph (l).

use serde::Deserialize;
use serde_json::json;
use utoipa::ToSchema;

use super::{Target, assign, authorise_open, conclude, upload};
use crate::{
    platform::error::Result,
    rules::{
        accounts::access::Permission,
        claims::{Answer, Claim, RequestId, deadlines},
        mail::{Topic, quoted},
    },
    storage::{
        claims::{
            dockets::{self, Stored},
            records,
        },
        db::Stamp,
        kinds::of_kind,
        market::holidays,
    },
    values::{Day, Instant, Prose},
    workflow::{
        action::{Tx, access},
        mail::mailroom,
    },
};

/// A cost filing may be asked about well before its first day.
const LONGEST_LEAD: u16 = 90;

#[derive(Debug, Clone, Deserialize, ToSchema)]
#[schema(as = Question)]
pub struct Inquiry {
    pub question: Prose,
    /// In house only: the day on which ERCOT asked, from which the answer's time runs. Left out, today.
    pub asked_on: Option<Day>,
}

impl From<Prose> for Inquiry {
    fn from(question: Prose) -> Self {
        Self { question, asked_on: None }
    }
}

/// Returns the request's id, and when its answer is due.
pub fn ask<C: Stored>(
    tx: &mut Tx,
    target: Target,
    Inquiry { question, asked_on }: &Inquiry,
) -> Result<(RequestId, Instant)> {
    let claim: C = authorise_open(tx, target, Permission::Validate)?;
    assign::take_if_free(tx, &claim)?;
    let days = claim.days_to_answer(&*tx.rulebook()?);
    let earliest = claim.resolved_at().map_or(claim.day.min(tx.now.day()).minus(LONGEST_LEAD), Instant::day);
    let asked_at = access::ercot_acted_at(tx, "asked_on", *asked_on, earliest)?;
    let (due, stamp) =
        (deadlines::request_due(&holidays::calendar(tx.db)?, asked_at, days), Stamp { at: asked_at, ..tx.stamp() });
    let id = records::add_request(tx.db, claim.key, question, due, stamp)?;
    mailroom::tell_owner(
        tx,
        &claim,
        Topic::Request,
        &quoted(
            &format!("answer by {}. {}", due.long(), tx.app.words("ERCOT asks:", "ERCOT's question, as recorded:")),
            question,
        ),
    )?;
    let detail = json!({ "request": id, "question": question, "due": due });
    conclude(
        tx,
        &claim,
        "request.made",
        format!("{}, due {}", tx.app.words("Asked for information", "Recorded ERCOT's request"), due.long()),
        detail,
    )?;
    Ok((id, due))
}

pub fn answer<C: Stored>(tx: &mut Tx, target: Target, request: RequestId, text: Prose) -> Result<C> {
    let claim: C = upload::authorise_evidence(tx, target, Permission::Submit, Some(request))?;
    let answer = Answer { request, text, answered_by: tx.actor.name().to_owned(), answered_at: tx.now };
    records::add_answer(tx.db, claim.key, &answer)?;
    announce_answer(tx, &claim, request)?;
    conclude(
        tx,
        &claim,
        "request.answered",
        tx.app.words("Answered ERCOT's request", "Wrote an answer to ERCOT's request"),
        json!({ "request": request, "answer": answer.text }),
    )
}

/// Tells the validator of the first answer to a request. `before` is the claim without that answer.
pub(super) fn announce_answer(tx: &mut Tx, before: &impl Claim, request: RequestId) -> Result<()> {
    match assign::assignee(tx, before)? {
        Some(validator) if before.unanswered().any(|it| it.id == request) => mailroom::tell_of_claim(
            tx,
            &[validator.email],
            before,
            Topic::Answer,
            &format!("{} has answered.", before.qse),
        ),
        _ => Ok(()),
    }
}

/// A new holiday moves running requests later. None moves earlier than the QSE was told.
pub fn follow_calendar(tx: &mut Tx) -> Result<()> {
    let (calendar, rulebook) = (holidays::calendar(tx.db)?, tx.rulebook()?);
    for (id, claim, asked_at, told) in records::running_requests(tx.db, tx.now)? {
        let head = dockets::head(tx.db, claim)?;
        of_kind!(head.kind, C => {
            let claim: C = super::get(tx, head.number)?;
            let due = deadlines::request_due(&calendar, asked_at, claim.days_to_answer(&rulebook));
            if due > told {
                records::move_request(tx.db, id, due)?;
                let summary = format!("A new holiday moved a request's deadline to {}", due.long());
                conclude(tx, &claim, "request.moved", summary, json!({ "request": id, "due": due }))?;
            }
        });
    }
    Ok(())
}
