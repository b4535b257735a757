//! In house: recording that a claim's package has gone to ERCOT.

use serde::Deserialize;
use utoipa::ToSchema;

use super::{Target, authorise, conclude, history};
use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        claims::{
            Docket,
            dispatch::{self, Contents, Dispatch, DispatchId},
        },
    },
    storage::{
        claims::{dispatches, dockets::Stored},
        kinds::{self, AnyClaim},
    },
    values::{Instant, Line},
    workflow::action::Tx,
};

const MOST_PACKAGES: usize = 100;
/// The actions that give a claim a new [`edition`](crate::rules::claims::Claim::edition).
const REVISIONS: [&str; 4] = ["ledger.saved", "rmr.costs_filed", "dispute.amended", "dispute.proof_stated"];

#[derive(Debug, Clone, Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Sending {
    /// Left out, now.
    pub sent_at: Option<Instant>,
    /// How it went, or ERCOT's reference.
    pub note: Option<Line>,
    /// Whether it also held what was entered here after `sent_at`. Otherwise that is still to send.
    #[serde(default)]
    pub held_everything: bool,
}

/// That the claim is one which the actor sends by hand.
pub fn check(tx: &Tx, claim: &Docket) -> Result<()> {
    tx.actor.require(claim.kind.needs(Permission::Submit))?;
    let message = || format!("ERCOT has {} already. Only a QSE's own installation sends packages.", claim.name());
    claim.is_in_house().then_some(()).ok_or_else(|| Error::conflict("not_in_house", message()))
}

fn authorise_package<C: Stored>(tx: &mut Tx, target: Target) -> Result<C> {
    let claim: C = authorise(tx, target, Permission::Submit)?;
    check(tx, &claim).map(|()| claim)
}

/// A package that holds nothing new, and went no earlier, leaves no trace.
pub fn record<C: Stored>(tx: &mut Tx, target: Target, sending: &Sending) -> Result<C> {
    let claim: C = authorise_package(tx, target)?;
    let sent_at = sending.sent_at.unwrap_or(tx.now);
    if sent_at > tx.now {
        return Err(Error::invalid("sent_at", "this time is still to come; record a package once it has gone"));
    } else if let Some(day) = claim.earliest_package().filter(|&day| sent_at.day() < day) {
        return Err(Error::invalid("sent_at", format!("nothing of it can have gone before {day}")));
    }
    let as_of = if sending.held_everything { tx.now } else { sent_at };
    let is_revised = history(tx, &claim)?
        .iter()
        .any(|it| REVISIONS.contains(&it.action.as_str()) && dispatch::is_later(it.at, as_of));
    let contents = Contents::as_of(&claim, as_of, is_revised);
    if claim.packages().iter().any(|it| it.contents == contents && it.sent_at <= sent_at) {
        return Ok(claim);
    } else if claim.packages().len() >= MOST_PACKAGES {
        let message = format!("This {} has {MOST_PACKAGES} packages on record, which is the most.", C::NOUN);
        return Err(Error::conflict("too_many_packages", message));
    }
    let (id, note, recorded_by) = (dispatches::free_id(tx.db)?, sending.note.clone(), tx.actor.name().to_owned());
    let dispatch = Dispatch { id, sent_at, note, recorded_by, recorded_at: tx.now, contents };
    dispatches::add(tx.db, claim.key, &dispatch)?;
    let what = if dispatch.contents.is_complete { "the package" } else { "an incomplete package" };
    conclude(tx, &claim, "package.sent", format!("Recorded that {what} went to ERCOT at {}", sent_at.long()), dispatch)
}

/// For one that was recorded by mistake, or with the wrong time.
pub fn take_back<C: Stored>(tx: &mut Tx, target: Target, id: DispatchId) -> Result<C> {
    let claim: C = authorise_package(tx, target)?;
    let dispatch = claim.packages().iter().find(|it| it.id == id).ok_or(Error::NotFound("package"))?;
    dispatches::take_back(tx.db, id)?;
    let summary = format!("Took back the record of the package of {}", dispatch.sent_at.long());
    conclude(tx, &claim, "package.taken_back", summary, id)
}

/// The open claims that have something which no package has held, soonest due first.
pub fn unsent(tx: &mut Tx) -> Result<Vec<AnyClaim>> {
    let (own, heads) = (tx.actor.qse()?, dispatches::open_claims(tx.db)?);
    let mut claims = kinds::fill(tx.db, heads)?;
    claims.retain(|it| it.qse == *own && it.delegate().is_none() && !dispatch::unsent(&**it).is_empty());
    Ok(claims)
}

/// Those of them that are ready to go.
pub fn waiting(tx: &mut Tx) -> Result<Vec<AnyClaim>> {
    Ok(unsent(tx)?.into_iter().filter(|it| it.awaits_sending()).collect())
}
