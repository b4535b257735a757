//! Finding events in the audit trail.

use std::collections::HashMap;

use diesel::{prelude::*, sql_types::Text};
use itertools::Itertools;

use super::events::Event;
use crate::{
    platform::error::Result,
    rules::claims::{ClaimId, ClaimKind},
    storage::db::{
        Db, Page,
        schema::{claim_events, claims, events},
    },
    values::{Day, Line},
};

/// How many of the newest events [`recent_actions`] looks through.
const RECENT: i64 = 20_000;

diesel::define_sql_function!(fn lower(text: Text) -> Text);

#[derive(Debug, Default)]
pub struct Filter {
    /// Any part of the name.
    pub actor: Option<Line>,
    /// A whole code, or what stands before its dot.
    pub action: Option<Line>,
    pub from: Option<Day>,
    pub through: Option<Day>,
    pub claim: Option<(ClaimKind, i64)>,
    /// The summary holds each of them.
    pub words: Option<Line>,
}

/// As it stands in a pattern whose escape is `!`.
fn literal(text: &str) -> String {
    text.replace('!', "!!").replace('%', "!%").replace('_', "!_")
}

pub fn newest(db: &mut Db, filter: &Filter, before: Option<i64>, size: u16) -> Result<Page<Event>> {
    // LIKE heeds case on one of the databases, so both sides are lowered, and by the same function.
    let containing = |text: &str| lower(format!("%{}%", literal(text)));
    let mut query = events::table.filter(events::id.lt(before.unwrap_or(i64::MAX))).into_boxed();
    if let Some(actor) = &filter.actor {
        query = query.filter(lower(events::actor).like(containing(actor)).escape('!'));
    }
    if let Some(action) = filter.action.as_deref().map(str::to_lowercase) {
        let family = events::action.like(format!("{}.%", literal(&action))).escape('!');
        query = query.filter(events::action.eq(action).or(family));
    }
    if let Some(day) = filter.from {
        query = query.filter(events::at.ge(day.at(0)));
    }
    if let Some(day) = filter.through {
        query = query.filter(events::at.lt(day.at(24)));
    }
    for word in filter.words.iter().flat_map(|words| words.split_whitespace()) {
        query = query.filter(lower(events::summary).like(containing(word)).escape('!'));
    }
    match filter.claim {
        None => {}
        Some((ClaimKind::Case, number)) => query = query.filter(events::case_id.eq(number)),
        Some((kind, number)) => {
            let claim = claims::table.filter(claims::number.eq(number).and(claims::kind.eq(kind)));
            let keys: Vec<ClaimId> = claim.select(claims::id).load(db)?;
            let linked = claim_events::table.filter(claim_events::claim_id.eq_any(keys));
            query = query.filter(events::id.eq_any(linked.select(claim_events::event_id)));
        }
    }
    let rows = query.order(events::id.desc()).limit(i64::from(size) + 1).load(db)?;
    Ok(Page::cut(rows, size, |event: &Event| event.id.to_string()))
}

/// By event, the kind and number of the claim in whose history it is. For one page of events.
pub fn claims_of(db: &mut Db, page: &[Event]) -> Result<HashMap<i64, (ClaimKind, i64)>> {
    let links = claim_events::table.filter(claim_events::event_id.eq_any(page.iter().map(|it| it.id)));
    let links: Vec<(ClaimId, i64)> = links.load(db)?;
    let named = claims::table.filter(claims::id.eq_any(links.iter().map(|(key, _)| *key)));
    let named: Vec<(ClaimId, (ClaimKind, i64))> =
        named.select((claims::id, (claims::kind, claims::number))).load(db)?;
    let named: HashMap<_, _> = named.into_iter().collect();
    let others = links.iter().filter_map(|(key, event)| Some((*event, *named.get(key)?)));
    Ok(page.iter().filter_map(|it| Some((it.id, (ClaimKind::Case, it.case_id?.0)))).chain(others).collect())
}

/// In order.
pub fn recent_actions(db: &mut Db) -> Result<Vec<String>> {
    let (last, _) = super::events::last(db)?;
    let recent = events::table.filter(events::id.gt(last - RECENT)).select(events::action).distinct();
    Ok(recent.load::<String>(db)?.into_iter().sorted().collect())
}
