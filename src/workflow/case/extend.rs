//! Extensions, paragraph (m).

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Target, authorise_open, conclude};
use crate::{
    access::Permission,
    app::Tx,
    error::{Error, Result},
    rules::{
        Day, Prose,
        case::{Case, Extension},
        deadlines::{self, Deadline},
    },
    store::{case_records, outbox::Topic},
    workflow::mailroom,
};

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Grant {
    pub deadline: Deadline,
    pub until: Day,
    pub reason: Prose,
}

pub fn extend(tx: &mut Tx, target: Target, grant: &Grant) -> Result<Case> {
    let case = authorise_open(tx, target, Permission::Validate)?;
    let (deadline, until) = (grant.deadline, deadlines::close_of(grant.until));
    let due = case.due(deadline).ok_or_else(|| Error::invalid("deadline", "this case has no such request"))?;
    if until <= due {
        return Err(Error::invalid("until", format!("choose a day after the present deadline, {}", due.long())));
    }
    if let Some(close) = case.documents_close().filter(|&close| deadline == Deadline::Initial && until > close) {
        return Err(Error::invalid("until", format!("documents close at {}; extend day 60 first", close.long())));
    }
    let (reason, granted_by) = (grant.reason.clone(), tx.actor.name().to_owned());
    case_records::add_extension(
        tx.db,
        case.id,
        &Extension { deadline, until, reason, granted_by, granted_at: tx.now },
    )?;
    let news = format!("the {} is extended to {}. ERCOT's reason:\n{}", deadline.label(), until.long(), grant.reason);
    mailroom::tell_submitter(tx, &case, Topic::Extension, &news)?;
    conclude(
        tx,
        case.id,
        "deadline.extended",
        format!("Extended the {} to {}: {}", deadline.label(), until.long(), grant.reason),
        grant,
    )
}
