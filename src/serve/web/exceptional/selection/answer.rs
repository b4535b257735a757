//! One answer to a question that was asked of many claims.

use askama::Template;
use itertools::Itertools;

use super::{PATH, Selection, reference, report};
use crate::{
    platform::{error::Result, gather::All},
    rules::{
        accounts::access::Permission,
        claims::{Request, RequestId, State},
    },
    serve::{
        http::parts::Parts,
        web::{
            claims::findings::in_words,
            frame::{Context, Done, Html},
        },
    },
    storage::{
        claims::queue::{Filter, Order},
        kinds::AnyClaim,
    },
    values::{Instant, Labelled, Prose},
    workflow::{
        action::Tx,
        claims::{MOST_SELECTED, Pick, bulk, queue},
    },
};

#[derive(Template)]
#[template(path = "exceptional/selection/answer.html")]
struct Form<'a> {
    cx: &'a Context,
    chosen: Option<Question<'a>>,
    others: Vec<Question<'a>>,
    /// Names the selection, if the page was reached from one.
    query: String,
    more: bool,
}

struct Question<'a> {
    /// The one that is due first.
    request: &'a Request,
    due: Instant,
    asked: Vec<(&'a AnyClaim, &'a Request)>,
}

impl Question<'_> {
    fn claims(&self) -> String {
        in_words(self.asked.iter().map(|(claim, _)| reference(claim)))
    }
}

impl Form<'_> {
    fn is_ticked(&self, claim: &AnyClaim) -> bool {
        self.cx.faults.is_empty() || self.cx.is_ticked("claim", reference(claim))
    }
}

/// Those that can still be answered, the most pressing first.
fn questions(claims: &[AnyClaim], now: Instant) -> Vec<Question<'_>> {
    let open = claims.iter().flat_map(|claim| {
        let requests = claim.unanswered().unique_by(|&it| &it.question);
        requests.filter(move |it| claim.takes_evidence(Some(it), now)).map(move |it| (claim, it))
    });
    let questions = open.into_group_map_by(|&(_, it)| &it.question).into_values().filter_map(|asked| {
        let (due, request) = asked.iter().map(|&(claim, it)| (claim.request_due(it), it)).min_by_key(|it| it.0)?;
        Some(Question { request, due, asked })
    });
    questions.sorted_by_key(|it| (it.due, it.request.id)).collect()
}

pub fn form(tx: &mut Tx, cx: &Context) -> Html {
    let is_selection = !Pick::all_in(&cx.query)?.is_empty() || !cx.query.text("all").is_empty();
    let selection = if is_selection {
        Selection::read(tx, cx)?
    } else {
        tx.actor.require(Permission::Submit)?;
        let states = vec![State::InformationRequested, State::AwaitingResponse, State::Lapsed];
        let filter = Filter { states, ..Filter::default() };
        let page = queue::list(tx, filter, Order::Due, None, MOST_SELECTED)?;
        Selection::new(page.items, page.next.is_some())
    };
    selection.claims.iter().try_for_each(|it| tx.actor.require(it.kind.needs(Permission::Submit)))?;

    let (mut others, wanted) = (questions(&selection.claims, cx.now), cx.query.optional::<RequestId>("request")?);
    let is_wanted = |it: &Question| wanted.is_none_or(|id| it.asked.iter().any(|(_, request)| request.id == id));
    let chosen = others.iter().position(is_wanted).map(|index| others.remove(index));
    let query = if is_selection { selection.query() } else { String::new() };
    cx.render(Form { cx, chosen, others, query, more: selection.more })
}

pub fn answer(tx: &mut Tx, cx: &Context, mut parts: Parts) -> Result<Done> {
    let (picks, question, text, uploads): (_, Prose, Option<Prose>, _) =
        (Pick::all_in(&cx.form), cx.form.required("question"), cx.form.optional("answer"), parts.take_uploads())
            .all()?;
    let outcomes = bulk::answer(tx, &picks, &question, text.as_ref(), uploads)?;
    report(tx, cx, PATH, cx.words("Answered on", "The answer is ready to send with"), outcomes)
}
