//! An RMR filing's page, and its own forms.

use askama::Template;
use itertools::Itertools;
use rust_decimal::Decimal;

use super::month_page;
use crate::{
    platform::{
        error::{Error, Result},
        gather::{self, gather},
    },
    rules::{
        accounts::access::Permission,
        claims::Claim,
        rmr::{
            RmrFiling,
            costs::{CostCategory, CostLine, MOST_LINES, Totals},
            filing::DueFor,
            month::Figures,
        },
    },
    serve::web::{
        claims::{
            forms::{back_to, signatory},
            panels::Panels,
        },
        frame::{Context, Done, Html},
    },
    values::Labelled,
    workflow::{
        action::{Effect, Tx},
        claims::{self, attest},
        rmr::{
            deviations::{self, DeviationRequest, DeviationRuling},
            filings::{self, Examined},
            months,
            review::{self, ApprovedCost, Verdict},
            unit::Unit,
        },
    },
};

const SPARE_LINES: usize = 4;
/// A longer filing is corrected by spreadsheet.
const MOST_TYPED_LINES: usize = 60;

#[derive(Template)]
#[template(path = "rmr/filing.html")]
struct Page<'a> {
    cx: &'a Context,
    claim: &'a RmrFiling,
    month_page: String,
    /// Of the filing QSE's days, if it still has any.
    figures: Option<Figures>,
    examined: Examined,
    categories: Vec<CategoryRow>,
    lines: Vec<TypedLine>,
    declaration: String,
    panels: Panels<'a>,
}

struct CategoryRow {
    category: CostCategory,
    filed: Decimal,
    eligible: Decimal,
    budget: Option<Decimal>,
    approved: Option<Decimal>,
    field: String,
    label: String,
}

/// One line of the form, by its fields' names.
struct TypedLine {
    number: usize,
    category: String,
    description: String,
    amount: String,
    day: String,
}

impl TypedLine {
    fn new(number: usize) -> Self {
        let [category, description, amount, day] =
            ["category", "description", "amount", "day"].map(|part| format!("line_{number}_{part}"));
        Self { number, category, description, amount, day }
    }
}

fn approved_field(category: CostCategory) -> String {
    format!("approved_{}", category.code().replace('-', "_"))
}

impl Page<'_> {
    fn may_file(&self) -> bool {
        self.cx.may_submit() && !self.claim.record.void && self.cx.now <= self.claim.due_for(DueFor::TrueUp)
    }

    fn takes_evidence(&self) -> bool {
        self.claim.takes_evidence(None, self.cx.now)
    }

    /// What is at stake at the next deadline, while the filing is incomplete.
    fn warning(&self) -> Option<&'static str> {
        (self.claim.ending().is_none() && !self.claim.is_complete()).then(|| self.claim.stake(DueFor::TrueUp))
    }

    fn tasks(&self) -> [(&'static str, bool); 3] {
        let claim = self.claim;
        [
            ("The costs", !claim.costs().is_empty()),
            ("A document", !claim.documents.is_empty()),
            ("An officer's affidavit", claim.attestation.is_some()),
        ]
    }
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    let claim: RmrFiling = claims::get(tx, cx.param("id")?)?;
    // A QSE keeps its filing even if it turns out never to have had the Resource.
    let unit =
        (!claim.record.void).then(|| Unit::load(tx, &claim.resource, Permission::Read)).and_then(found).transpose()?;
    let month = unit.as_ref().map(|unit| months::today(tx, unit, claim.month())).and_then(found).transpose()?;
    let part = month.iter().flat_map(|it| &it.parts).find(|it| it.qse == claim.qse);
    let days = part.iter().flat_map(|it| &it.days).collect_vec();
    let dates = days.iter().map(|it| it.day).collect_vec();
    let (examined, filed) = (filings::examine(tx, &claim)?, Totals::of_lines(claim.costs()));
    let approved = claim.record.approvals.last().map(|it| &it.costs);
    let row = |&category: &CostCategory| CategoryRow {
        category,
        filed: filed.of(category),
        eligible: examined.eligible.of(category),
        budget: unit.as_ref().and_then(|unit| unit.agreements.budget(&dates, &[category])),
        approved: approved.map(|it| it.of(category)),
        field: approved_field(category),
        label: format!("{}, $", category.label()),
    };
    let matters =
        |it: &CategoryRow| !it.filed.is_zero() || it.budget.is_some() || it.approved.is_some_and(|it| !it.is_zero());
    let categories = CostCategory::ALL.iter().map(row).filter(matters).collect();
    let count = claim.costs().len();
    let lines = (1..=count + SPARE_LINES).filter(|_| count <= MOST_TYPED_LINES).map(TypedLine::new).collect_vec();
    let mut cx = cx.clone();
    for (line, cost) in lines.iter().zip(claim.costs()) {
        cx.query.set(&line.category, cost.category);
        cx.query.set(&line.description, &cost.description);
        cx.query.set(&line.amount, cost.amount);
        cx.query.set(&line.day, cost.day.iter().format(""));
    }
    cx.render(Page {
        cx: &cx,
        claim: &claim,
        month_page: month_page(&claim.resource, claim.month()),
        figures: part.map(|_| Figures::of(&days)),
        examined,
        categories,
        lines,
        declaration: claim.statement(&*tx.rulebook()?).declaration,
        panels: Panels::new(tx, &cx, &claim)?,
    })
}

fn found<T>(outcome: Result<T>) -> Option<Result<T>> {
    (!matches!(outcome, Err(Error::NotFound(_)))).then_some(outcome)
}

pub fn file(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (target, form) = (cx.target()?, &cx.form);
    claims::authorise::<RmrFiling>(tx, target, Permission::Submit)?;
    let is_filled = |it: &TypedLine| !(form.is_blank(&it.description) && form.is_blank(&it.amount));
    let read = |it: &TypedLine| {
        gather!(CostLine {
            category: form.required(&it.category),
            description: form.required(&it.description),
            amount: form.typed(&it.amount),
            day: form.typed_if_any(&it.day),
        })
    };
    let lines = (1..=MOST_LINES).map(TypedLine::new).filter(is_filled).collect_vec();
    let at_fields = |error: Error| {
        (0..).zip(&lines).fold(error, |error, (index, line)| error.moved(&format!("costs[{index}].day"), &line.day))
    };
    let (effect, filing) = filings::refile(tx, target, gather::each(lines.iter().map(read))?).map_err(at_fields)?;
    let saved =
        cx.words("The costs are saved. They count as filed once ERCOT has", "The costs are saved. The package needs");
    Ok(match (effect, filing.lacks()) {
        (Effect::Unchanged, _) | (_, None) => back_to(&filing, "These costs are already on file."),
        (_, Some(owed)) => back_to(&filing, format!("{saved} {owed}.")),
    })
}

pub fn attest(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let filing: RmrFiling = attest::attest(tx, cx.target()?, signatory(cx)?)?;
    Ok(back_to(&filing, "Your affidavit is on record."))
}

pub fn approve(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let target = cx.target()?;
    claims::authorise::<RmrFiling>(tx, target, Permission::Validate)?;
    let cost = |&category: &CostCategory| {
        // A field that was shown and emptied is no approval of nothing.
        let field = Some(approved_field(category)).filter(|field| !cx.form.values(field).is_empty())?;
        Some(cx.form.typed(&field).map(|amount| ApprovedCost { category, amount }))
    };
    let costs = gather::each(CostCategory::ALL.iter().filter_map(cost)).map(Some);
    let filing = review::approve(tx, target, gather!(Verdict { costs: costs, reason: cx.form.required("reason") })?)?;
    Ok(back_to(&filing, cx.words("The costs are approved, and the QSE is told.", "ERCOT's approval is recorded.")))
}

pub fn reopen(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let filing = review::reopen(tx, cx.target()?, &cx.form.required("reason")?)?;
    Ok(back_to(&filing, "The filing is open again. Its approval stands until the next."))
}

pub fn ask(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let form = &cx.form;
    let request = gather!(DeviationRequest {
        deadline: form.required("deadline"),
        until: form.typed("until"),
        reason: form.required("reason")
    })?;
    let filing = deviations::request(tx, cx.target()?, request)?;
    let message = cx.words(
        "Your request is with ERCOT. The deadline stands until it is granted.",
        "The request is recorded. Put it to ERCOT yourself; the deadline stands until it is granted.",
    );
    Ok(back_to(&filing, message))
}

pub fn answer(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let ruling = gather!(DeviationRuling { granted: cx.form.required("granted"), reason: cx.form.required("answer") })?;
    let filing = deviations::answer(tx, cx.target()?, ruling)?;
    Ok(back_to(&filing, cx.words("Your answer has gone out as a Market Notice.", "ERCOT's answer is recorded.")))
}
