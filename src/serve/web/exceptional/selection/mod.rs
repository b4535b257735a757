//! Many claims at once.

mod actions;
mod answer;
mod decide;
mod show;

use actix_web::web::ServiceConfig;
use askama::Template;
use itertools::Itertools;

use crate::{
    platform::{error::Result, fields::Fields},
    rules::claims::{ClaimKind, ClaimRef},
    serve::web::{
        claims::findings::in_words,
        frame::{Context, Done, action, confirmed, page, reading, upload},
    },
    storage::kinds::AnyClaim,
    workflow::{
        action::{Tx, once},
        claims::{self, MOST_SELECTED, Pick, bulk::Outcome},
        queue::{self, Query},
    },
};

const PATH: &str = "/cases/selection";

/// They go before the routes of one case, which would take `selection` for its id.
pub fn routes(config: &mut ServiceConfig) {
    config
        .route("/cases/selection", page(show::show))
        .route("/cases/selection/documents", upload(actions::upload, show::show))
        .route("/cases/selection/ledger", reading(actions::import_ledger, show::show))
        .route("/cases/selection/attest", confirmed(actions::attest, show::show))
        .route("/cases/selection/assign", action(actions::assign, show::show))
        .route("/cases/selection/requests", action(actions::ask, show::show))
        .route("/cases/selection/extend", action(actions::extend, show::show))
        .route("/cases/selection/approve", action(actions::approve, show::show))
        .route("/cases/selection/answer", page(answer::form))
        .route("/cases/selection/answer", upload(answer::answer, answer::form))
        .route("/cases/selection/decide", page(decide::form))
        .route("/cases/selection/decide", action(decide::decide, decide::form));
}

/// The claims that a page is about, by kind, day and Resource.
struct Selection {
    claims: Vec<AnyClaim>,
    /// Whether more match than it can hold.
    more: bool,
}

impl Selection {
    fn new(mut claims: Vec<AnyClaim>, more: bool) -> Self {
        claims.sort_by_cached_key(|it| (it.kind, it.day, it.resource.clone(), it.number));
        Self { claims, more }
    }

    /// Those that the address names, or with `all` those that its filters find.
    fn read(tx: &mut Tx, cx: &Context) -> Result<Self> {
        if cx.query.text("all").is_empty() {
            return Ok(Self::new(claims::select_any(tx, &either(&cx.query, &cx.form)?)?, false));
        }
        let page = queue::claims(tx, &Query::read(&cx.query)?, None, MOST_SELECTED)?;
        Ok(Self::new(page.items, page.next.is_some()))
    }

    /// Names it, for links.
    fn query(&self) -> String {
        query_of(self.claims.iter().map(reference)).encode()
    }
}

fn reference(claim: &AnyClaim) -> ClaimRef {
    ClaimRef { kind: claim.kind, number: claim.number }
}

fn either(first: &Fields, second: &Fields) -> Result<Vec<Pick>> {
    Pick::all_in(first).and_then(|picks| if picks.is_empty() { Pick::all_in(second) } else { Ok(picks) })
}

/// A case goes by `case`, which the dossier and the ledger's template also read.
fn query_of(claims: impl IntoIterator<Item = ClaimRef>) -> Fields {
    let mut query = Fields::default();
    for claim in claims {
        match claim.kind {
            ClaimKind::Case => query.push("case", claim.number.to_string()),
            _ => query.push("claim", claim.to_string()),
        }
    }
    query
}

/// Back to the whole selection at `path`, of which the action may have been for a part.
fn report(tx: &mut Tx, cx: &Context, path: &str, what: &str, outcomes: Vec<Outcome>) -> Result<Done> {
    let done = in_words(outcomes.iter().filter(|it| it.done).map(|it| it.claim));
    let rest = match outcomes.iter().filter(|it| !it.done).count() {
        0 => String::new(),
        refused => format!(" Not done for {refused}: the reasons are below."),
    };
    let mut query = query_of(either(&cx.query, &cx.form)?.iter().map(|it| it.claim));
    query.set("result", once::keep(tx, outcomes)?);
    Ok(Done::new(format!("{path}?{}", query.encode()), format!("{what} {done}.{rest}")))
}

/// Those of the action that led to this page.
fn outcomes(tx: &mut Tx, cx: &Context) -> Result<Vec<Outcome>> {
    Ok(cx.query.optional("result")?.map(|key| once::recall(tx, &key)).transpose()?.flatten().unwrap_or_default())
}

/// Each reason once, with the claims that it holds for.
#[derive(Template)]
#[template(path = "exceptional/selection/reasons.html")]
struct Reasons {
    reasons: Vec<(String, Vec<ClaimRef>)>,
}

impl Reasons {
    fn new(all: &[(ClaimRef, String)]) -> Self {
        let with_claims = |why: &String| {
            (why.clone(), all.iter().filter(|(_, it)| it == why).map(|(claim, _)| *claim).sorted().collect())
        };
        Self { reasons: all.iter().map(|(_, why)| why).unique().map(with_claims).collect() }
    }

    fn of_refusals(outcomes: &[Outcome]) -> Self {
        Self::new(&outcomes.iter().filter_map(|it| Some((it.claim, it.message.clone()?))).collect_vec())
    }

    fn is_empty(&self) -> bool {
        self.reasons.is_empty()
    }
}
