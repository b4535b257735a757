//! Extensions, paragraph (m).

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Target, authorise_open, conclude};
use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        claims::{
            Extension,
            deadlines::{self, Deadline},
        },
        mail::{Topic, quoted},
    },
    storage::claims::{dockets::Stored, records},
    values::{Day, Prose},
    workflow::{action::Tx, mail::mailroom},
};

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Grant {
    pub deadline: Deadline,
    pub until: Day,
    pub reason: Prose,
}

pub fn extend<C: Stored>(tx: &mut Tx, target: Target, grant: &Grant) -> Result<C> {
    let claim: C = authorise_open(tx, target, Permission::Validate)?;
    let (deadline, until) = (grant.deadline, deadlines::close_of(grant.until));
    let what = if matches!(deadline, Deadline::Request(_)) { "request" } else { "deadline" };
    let due = claim
        .due(deadline)
        .filter(|_| claim.is_extensible(deadline))
        .ok_or_else(|| Error::invalid("deadline", format!("this {} has no such {what}", C::NOUN)))?;
    if until <= due {
        return Err(Error::invalid("until", format!("choose a day after the present deadline, {}", due.long())));
    }
    if let Some(close) = claim.documents_close().filter(|&close| deadline == Deadline::Initial && until > close) {
        return Err(Error::invalid("until", format!("documents close at {}; extend day 60 first", close.long())));
    }
    let (reason, granted_by) = (grant.reason.clone(), tx.actor.name().to_owned());
    records::add_extension(tx.db, claim.key, &Extension { deadline, until, reason, granted_by, granted_at: tx.now })?;
    let news = format!("the {} is extended to {}. ERCOT's reason:", claim.deadline_label(deadline), until.long());
    let news = quoted(&news, &grant.reason);
    mailroom::tell_owner(tx, &claim, Topic::Extension, &news)?;
    conclude(
        tx,
        &claim,
        "deadline.extended",
        format!(
            "{} the {} to {}: {}",
            tx.app.words("Extended", "Recorded that ERCOT extended"),
            claim.deadline_label(deadline),
            until.long(),
            grant.reason
        ),
        grant,
    )
}
