//! The decision, hour by hour.

use askama::Template;
use itertools::Itertools;
use rust_decimal::Decimal;

use super::{
    back_to,
    desk::{Desk, Row},
};
use crate::{
    platform::error::{Error, Fault, Result},
    rules::{
        accounts::access::{Permission, User},
        claims::Claim,
        exceptional::{
            case::{Case, CaseId},
            decision::{Outcome, Verdict},
        },
    },
    serve::web::frame::{Context, Done, Html},
    values::Labelled,
    workflow::{
        action::Tx,
        caps,
        claims::{self, assign},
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
    case: Case,
    desk: Desk,
    /// The highest point of the cap that each row's suggestion would give.
    suggested_caps: Vec<Option<Decimal>>,
    reason: &'static str,
    /// Another validator, who has the case.
    colleague: Option<User>,
}

/// An hour that needs no proof starts undecided.
fn first_choice(row: &Row) -> &'static str {
    if row.owed { row.checked.suggestion.outcome.code() } else { "" }
}

pub fn form(tx: &mut Tx, cx: &Context) -> Html {
    let case: Case = claims::authorise_open(tx, cx.param::<CaseId>("id")?.into(), Permission::Validate)?;
    let day_caps = caps::of_case(tx, &case)?;
    let mut desk = Desk::new(tx, &case, &day_caps)?;
    if !case.is_complete() {
        desk.rows.iter_mut().for_each(|row| {
            row.checked.suggestion = Verdict { hour: row.checked.hour, outcome: Outcome::Rejected, wafp: None }
        });
    }
    desk.rows.iter_mut().filter(|row| !row.owed).for_each(|row| row.checked.suggestion.wafp = None);
    let prices = desk.rows.iter().map(|row| {
        let Verdict { hour, outcome, wafp } = row.checked.suggestion;
        (hour, (outcome == Outcome::Approved).then_some(wafp.unwrap_or(row.price.wafp)))
    });
    let peaks = caps::peaks_at(tx, (&case).into(), prices)?;
    let suggested_caps = peaks.into_iter().zip(&desk.rows).map(|(cap, row)| cap.filter(|_| row.owed)).collect();
    // Only a clean case starts with a reason. Approving over a finding takes the validator's own words.
    let reason = if case.is_complete() && desk.has_ledger && desk.findings.is_empty() { CLEAN } else { "" };
    let colleague = assign::assignee(tx, &case)?.filter(|it| cx.user().is_none_or(|user| user.id != it.id));
    cx.render(Form { cx, case, desk, suggested_caps, reason, colleague })
}

fn verdict(cx: &Context, &Verdict { hour, wafp: suggested, .. }: &Verdict) -> Result<Verdict, Fault> {
    let (outcome, wafp) = (format!("outcome.{hour}"), format!("wafp.{hour}"));
    let fault = |place: &str, why: &dyn std::fmt::Display| Fault::new(place, format!("Hour ending {hour}: {why}"));
    let price = Some(cx.form.text(&wafp).trim()).filter(|text| !text.is_empty());
    let outcome = cx.form.text(&outcome).parse().map_err(|_| fault(&outcome, &"choose approve or reject"))?;
    let price = price.map(str::parse).transpose().map_err(|why| fault(&wafp, &why))?;
    // A price that the form itself suggested may be left standing beside a rejection. One that was typed may not.
    if outcome == Outcome::Rejected && price.is_some() && price != suggested {
        return Err(fault(&wafp, &"it is rejected, yet has a lower price. Approve it, or clear the price"));
    }
    Ok(Verdict { hour, outcome, wafp: price })
}

pub fn decide(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let target = cx.target()?;
    let case: Case = claims::authorise_open(tx, target, Permission::Validate)?;
    let review = findings::review(tx, &case)?;
    let is_filled =
        |hour| ["outcome", "wafp"].iter().any(|it| !cx.form.text(&format!("{it}.{hour}")).trim().is_empty());
    let judged = review.hours.iter().filter(|it| case.owes(it.hour) || is_filled(it.hour));
    let (hours, faults): (Vec<_>, Vec<_>) = judged.map(|it| verdict(cx, &it.suggestion)).partition_result();
    if !faults.is_empty() {
        return Err(Error::Invalid(faults));
    }
    let case = decide::decide(tx, target, Ruling { reason: cx.form.required("reason")?, hours })?;
    Ok(back_to(
        case.id,
        format!("{}. The validated cap is recalculated, and the QSE is told.", case.state(tx.now).label()),
    ))
}
