//! Many cases at once.

use askama::Template;
use itertools::Itertools;

use super::{attestation, decision::CLEAN, desk::Findings};
use crate::{
    exchange::imports::{self, Mode, choices},
    platform::{
        error::{Error, Result},
        fields::Fields,
    },
    rules::{
        accounts::access::User,
        claims::Claim,
        exceptional::{
            case::{Case, CaseId},
            declaration,
        },
    },
    serve::{
        http::parts::Parts,
        web::{
            claims::forms,
            frame::{Context, Done, Html},
            imports::to_preview,
        },
    },
    sheet::{Existing, Options},
    values::{Labelled, Wafp, counted},
    workflow::{
        accounts::users,
        action::{Tx, once},
        claims::{self, MOST_SELECTED, Target, query},
        exceptional::{
            self,
            bulk::{self, Outcome},
            findings,
        },
    },
};

#[derive(Template)]
#[template(path = "exceptional/selection.html")]
struct Show<'a> {
    cx: &'a Context,
    rows: Vec<Row>,
    /// Names the selection, for links.
    query: String,
    more: bool,
    declaration: String,
    outcomes: Vec<Outcome>,
    validators: Vec<User>,
}

struct Row {
    case: Case,
    has_ledger: bool,
    findings: Findings,
}

impl Row {
    fn prices(&self) -> Vec<(String, Wafp)> {
        attestation::by_price(&self.case.day, &self.case.wafps())
    }
}

impl Show<'_> {
    fn outcome(&self, case: &Case) -> Option<&Outcome> {
        self.outcomes.iter().find(|outcome| outcome.case == case.id)
    }

    fn clean(&self) -> usize {
        self.rows
            .iter()
            .filter(|row| {
                row.case.decision.is_none() && row.case.is_complete() && row.has_ledger && row.findings.is_empty()
            })
            .count()
    }

    fn unattested(&self) -> usize {
        self.rows.iter().filter(|row| row.case.attestation.is_none() && row.case.state(self.cx.now).is_open()).count()
    }
}

fn targets(cx: &Context) -> Result<Vec<Target>> {
    if cx.form.values("case").is_empty() { &cx.query } else { &cx.form }.all("case")
}

fn query_of(ids: impl IntoIterator<Item = CaseId>) -> Fields {
    let mut query = Fields::default();
    ids.into_iter().for_each(|id| query.push("case", id.to_string()));
    query
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    let (cases, more) = if cx.query.text("all").is_empty() {
        (claims::select::<Case>(tx, &targets(cx)?.iter().map(|target| target.number).collect_vec())?, false)
    } else {
        let (filter, order) = query::claims(&cx.query)?;
        let page = exceptional::list(tx, filter, order, None, MOST_SELECTED)?;
        (page.items, page.next.is_some())
    };
    let query = query_of(cases.iter().map(|case| case.id)).encode();
    let declaration = declaration::words(&*tx.rulebook()?, cases.iter().map(|case| case.day));
    let mut row = |case: Case| {
        let review = findings::review(tx, &case)?;
        Ok::<_, Error>(Row { has_ledger: review.has_ledger, findings: Findings::new(case.day, &review.findings), case })
    };
    let rows = cases.into_iter().map(&mut row).try_collect()?;
    let outcomes =
        cx.query.optional("result")?.map(|key| once::recall(tx, &key)).transpose()?.flatten().unwrap_or_default();
    cx.render(Show {
        cx,
        declaration,
        rows,
        query,
        more,
        outcomes,
        validators: if cx.may_validate() { users::validators(tx)? } else { Vec::new() },
    })
}

fn report(tx: &mut Tx, what: &str, outcomes: Vec<Outcome>) -> Result<Done> {
    let done = outcomes.iter().filter(|outcome| outcome.done).count();
    let rest = match outcomes.len() - done {
        0 => String::new(),
        refused => format!(" Not done for {refused}: the list says why."),
    };
    let mut query = query_of(outcomes.iter().map(|outcome| outcome.case));
    query.set("result", once::keep(tx, outcomes)?);
    Ok(Done::new(format!("/cases/selection?{}", query.encode()), format!("{what} {}.{rest}", counted(done, "case"))))
}

pub fn upload(tx: &mut Tx, cx: &Context, mut parts: Parts) -> Result<Done> {
    let outcomes = bulk::upload(tx, &targets(cx)?, parts.take_uploads()?)?;
    report(tx, "Added the documents to", outcomes)
}

pub fn import_ledger(tx: &mut Tx, cx: &Context, parts: Parts) -> Result<Done> {
    let part = parts.files.first().ok_or_else(|| Error::invalid("ledger", "choose a file"))?;
    let content = tx.aside(|_| Ok(imports::load(part.open()?)?))?;
    let adding = Options { existing: Some(Existing::Add), ..Options::default() };
    let ledger = tx.aside(|_| imports::LEDGER.read(&content, &adding))?;
    // This form can neither answer a question nor show what was assumed or would be lost.
    let needs_a_look = !ledger.table.questions().is_empty()
        || choices::remembered(tx, &ledger)?.is_some()
        || match ledger.run(tx, Mode::DryRun) {
            Err(Error::Invalid(faults)) if faults.iter().any(|it| it.place.starts_with("column")) => true,
            tried => tried.map(|summary| summary.removed > 0 || !summary.notes.is_empty())?,
        };
    if needs_a_look {
        return to_preview(tx, imports::LEDGER, part.name.clone(), &content);
    }
    let summary = ledger.run(tx, Mode::Keep)?;
    let query = query_of(targets(cx)?.iter().map(|target| CaseId(target.number)));
    let message =
        format!("Ledgers: {} new, {} changed, {} unchanged.", summary.new, summary.changed, summary.unchanged);
    Ok(Done::new(format!("/cases/selection?{}", query.encode()), message))
}

pub fn attest(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let outcomes = bulk::attest(tx, &targets(cx)?, &forms::signatory(cx)?)?;
    report(tx, "Attested", outcomes)
}

pub fn assign(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let outcomes = bulk::assign(tx, &targets(cx)?, cx.form.optional("validator")?)?;
    report(tx, "Assigned", outcomes)
}

pub fn ask(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let outcomes = bulk::ask(tx, &targets(cx)?, &cx.form.required("question")?)?;
    report(tx, "Sent the request on", outcomes)
}

pub fn extend(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let outcomes = bulk::extend(tx, &targets(cx)?, &forms::grant(cx)?)?;
    report(tx, "Extended", outcomes)
}

pub fn approve(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let outcomes = bulk::approve_clean(tx, &targets(cx)?, &cx.form.required("grounds")?)?;
    report(tx, "Approved", outcomes)
}
