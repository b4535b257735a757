//! The decision, with all that it rests on: the findings, the QSE's answers and the documents.

use askama::Template;

use super::{
    back_to,
    desk::Desk,
    verdicts::{self, Entry, Line},
};
use crate::{
    platform::{
        error::Result,
        gather::{self, gather},
    },
    rules::{
        accounts::access::{Permission, User},
        claims::Claim,
        exceptional::{
            case::{Case, CaseId},
            decision::{Outcome, Verdict},
        },
    },
    serve::web::{
        claims::panels::Panels,
        frame::{Context, Done, Html},
    },
    values::Labelled,
    workflow::{
        action::Tx,
        caps, claims,
        exceptional::{
            decide::{self, Ruling},
            findings,
        },
    },
};

pub const CLEAN: &str = "The ledger bears out every submitted price, with no finding.";

#[derive(Template)]
#[template(path = "exceptional/decide.html")]
struct Form<'a> {
    cx: &'a Context,
    claim: &'a Case,
    desk: Desk,
    lines: Vec<Line>,
    reason: &'static str,
    /// Whether nothing can be approved.
    is_barred: bool,
    panels: Panels<'a>,
}

impl Form<'_> {
    /// Another validator, who has the case.
    fn colleague(&self) -> Option<&User> {
        self.panels.assignee.as_ref().filter(|it| self.cx.user().is_none_or(|user| user.id != it.id))
    }

    fn has_shared_lines(&self) -> bool {
        self.lines.iter().any(|line| line.hours.len() > 1)
    }
}

pub fn form(tx: &mut Tx, cx: &Context) -> Html {
    let case: Case = claims::authorise_open(tx, cx.param::<CaseId>("id")?.into(), Permission::Validate)?;
    let day_caps = caps::of_case(tx, &case)?;
    let mut desk = Desk::new(tx, &case, &day_caps)?;
    // In house the form records what ERCOT decided, on whatever it had.
    let (mut rows, is_barred) = (std::mem::take(&mut desk.rows), !cx.in_house && !case.is_complete());
    for row in &mut rows {
        let suggestion = &mut row.checked.suggestion;
        if is_barred {
            suggestion.outcome = Outcome::Rejected;
        }
        suggestion.wafp = suggestion.wafp.filter(|_| row.owed && !is_barred);
    }
    let prices = rows.iter().map(|row| {
        let Verdict { hour, outcome, wafp } = row.checked.suggestion;
        (hour, (outcome == Outcome::Approved).then_some(wafp.unwrap_or(row.price.wafp)))
    });
    let peaks = caps::peaks_at(tx, (&case).into(), prices)?;
    let rows = peaks.into_iter().zip(rows).map(|(cap, row)| {
        let cap = cap.filter(|_| row.owed);
        (row, cap)
    });
    let lines = verdicts::lines(case.day, rows.collect(), cx.value("show", "") == "hours");
    // Only a clean case starts with a reason. Approving over a finding takes the validator's own words.
    let is_clean = !is_barred && desk.has_ledger && desk.findings.is_empty() && !case.has_bare_ledger();
    let reason = if is_clean && !cx.in_house { CLEAN } else { "" };
    cx.render(Form { cx, panels: Panels::new(tx, cx, &case)?, claim: &case, desk, lines, reason, is_barred })
}

pub fn decide(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let target = cx.target()?;
    let case: Case = claims::authorise_open(tx, target, Permission::Validate)?;
    let verdicts = findings::review(tx, &case)?.hours.into_iter().filter_map(|it| match Entry::of(&cx.form, it.hour) {
        Ok(entry) if !case.owes(it.hour) && !entry.is_filled() => None,
        entry => Some(entry.and_then(|entry| entry.verdict(case.day, &it.suggestion))),
    });
    let ruling = gather!(Ruling { hours: gather::each(verdicts), reason: cx.form.required("reason") })?;
    let case = decide::decide(tx, target, ruling)?;
    let follows = cx.words(
        "The validated cap is recalculated, and the QSE is told.",
        "ERCOT's decision is recorded, and the validated cap is recalculated.",
    );
    let message = format!("{}. {follows}", case.state(tx.now).label());
    Ok(match cx.form.text("then") {
        "next" => Done::new(format!("/next?after=case:{}", case.id), format!("{}: {message}", case.name())),
        _ => back_to(case.id, message),
    })
}
