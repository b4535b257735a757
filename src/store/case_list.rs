//! Lists of cases: filtered, searched, and paged by cursor so that depth costs nothing.

use std::{cmp::Reverse, collections::BTreeMap, str::FromStr};

use diesel::{
    dsl::{AsSelect, IntoBoxed, Select, count_star},
    prelude::*,
};
use itertools::Itertools;

use super::{
    Db, Page,
    cases::{Head, fill},
    database::MultiBackend,
    schema::{cases, qses, resources},
    totals,
};
use crate::{
    error::Result,
    rules::{
        BadValue, Day, Instant, QseCode, ResourceName,
        case::{Case, CaseId, State, UserId},
        coded_enum,
    },
};

const MOST_WORDS: usize = 8;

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

/// One word of a search.
enum Term {
    Day(Day),
    /// It fits so few Resources that their cases are best fetched by name.
    Few {
        id: Option<CaseId>,
        resources: Vec<ResourceName>,
        qses: Vec<QseCode>,
    },
    /// It fits so many that a walk through the cases in order soon fills a page.
    Many {
        id: Option<CaseId>,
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
        let fits = resources::name.like(&pattern).escape('!').or(resources::qse.like(&pattern).escape('!'));
        let mut resources: Vec<ResourceName> =
            resources::table.filter(fits).select(resources::name).limit(Self::FEW + 1).load(db)?;
        if i64::try_from(resources.len()).is_ok_and(|count| count > Self::FEW) {
            return Ok(Self::Many { id, pattern });
        }
        // Those that fit only by their QSE may have cases that belong to an earlier one.
        resources.retain(|name| name.contains(&word.to_ascii_uppercase()));
        let qses = qses::table.filter(qses::code.like(&pattern).escape('!')).select(qses::code).load(db)?;
        Ok(Self::Few { id, resources, qses })
    }
}

pub fn list(db: &mut Db, filter: &Filter, order: Order, after: Option<Cursor>, size: u16) -> Result<Page<Case>> {
    let words = filter.search.iter().flat_map(|search| search.split_whitespace()).take(MOST_WORDS);
    let terms: Vec<_> = words.map(|word| Term::of(db, word)).try_collect()?;
    // An index holds each state's cases in order. Asked for several at once, a database would sort them all.
    let states = if filter.states.is_empty() && filter.assignee.is_some() { State::ALL } else { &filter.states };
    let stretches = if states.is_empty() { vec![None] } else { states.iter().unique().copied().map(Some).collect() };
    let mut heads: Vec<Head> = Vec::new();
    for state in stretches {
        heads.extend(ordered(matching(filter, &terms, state), order, after).limit(i64::from(size) + 1).load(db)?);
    }
    match order {
        Order::Due => heads.sort_by_key(|head| (head.due_at, head.id)),
        Order::Newest => heads.sort_by_key(|head| Reverse(head.id)),
    }
    let heads = Page::cut(heads, size, |head| format!("{}_{}", head.due_at.micros(), head.id));
    Ok(Page { items: fill(db, heads.items)?, next: heads.next })
}

type Query<'a> = IntoBoxed<'a, Select<cases::table, AsSelect<Head, MultiBackend>>, MultiBackend>;

fn matching<'a>(filter: &'a Filter, terms: &'a [Term], state: Option<State>) -> Query<'a> {
    let mut query = cases::table.select(Head::as_select()).into_boxed();
    if let Some(qse) = &filter.qse {
        query = query.filter(cases::qse.eq(qse));
    }
    if let Some(resource) = &filter.resource {
        query = query.filter(cases::resource.eq(resource));
    }
    if let Some(state) = state {
        query = query.filter(cases::state.eq(state));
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
    terms.iter().fold(query, |query, term| match term {
        Term::Day(day) => query.filter(cases::day.eq(day)),
        Term::Few { id: None, resources, qses } if resources.is_empty() => query.filter(cases::qse.eq_any(qses)),
        Term::Few { id: None, resources, qses } if qses.is_empty() => query.filter(cases::resource.eq_any(resources)),
        Term::Few { id, resources, qses } => query
            .filter(cases::id.eq_any(id.as_slice()).or(cases::resource.eq_any(resources)).or(cases::qse.eq_any(qses))),
        Term::Many { id, pattern } => {
            let named = cases::resource.like(pattern).escape('!').or(cases::qse.like(pattern).escape('!'));
            query.filter(cases::id.eq_any(id.as_slice()).or(named))
        }
    })
}

fn ordered(query: Query<'_>, order: Order, after: Option<Cursor>) -> Query<'_> {
    let query = match (order, after) {
        (Order::Due, Some(Cursor(due, id))) => {
            query.filter(cases::due_at.ge(due)).filter(cases::due_at.gt(due).or(cases::id.gt(id)))
        }
        (Order::Newest, Some(Cursor(_, id))) => query.filter(cases::id.lt(id)),
        (_, None) => query,
    };
    match order {
        Order::Due => query.order((cases::due_at, cases::id)),
        Order::Newest => query.order(cases::id.desc()),
    }
}

/// Codes are kept in capitals, so this matches alike on both databases. `?` is in no code.
fn containing(word: &str) -> String {
    let word = word.to_ascii_uppercase().replace(|c: char| !c.is_ascii_alphanumeric() && !matches!(c, '_' | '-'), "?");
    format!("%{}%", word.replace('_', "!_"))
}

/// How many cases are in each open state, for one QSE or all.
pub fn open_counts(db: &mut Db, qse: Option<&QseCode>) -> Result<BTreeMap<State, i64>> {
    let Some(qse) = qse else {
        let by_day = totals::open_days(db)?.into_iter().flat_map(|day| day.open());
        return Ok(by_day.into_grouping_map().sum().into_iter().collect());
    };
    let open = cases::table.filter(cases::qse.eq(qse)).filter(cases::state.eq_any(State::OPEN));
    Ok(open.group_by(cases::state).select((cases::state, count_star())).load(db)?.into_iter().collect())
}
