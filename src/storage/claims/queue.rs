//! Lists of claims: filtered, searched, and paged by cursor so that depth costs nothing.

use std::{cmp::Reverse, str::FromStr};

use diesel::{
    dsl::{IntoBoxed, count_star, sql},
    prelude::*,
    sql_types::Bool,
};
use itertools::Itertools;

use super::dockets::Head;
use crate::{
    platform::error::Result,
    rules::{
        accounts::access::UserId,
        claims::{ClaimId, ClaimKind, State},
    },
    storage::db::{
        Db, Page,
        connection::MultiBackend,
        schema::{claims, qses, representations, resources},
    },
    values::{BadValue, Day, Instant, QseCode, ResourceName, coded_enum},
};

const MOST_WORDS: usize = 8;
/// Spelled out, so that a database takes its partial index.
const OTHER_THAN_CASES: &str = "kind <> 'case'";

const NOT_AN_ENTITYS: &str = "(kind <> 'filing' OR number NOT IN (SELECT filing_id FROM entity_filings))";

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
    /// A claim's number, an Operating Day, or part of a Resource's name or a QSE's code.
    pub search: Option<String>,
}

/// The last claim of the page before.
#[derive(Debug, Clone, Copy)]
pub struct Cursor(Instant, ClaimId);

impl FromStr for Cursor {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        let parts = text.split_once('_');
        let cursor = parts.and_then(|(due, id)| Some(Self(Instant::from_micros(due.parse().ok()?)?, id.parse().ok()?)));
        cursor.ok_or_else(|| BadValue::quoting(text, "is not a cursor from this list"))
    }
}

/// One word of a search.
enum Term {
    Day(Day),
    /// It fits so few Resources that their claims are best fetched by name.
    Few {
        id: Option<i64>,
        resources: Vec<ResourceName>,
        qses: Vec<QseCode>,
    },
    /// It fits so many that a walk through the claims in order soon fills a page.
    Many {
        id: Option<i64>,
        pattern: String,
    },
}

impl Term {
    const FEW: i64 = 25;

    fn of(db: &mut Db, word: &str) -> Result<Self> {
        if let Ok(day) = word.parse() {
            return Ok(Self::Day(day));
        }
        let (id, pattern) = (word.trim_start_matches('#').parse().ok(), containing(word));
        let named = resources::table.filter(resources::name.like(&pattern).escape('!')).select(resources::name);
        let resources: Vec<ResourceName> = named.limit(Self::FEW + 1).load(db)?;
        let represented = representations::table.filter(representations::qse.like(&pattern).escape('!'));
        let represented: Vec<i64> = represented.select(representations::id).limit(Self::FEW + 1).load(db)?;
        if i64::try_from(resources.len().max(represented.len())).is_ok_and(|count| count > Self::FEW) {
            return Ok(Self::Many { id, pattern });
        }
        let qses = qses::table.filter(qses::code.like(&pattern).escape('!')).select(qses::code).load(db)?;
        Ok(Self::Few { id, resources, qses })
    }
}

pub fn list(db: &mut Db, filter: &Filter, order: Order, after: Option<Cursor>, size: u16) -> Result<Page<Head>> {
    let words = filter.search.iter().flat_map(|search| search.split_whitespace()).take(MOST_WORDS);
    let terms: Vec<_> = words.map(|word| Term::of(db, word)).try_collect()?;
    // An index holds each state's claims in order. Asked for several at once, a database would sort them all.
    let states = if filter.states.is_empty() && filter.assignee.is_some() { State::ALL } else { &filter.states };
    let stretches = if states.is_empty() { vec![None] } else { states.iter().unique().copied().map(Some).collect() };
    let mut heads: Vec<Head> = Vec::new();
    for state in stretches {
        heads.extend(ordered(matching(filter, &terms, state), order, after).limit(i64::from(size) + 1).load(db)?);
    }
    match order {
        Order::Due => heads.sort_by_key(|head| (head.due_at, head.key)),
        Order::Newest => heads.sort_by_key(|head| Reverse(head.key)),
    }
    Ok(Page::cut(heads, size, |head| format!("{}_{}", head.due_at.micros(), head.key)))
}

type Query<'a> = IntoBoxed<'a, claims::table, MultiBackend>;

fn matching<'a>(filter: &'a Filter, terms: &'a [Term], state: Option<State>) -> Query<'a> {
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
    if let Some(state) = state {
        query = query.filter(claims::state.eq(state));
    }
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
    terms.iter().fold(query, |query, term| match term {
        Term::Day(day) => query.filter(claims::day.eq(day)),
        Term::Few { id: None, resources, qses } if resources.is_empty() => query.filter(claims::qse.eq_any(qses)),
        Term::Few { id: None, resources, qses } if qses.is_empty() => query.filter(claims::resource.eq_any(resources)),
        Term::Few { id, resources, qses } => query.filter(
            claims::number.eq_any(id.as_slice()).or(claims::resource.eq_any(resources)).or(claims::qse.eq_any(qses)),
        ),
        Term::Many { id, pattern } => {
            let named = claims::resource.like(pattern).escape('!').or(claims::qse.like(pattern).escape('!'));
            query.filter(claims::number.eq_any(id.as_slice()).or(named))
        }
    })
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

/// Codes are kept in capitals, so this matches alike on both databases. `?` is in no code.
fn containing(word: &str) -> String {
    let word = word.to_ascii_uppercase().replace(|c: char| !c.is_ascii_alphanumeric() && !matches!(c, '_' | '-'), "?");
    format!("%{}%", word.replace('_', "!_"))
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
