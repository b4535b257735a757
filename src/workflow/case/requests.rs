//! ERCOT's requests for information and the QSE's answers, paragraph (l).

use serde_json::json;

use super::{Target, assign, authorise_open, conclude, upload};
use crate::{
    access::Permission,
    app::Tx,
    error::Result,
    rules::{
        Instant, Prose,
        case::{Answer, Case, RequestId},
        deadlines,
    },
    store::{case_records, holidays, outbox::Topic},
    workflow::mailroom,
};

/// Returns the request's id, and when its answer is due.
pub fn ask(tx: &mut Tx, target: Target, question: &Prose) -> Result<(RequestId, Instant)> {
    let case = authorise_open(tx, target, Permission::Validate)?;
    assign::take_if_free(tx, &case)?;
    let (due, stamp) = (deadlines::request_due(&holidays::calendar(tx.db)?, tx.now), tx.stamp());
    let id = case_records::add_request(tx.db, case.id, question, due, stamp)?;
    mailroom::tell_submitter(tx, &case, Topic::Request, &format!("answer by {}. ERCOT asks:\n{question}", due.long()))?;
    let detail = json!({ "request": id, "question": question, "due": due });
    conclude(tx, case.id, "request.made", format!("Asked for information, due {}", due.long()), detail)?;
    Ok((id, due))
}

pub fn answer(tx: &mut Tx, target: Target, request: RequestId, text: Prose) -> Result<Case> {
    let case = upload::authorise_evidence(tx, target, Permission::Submit, Some(request))?;
    let answer = Answer { request, text, answered_by: tx.actor.name().to_owned(), answered_at: tx.now };
    case_records::add_answer(tx.db, case.id, &answer)?;
    announce_answer(tx, &case, request)?;
    conclude(
        tx,
        case.id,
        "request.answered",
        "Answered ERCOT's request",
        json!({ "request": request, "answer": answer.text }),
    )
}

/// Tells the validator of the first answer to a request. `before` is the case without that answer.
pub(super) fn announce_answer(tx: &mut Tx, before: &Case, request: RequestId) -> Result<()> {
    match assign::assignee(tx, before)? {
        Some(validator) if before.unanswered().any(|it| it.id == request) => mailroom::tell_of_case(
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
    let calendar = holidays::calendar(tx.db)?;
    for (id, case, asked_at, told) in case_records::running_requests(tx.db, tx.now)? {
        let due = deadlines::request_due(&calendar, asked_at);
        if due > told {
            case_records::move_request(tx.db, id, due)?;
            let summary = format!("A new holiday moved a request's deadline to {}", due.long());
            conclude(tx, case, "request.moved", summary, json!({ "request": id, "due": due }))?;
        }
    }
    Ok(())
}
