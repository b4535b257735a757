//! Lists of cases: filtered, searched, and paged by cursor so that depth costs nothing.

use std::{collections::BTreeMap, str::FromStr};

use diesel::{dsl::count_star, prelude::*};

use super::{
    Db, Page,
    cases::{Head, fill},
    schema::cases,
};
use crate::{
    error::Result,
    rules::{
        BadValue, Day, Instant, QseCode, ResourceName,
        case::{Case, CaseId, State, UserId},
        coded_enum,
    },
};

coded_enum! {
    Order {
        Due = "due", "Due first";
        Newest = "newest", "Newest first";
    }
}

#[derive(Debug, Clone, Default)]
pub struct Filter {
    pub qse: Option<QseCode>,
    pub resource: Option<ResourceName>,
    /// Empty means any.
    pub states: Vec<State>,
    /// `Some(None)` asks for the unassigned.
    pub assignee: Option<Option<UserId>>,
    pub from: Option<Day>,
    pub through: Option<Day>,
    pub due_from: Option<Instant>,
    pub due_before: Option<Instant>,
    /// A case's number, an Operating Day, or part of a Resource's name or a QSE's code.
    pub search: Option<String>,
}

/// The last case of the page before.
#[derive(Debug, Clone, Copy)]
pub struct Cursor(Instant, CaseId);

impl FromStr for Cursor {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        let parts = text.split_once('_');
        let cursor = parts.and_then(|(due, id)| Some(Self(Instant::from_micros(due.parse().ok()?)?, id.parse().ok()?)));
        cursor.ok_or_else(|| BadValue::quoting(text, "is not a cursor from this list"))
    }
}

pub fn list(db: &mut Db, filter: &Filter, order: Order, after: Option<Cursor>, size: u16) -> Result<Page<Case>> {
    let mut query = cases::table.select(Head::as_select()).limit(i64::from(size) + 1).into_boxed();
    if let Some(qse) = &filter.qse {
        query = query.filter(cases::qse.eq(qse));
    }
    if let Some(resource) = &filter.resource {
        query = query.filter(cases::resource.eq(resource));
    }
    if !filter.states.is_empty() {
        query = query.filter(cases::state.eq_any(&filter.states));
    }
    if let Some(from) = filter.from {
        query = query.filter(cases::day.ge(from));
    }
    if let Some(through) = filter.through {
        query = query.filter(cases::day.le(through));
    }
    if let Some(from) = filter.due_from {
        query = query.filter(cases::due_at.ge(from));
    }
    if let Some(before) = filter.due_before {
        query = query.filter(cases::due_at.lt(before));
    }
    query = match filter.assignee {
        Some(Some(validator)) => query.filter(cases::assignee.eq(validator)),
        Some(None) => query.filter(cases::assignee.is_null()),
        None => query,
    };
    for word in filter.search.iter().flat_map(|search| search.split_whitespace()).take(8) {
        let pattern = containing(word);
        let named = cases::resource.like(pattern.clone()).escape('!').or(cases::qse.like(pattern).escape('!'));
        query = match (word.parse::<Day>(), word.trim_start_matches('#').parse::<CaseId>()) {
            (Ok(day), _) => query.filter(cases::day.eq(day)),
            (_, Ok(id)) => query.filter(cases::id.eq(id).or(named)),
            _ => query.filter(named),
        };
    }
    query = match (order, after) {
        (Order::Due, Some(Cursor(due, id))) => {
            query.filter(cases::due_at.ge(due)).filter(cases::due_at.gt(due).or(cases::id.gt(id)))
        }
        (Order::Newest, Some(Cursor(_, id))) => query.filter(cases::id.lt(id)),
        (_, None) => query,
    };
    query = match order {
        Order::Due => query.order((cases::due_at, cases::id)),
        Order::Newest => query.order(cases::id.desc()),
    };
    let heads = Page::cut(query.load(db)?, size, |head: &Head| format!("{}_{}", head.due_at.micros(), head.id));
    Ok(Page { items: fill(db, heads.items)?, next: heads.next })
}

/// Codes are kept in capitals, so this matches alike on both databases. `?` is in no code.
fn containing(word: &str) -> String {
    let word = word.to_ascii_uppercase().replace(|c: char| !c.is_ascii_alphanumeric() && !matches!(c, '_' | '-'), "?");
    format!("%{}%", word.replace('_', "!_"))
}

/// How many cases are in each open state, for one QSE or all.
pub fn open_counts(db: &mut Db, qse: Option<&QseCode>) -> Result<BTreeMap<State, i64>> {
    let mut query = cases::table
        .filter(cases::state.eq_any(State::OPEN))
        .group_by(cases::state)
        .select((cases::state, count_star()))
        .into_boxed();
    if let Some(qse) = qse {
        query = query.filter(cases::qse.eq(qse));
    }
    Ok(query.load(db)?.into_iter().collect())
}
