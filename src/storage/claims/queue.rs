//! Lists of claims: filtered, searched, and paged by cursor so that depth costs nothing.

use std::{cmp::Reverse, fmt, str::FromStr};

use diesel::{
    dsl::{IntoBoxed, count_star, sql},
    prelude::*,
    sql_types::Bool,
};
use itertools::Itertools;

use super::{
    dockets::Head,
    search::{self, Term},
};
use crate::{
    platform::error::Result,
    rules::{
        accounts::access::UserId,
        claims::{ClaimId, ClaimKind, State},
    },
    storage::db::{Db, Page, connection::MultiBackend, schema::claims},
    values::{BadValue, Day, Instant, QseCode, ResourceName, coded_enum},
};

/// Spelled out, so that a database takes its partial index.
const OTHER_THAN_CASES: &str = "kind <> 'case'";

const NOT_AN_ENTITYS: &str = "(kind <> 'filing' OR number NOT IN (SELECT filing_id FROM entity_filings))";

const REFERRED: &str = "(kind = 'case' AND number IN (SELECT id FROM cases WHERE monitor_notified_at IS NOT NULL))";

const MAY_AWAIT_ATTESTATION: &str = "(attestation_id IS NULL AND (kind <> 'case'
    OR EXISTS (SELECT 1 FROM claim_documents WHERE claim_id = claims.id)
    OR EXISTS (SELECT 1 FROM cases WHERE cases.id = claims.number AND ledger_version IS NOT NULL)))";

coded_enum! {
    Order {
        Due = "due", "Due first";
        Newest = "newest", "Newest first";
    }
}

#[derive(Debug, Clone, Default)]
pub struct Filter {
    pub kind: Option<ClaimKind>,
    pub qse: Option<QseCode>,
    /// Leaves out what Resource Entities have filed, which their QSE does not see.
    pub is_for_qse: bool,
    pub resource: Option<ResourceName>,
    /// Empty means any.
    pub states: Vec<State>,
    /// `Some(None)` asks for the unassigned.
    pub assignee: Option<Option<UserId>>,
    pub from: Option<Day>,
    pub through: Option<Day>,
    pub due_from: Option<Instant>,
    pub due_before: Option<Instant>,
    /// Only the cases that the market monitor has been told of.
    pub is_referred: bool,
    /// Leaves out the attested, and cases without evidence. Only a claim itself can tell the rest.
    pub may_await_attestation: bool,
    /// Words that must all fit: numbers, ISO days, and parts of names or of the evidence.
    pub search: Option<String>,
}

/// The last claim of the page before, after the figure that it was sorted by.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cursor(pub i64, pub ClaimId);

impl fmt::Display for Cursor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}_{}", self.0, self.1)
    }
}

impl FromStr for Cursor {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        let parts = text.split_once('_');
        let cursor = parts.and_then(|(due, id)| Some(Self(due.parse().ok()?, id.parse().ok()?)));
        cursor.ok_or_else(|| BadValue::quoting(text, "is not a cursor from this list"))
    }
}

/// Whether any claim matches.
pub(super) fn has_any(db: &mut Db, filter: &Filter, terms: &[Term]) -> Result<bool> {
    Ok(matching(filter, terms, &[]).select(claims::id).first::<ClaimId>(db).optional()?.is_some())
}

pub fn list(db: &mut Db, filter: &Filter, order: Order, after: Option<Cursor>, size: u16) -> Result<Page<Head>> {
    let terms = search::terms(db, filter)?;
    let mut heads: Vec<Head> = Vec::new();
    for states in stretches(filter, &terms) {
        heads.extend(ordered(matching(filter, &terms, &states), order, after).limit(i64::from(size) + 1).load(db)?);
    }
    match order {
        Order::Due => heads.sort_by_key(|head| (head.due_at, head.key)),
        Order::Newest => heads.sort_by_key(|head| Reverse(head.key)),
    }
    Ok(Page::cut(heads, size, |head| Cursor(head.due_at.micros(), head.key).to_string()))
}

/// How many claims match, or `most` if that is fewer. It visits no more than those.
pub fn count(db: &mut Db, filter: &Filter, most: usize) -> Result<usize> {
    let (terms, mut count) = (search::terms(db, filter)?, 0);
    for states in stretches(filter, &terms) {
        let room = i64::try_from(most - count).unwrap_or(i64::MAX);
        count += matching(filter, &terms, &states).select(claims::id).limit(room).load::<i64>(db)?.len();
    }
    Ok(count)
}

/// The states to ask for in each query, where none means any.
///
/// An index holds each state's claims in order. Asked for several at once, a database would sort them all.
/// But evidence has no such index, and is best searched once.
fn stretches(filter: &Filter, terms: &[Term]) -> Vec<Vec<State>> {
    let states = if filter.states.is_empty() && filter.assignee.is_some() { State::ALL } else { &filter.states };
    if states.is_empty() || terms.iter().any(Term::reads_evidence) {
        return vec![filter.states.clone()];
    }
    states.iter().unique().map(|state| vec![*state]).collect()
}

type Query<'a> = IntoBoxed<'a, claims::table, MultiBackend>;

fn matching<'a>(filter: &'a Filter, terms: &'a [Term], states: &[State]) -> Query<'a> {
    let mut query = claims::table.into_boxed();
    query = match filter.kind {
        None => query,
        Some(kind @ ClaimKind::Case) => query.filter(claims::kind.eq(kind)),
        Some(kind) => query.filter(sql::<Bool>(OTHER_THAN_CASES)).filter(claims::kind.eq(kind)),
    };
    if let Some(qse) = &filter.qse {
        query = query.filter(claims::qse.eq(qse));
    }
    if filter.is_for_qse {
        query = query.filter(sql::<Bool>(NOT_AN_ENTITYS));
    }
    if let Some(resource) = &filter.resource {
        query = query.filter(claims::resource.eq(resource));
    }
    query = match states {
        [] => query,
        [state] => query.filter(claims::state.eq(*state)),
        _ => query.filter(claims::state.eq_any(states.to_vec())),
    };
    if let Some(from) = filter.from {
        query = query.filter(claims::day.ge(from));
    }
    if let Some(through) = filter.through {
        query = query.filter(claims::day.le(through));
    }
    if let Some(from) = filter.due_from {
        query = query.filter(claims::due_at.ge(from));
    }
    if let Some(before) = filter.due_before {
        query = query.filter(claims::due_at.lt(before));
    }
    query = match filter.assignee {
        Some(Some(validator)) => query.filter(claims::assignee.eq(validator)),
        Some(None) => query.filter(claims::assignee.is_null()),
        None => query,
    };
    if filter.is_referred {
        query = query.filter(sql::<Bool>(REFERRED));
    }
    if filter.may_await_attestation {
        query = query.filter(sql::<Bool>(MAY_AWAIT_ATTESTATION));
    }
    terms.iter().fold(query, |query, term| query.filter(term.condition()))
}

fn ordered(query: Query<'_>, order: Order, after: Option<Cursor>) -> Query<'_> {
    let query = match (order, after) {
        (Order::Due, Some(Cursor(due, id))) => {
            query.filter(claims::due_at.ge(due)).filter(claims::due_at.gt(due).or(claims::id.gt(id)))
        }
        (Order::Newest, Some(Cursor(_, id))) => query.filter(claims::id.lt(id)),
        (_, None) => query,
    };
    match order {
        Order::Due => query.order((claims::due_at, claims::id)),
        Order::Newest => query.order(claims::id.desc()),
    }
}

/// How many of a QSE's claims are in each open state.
pub fn open_counts(db: &mut Db, qse: &QseCode) -> Result<Vec<(State, i64)>> {
    let open = claims::table
        .filter(claims::qse.eq(qse))
        .filter(claims::state.eq_any(State::OPEN))
        .filter(sql::<Bool>(NOT_AN_ENTITYS));
    Ok(open.group_by(claims::state).select((claims::state, count_star())).load(db)?)
}

/// The same over all QSEs, less the cases, which are too many to count and keep totals of their own.
pub fn open_counts_beside_cases(db: &mut Db) -> Result<Vec<(State, i64)>> {
    let open = claims::table.filter(sql::<Bool>(OTHER_THAN_CASES)).filter(claims::state.eq_any(State::OPEN));
    Ok(open.group_by(claims::state).select((claims::state, count_star())).load(db)?)
}
