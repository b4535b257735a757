//! Filing a dispute, and correcting what it states.

use std::collections::BTreeMap;

use serde::Deserialize;
use utoipa::ToSchema;

use super::{authorise_under_review, keep, review};
use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        claims::{ClaimKind, Docket, deadlines},
        disputes::{
            Dispute, DisputeRecord,
            filing::{DisputeFiling, Ground, Proof},
            window::Window,
        },
        mail::Topic,
    },
    storage::{
        claims::{dockets, records},
        disputes,
        market::{holidays, inputs},
        settlement::statements,
    },
    values::{Cost, Day, Instant, Line, Prose, QseCode, ResourceName},
    workflow::{
        action::{Tx, access},
        claims::{
            self, Target, assign,
            dispatch::{self, Sending},
        },
        mail::mailroom,
        settlement::schedule,
    },
};

/// In days. A rulebook can put the True-Up no later than day 255.
pub(super) const LOOK_BACK: u16 = 300;

pub fn window(tx: &mut Tx, day: Day) -> Result<Window> {
    let (runs, rulebook) = (schedule::runs(tx, day)?, tx.rulebook()?);
    Ok(Window::of(runs, &rulebook.dispute_periods.on(day).value, &holidays::calendar(tx.db)?))
}

/// The RUC days of the actor's QSE that are inside either of their windows.
pub fn disputable(tx: &mut Tx) -> Result<Vec<(ResourceName, Day, Window)>> {
    tx.actor.qse()?;
    let (today, mut open) = (tx.now.day(), Vec::new());
    for (resource, day) in review::ruc_days(tx, today.minus(LOOK_BACK)..=today)? {
        let window = window(tx, day)?;
        if window.is_open(tx.now) || window.is_open_for_change(tx.now) {
            open.push((resource, day, window));
        }
    }
    Ok(open)
}

/// The Resource, and the other configurations of its train, which share its guarantee.
pub(super) fn with_siblings(tx: &mut Tx, resource: &ResourceName, day: Day) -> Result<Vec<ResourceName>> {
    Ok(inputs::siblings(tx.db, resource, day)?.into_iter().chain([resource.clone()]).collect())
}

pub fn file(tx: &mut Tx, filing: DisputeFiling) -> Result<Dispute> {
    file_as_of(tx, filing, None)
}

/// In house, `sent_at` says when the dispute went to ERCOT, if it has. Its window goes by that.
pub fn file_as_of(tx: &mut Tx, filing: DisputeFiling, sent_at: Option<Instant>) -> Result<Dispute> {
    let qse = tx.actor.qse()?;
    let sent_at = access::in_house_only(tx, "sent_at", sent_at)?;
    let (at, mut closes) = (sent_at.map_or(tx.now, |at| at.min(tx.now)), Instant::END);
    let filing = filing.checked()?;
    let (name, days) = (&filing.resource, &filing.operating_days);
    let first = days.first().copied().ok_or(Error::NotFound("Operating Day"))?;
    days.iter().try_for_each(|&day| access::representative(tx, name, day).map(drop))?;
    let mut true_up_changes = BTreeMap::new();
    for &day in days {
        let window = window(tx, day)?;
        if window.is_open(at) {
            closes = closes.min(window.closes);
            continue;
        }
        closes = closes.min(window.closes_for_change);
        let resources = with_siblings(tx, name, day)?;
        let change = statements::true_up_change(tx.db, qse, &resources, day)?;
        let change = change.filter(|it| !it.is_zero() && window.is_open_for_change(at));
        let closed = || Error::conflict("dispute_window_closed", window.refusal(day, at));
        true_up_changes.insert(day, change.ok_or_else(closed)?.abs());
    }
    let (id, periods) = (disputes::free_id(tx.db)?, tx.rulebook()?.dispute_periods.on(first).value);
    check_alone(tx, id, qse, &filing)?;

    let dispute = Dispute {
        docket: Docket::new(dockets::free_key(tx.db)?, ClaimKind::Dispute, id, qse.clone(), name.clone(), first),
        record: DisputeRecord {
            filed_by: tx.actor.name().to_owned(),
            filed_at: tx.now,
            periods,
            requests_close: deadlines::end_of(
                holidays::calendar(tx.db)?.business_day_after(at.day(), periods.to_ask.into()),
            ),
            send_by: tx.app.is_in_house().then_some(closes),
            true_up_changes,
            proof: Proof::default(),
            proof_approval: None,
            ledger_version: 0,
            allowances: BTreeMap::new(),
            resolutions: Vec::new(),
            reopened: None,
            ended: None,
            filing: filing.clone(),
        },
    };
    disputes::add(tx.db, &dispute)?;
    let summary = format!(
        "{} the RUC Make-Whole Payment of {name} for {}",
        tx.app.words("Disputed", "Prepared a dispute of"),
        dispute.record.days_in_words()
    );
    let dispute = claims::enter(tx, dispute, "dispute.filed", summary, &filing)?;
    if sent_at.is_some() {
        return dispatch::record(tx, id.into(), &Sending { sent_at, note: None, held_everything: true });
    } else if dispute.is_in_house() {
        return Ok(dispute);
    }
    let news = format!("it awaits review. Ask for any data by {}.", dispute.record.requests_close.long());
    assign::tell_validator(tx, &dispute, Topic::Recovery, &news)?;
    let news = "received. ERCOT reviews it on each day's ledger and the invoices.";
    mailroom::tell_owner(tx, &dispute, Topic::Filed, news).map(|()| dispute)
}

/// The QSE's live disputes of a Resource's day, each as its number and ground.
pub fn live_on(tx: &mut Tx, qse: &QseCode, resource: &ResourceName, day: Day) -> Result<Vec<(i64, Ground)>> {
    let resources = with_siblings(tx, resource, day)?;
    let all = disputes::of_month(tx.db, &resources, day.month())?.into_iter();
    let live = all.filter(|(_, owner, it)| owner == qse && it.is_live() && it.days().contains(&day));
    Ok(live.map(|(id, _, it)| (id, it.filing.ground)).collect())
}

/// No fuel is disputed twice: refuses a day that another of the QSE's live disputes has for the same fuel.
pub(super) fn check_alone(tx: &mut Tx, number: i64, qse: &QseCode, filing: &DisputeFiling) -> Result<()> {
    let (name, fuel) = (&filing.resource, filing.ground.fuel());
    for &day in &filing.operating_days {
        let others = live_on(tx, qse, name, day)?;
        if let Some((id, _)) = others.iter().find(|(id, ground)| *id != number && ground.fuel() == fuel) {
            let message = format!("Dispute {id} already covers the {fuel} of {name} on {day}.");
            return Err(Error::conflict("already_disputed", message));
        }
    }
    Ok(())
}

/// What is left out stays as it is. Other days or another ground need a new dispute.
#[derive(Debug, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct DisputeAmendment {
    pub amount: Option<Cost>,
    pub contact: Option<Line>,
    pub reason: Option<Prose>,
}

pub fn amend(tx: &mut Tx, target: Target, amendment: DisputeAmendment) -> Result<Dispute> {
    let dispute = authorise_under_review(tx, target, Permission::Submit)?;
    let was = dispute.record.filing.clone();
    let filing = DisputeFiling {
        amount: amendment.amount.unwrap_or(was.amount),
        contact: amendment.contact.unwrap_or(was.contact),
        reason: amendment.reason.unwrap_or(was.reason),
        ..was
    };
    let record = DisputeRecord { filing: filing.checked()?, ..dispute.record.clone() };
    if record.filing.amount != was.amount {
        void_attestation(tx, &dispute, "the amount")?;
    }
    keep(tx, &dispute, &record, "dispute.amended", "Amended the amount, contact or reasons", &record.filing)
}

/// An officer vouched for the dispute as it then stood.
pub(super) fn void_attestation(tx: &mut Tx, dispute: &Dispute, what: &str) -> Result<()> {
    if dispute.attestation.is_none() {
        return Ok(());
    }
    records::void_attestation(tx.db, dispute.key)?;
    tx.record_on(dispute, "attestation.voided", format!("The attestation is void, because {what} changed"), ())
}
