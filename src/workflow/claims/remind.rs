//! Reminders, misses and lapsing.

use crate::{
    platform::error::Result,
    rules::{
        claims::{Claim, ClaimId, State, Turn, deadlines::Deadline, reminders},
        mail::Topic,
    },
    storage::{
        claims::{dispatches, dockets, dockets::Stored},
        kinds::of_kind,
        record::jobs::{self, Job},
    },
    values::Instant,
    workflow::{
        action::{Doer, Tx},
        mail::mailroom,
    },
};

/// The scheduler's visit: acts on the alarms from `since` until now, then sets the next.
pub fn ring(tx: &mut Tx, key: ClaimId, since: Instant) -> Result<()> {
    let head = dockets::head(tx.db, key)?;
    of_kind!(head.kind, C => {
        let mut claim: C = super::get(tx, head.number)?;
        note_misses(tx, &claim, since)?;
        while claim.turns_at().is_some_and(|at| at <= tx.now) && let Some(Turn { action, summary }) = claim.turn() {
            claim.keep_turn(tx.db)?;
            mailroom::tell_owner(tx, &claim, Topic::Decision, &summary)?;
            claim = super::enter(tx, claim, action, summary, ())?;
        }
        send_reminders(tx, &claim, since)?;
        file_all(tx, &mut [(tx.doer(), &mut claim)])
    })
}

/// Lists each claim as it stands, and sets its next alarm.
pub(super) fn file_all<C: Stored>(tx: &mut Tx, claims: &mut [(Doer, &mut C)]) -> Result<()> {
    let mut new_in_house = Vec::new();
    for (_, claim) in claims.iter_mut().filter(|(_, it)| tx.app.is_in_house() && it.is_new() && !it.is_in_house()) {
        claim.dispatches = Some(Vec::new());
        new_in_house.push(claim.key);
    }
    let alarm = |(doer, claim): &(Doer, &mut C)| {
        let alarm = reminders::next_after(&reminders::of_claim(*claim), doer.at);
        (Job::Claim(claim.key), alarm.into_iter().chain(claim.turns_at()).min())
    };
    jobs::set_all(tx.db, &claims.iter().map(alarm).collect::<Vec<_>>())?;
    let placed = claims.iter_mut().map(|(doer, claim)| {
        let place = claim.place(doer.at);
        (&mut **claim, place)
    });
    dockets::file_under(tx.db, placed)?;
    new_in_house.into_iter().try_for_each(|key| dispatches::keep_in_house(tx.db, key))
}

pub(super) fn note_misses(tx: &mut Tx, claim: &impl Claim, since: Instant) -> Result<()> {
    for alarm in reminders::ringing(reminders::of_claim(claim), since, tx.now).iter().filter(|it| it.is_miss()) {
        let (label, due) = (claim.deadline_label(alarm.deadline), alarm.due.long());
        let missed = match claim.is_in_house() {
            true => format!("{label} passed at {due}, with nothing recorded as sent for it"),
            false => format!("{label} was missed at {due}"),
        };
        tx.record_on(claim, "deadline.missed", format!("The {missed}"), (alarm.deadline, alarm.due))?;
        let follows = claim.consequence(alarm.deadline).unwrap_or_else(|| consequence(claim, tx.now));
        let news = format!("the {missed}. {follows}");
        mailroom::tell_owner(tx, claim, Topic::Miss, &news)?;
    }
    note_lapse(tx, claim).map(drop)
}

/// Records a lapse once for each closing of documents, and returns whether it did.
pub(super) fn note_lapse(tx: &mut Tx, claim: &impl Claim) -> Result<bool> {
    let is_news = claim.state(tx.now) == State::Lapsed && claim.lapsed_at <= claim.documents_close();
    if is_news {
        dockets::mark_lapsed(tx.db, claim.key, tx.now)?;
        let summary = format!("The {} lapsed: documents closed while it was incomplete", claim.kind);
        tx.record_on(claim, &format!("{}.lapsed", claim.kind), summary, ())?;
    }
    Ok(is_news)
}

pub(super) fn send_reminders(tx: &mut Tx, claim: &impl Claim, since: Instant) -> Result<()> {
    for alarm in reminders::ringing(reminders::of_claim(claim), since, tx.now).iter().filter(|it| !it.is_miss()) {
        let (label, wanted) = (claim.deadline_label(alarm.deadline), wanted(claim, alarm.deadline));
        let news = format!("the {label} is {}, {}. {wanted}", alarm.how_soon(tx.now), alarm.due.long());
        mailroom::tell_owner(tx, claim, Topic::Reminder, &news)?;
    }
    Ok(())
}

fn wanted(claim: &impl Claim, deadline: Deadline) -> String {
    let is_ready = match deadline {
        Deadline::Request(id) => claim.request(id).is_some_and(|it| claim.answered_at(it).is_some()),
        _ => claim.is_complete() && !claim.has_gone(),
    };
    if is_ready {
        "Its package is ready, but not recorded as sent to ERCOT.".to_owned()
    } else {
        claim.reminder(deadline)
    }
}

fn consequence(claim: &impl Claim, now: Instant) -> String {
    match (claim.documents_close(), claim.takes_evidence_until(claim.last_request())) {
        (None, _) => "What is owed is still taken, marked late.".to_owned(),
        (Some(close), _) if now <= close => {
            format!("What is owed is still taken, marked late, until {}.", close.long())
        }
        (_, Some(close)) if now <= close => format!(
            "An answer to ERCOT's request, with its documents, is still taken until {}. \
             Anything else needs an extension.",
            close.long()
        ),
        _ => "Nothing more is taken unless ERCOT grants an extension.".to_owned(),
    }
}
