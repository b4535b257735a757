//! A disputed day's ledger: a form for its QSE while it is under review, and otherwise its versions.

use askama::Template;

use crate::{
    platform::error::Result,
    rules::disputes::{
        Dispute,
        findings::DayReview,
        ledger::{FuelLedger, FuelUnit},
    },
    serve::web::{
        exceptional::ledger::{Entry, fields},
        frame::{Context, Done, Html},
        reader,
    },
    values::Day,
    workflow::{
        action::Tx,
        disputes::{self, evidence, review},
    },
};

#[derive(Template)]
#[template(path = "disputes/ledger_form.html")]
struct Form<'a> {
    cx: &'a Context,
    claim: &'a Dispute,
    day: Day,
    reviewed: DayReview,
    entry: Entry,
}

pub fn page(tx: &mut Tx, cx: &Context) -> Html {
    let (claim, day) = (disputes::get(tx, cx.param("id")?)?, cx.param("day")?);
    if !cx.query.text("version").is_empty() || !cx.may_submit() || !claim.record.is_under_review() {
        return reader::ledger::of_dispute(tx, cx, &claim, day);
    }
    // Refuses a day that is not disputed.
    evidence::ledger_versions(tx, &claim, day)?;
    let reviewed = review::of_day(tx, &claim, day)?;
    let (unit, saved) =
        reviewed.ledger.clone().map_or((FuelUnit::Gallons, Default::default()), |it| (it.unit, it.lines));
    let mut entry = Entry::new(cx, day, &saved);
    entry.unit = claim.record.filing.ground.burns_oil().then_some(unit);
    entry.ruc_hours = Some(reviewed.fuel.iter().flat_map(|it| &it.ruc_hours).copied().collect());
    cx.render(Form { cx, claim: &claim, day, reviewed, entry })
}

pub fn save(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let day = cx.param("day")?;
    let ledger =
        FuelLedger { unit: cx.form.optional("unit")?.unwrap_or(FuelUnit::Mmbtu), lines: fields::read(&cx.form, day)? };
    evidence::put_ledger(tx, cx.target()?, day, &ledger)?;
    Ok(Done::new(&cx.path, "The ledger is saved."))
}
