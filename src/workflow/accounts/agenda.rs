//! A user's deadlines, for their calendar.

use std::collections::BTreeMap;

use super::credentials;
use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::{
            CredentialKind,
            access::{Actor, Permission},
        },
        claims::{ClaimKind, State, deadlines::Deadline},
    },
    storage::{
        claims::queue::{Filter, Order},
        costs::filers,
        kinds::AnyClaim,
        record::jobs,
    },
    values::{Instant, counted},
    workflow::{action::Tx, claims::queue},
};

const MOST_CLAIMS: u16 = 2000;

/// Calendars are stored by third parties, so an entry carries no price.
pub struct Entry {
    /// The same for as long as the deadline stands.
    pub key: String,
    pub due: Instant,
    pub title: String,
    pub lines: Vec<String>,
}

/// The deadlines of whoever holds the feed's `secret`: a QSE's own, a validator's assigned ones, or else all.
pub fn of_feed(tx: &mut Tx, secret: &str) -> Result<Vec<Entry>> {
    let actor @ (Actor::User(_) | Actor::Staff(..)) = credentials::identify(tx, CredentialKind::Feed, secret)? else {
        return Err(Error::NotFound("calendar"));
    };
    let tx = &mut tx.acting_as(&actor);
    let assignee = (actor.may(Permission::Validate) && !tx.app.is_in_house()).then_some(Some(actor.user()?.id));
    let filter = Filter { states: State::OPEN.to_vec(), assignee, ..Filter::default() };

    // A storm's cases share their deadlines, and one entry for each would bury the calendar.
    let mut shared = BTreeMap::<_, Vec<String>>::new();
    let claims = match actor.entity() {
        Some(entity) => filers::filings_of(tx.db, entity)?.into_iter().map(|it| Box::new(it) as AnyClaim).collect(),
        None => queue::list(tx, filter, Order::Due, None, MOST_CLAIMS)?.items,
    };
    for claim in claims {
        for (deadline, due) in claim.owed().into_iter().chain(claim.final_due().map(|due| (Deadline::Final, due))) {
            let link = tx.app.settings.link(&claim.path());
            shared
                .entry((due, claim.deadline_label(deadline), claim.kind))
                .or_default()
                .push(format!("{}: {link}", claim.subject()));
        }
    }
    let entry = |((due, label, kind), lines): ((Instant, &str, ClaimKind), Vec<String>)| Entry {
        // A case's key names no kind, and calendars know their entries by it.
        key: format!("{} {label}{}", due.micros(), if kind == ClaimKind::Case { "" } else { kind.path() }),
        due,
        title: format!("Fuelcase: {label}, {}", counted(lines.len(), kind.code())),
        lines,
    };
    let mut entries: Vec<_> = shared.into_iter().map(entry).collect();
    if actor.may(Permission::IssueNotices) {
        entries.extend(jobs::unannounced_days(tx.db)?.first().map(|&(day, due)| Entry {
            key: format!("notice {day}"),
            due,
            title: "Fuelcase: a Market Notice goes out".to_owned(),
            lines: vec![tx.app.settings.link("/notices")],
        }));
    }
    Ok(entries)
}
