//! The rules of any day, changes of threshold, and the rulebook's text.

use askama::Template;

use super::{
    changes::review,
    frame::{Context, Done, Html},
};
use crate::{
    platform::{error::Result, gather::All},
    rules::{
        accounts::access::Permission,
        rulebook::{Rule, threshold::ThresholdChange},
    },
    storage::rulebook::Edition,
    values::{Day, Line},
    workflow::{
        action::Tx,
        changes::what_if::Reach,
        rulebook::{editions, thresholds},
    },
};

#[derive(Template)]
#[template(path = "rulebook/rules.html")]
struct Rules<'a> {
    cx: &'a Context,
    day: Day,
    name: Line,
    rules: Vec<Rule>,
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    let day = cx.query.typed_if_any("day")?.unwrap_or(cx.now.day());
    cx.render(Rules { cx, day, rules: editions::rules_on(tx, day)?, name: tx.rulebook()?.name.clone() })
}

#[derive(Template)]
#[template(path = "rulebook/editor.html")]
struct Editor<'a> {
    cx: &'a Context,
    edition: Edition,
    text: String,
}

pub fn editor(tx: &mut Tx, cx: &Context) -> Html {
    cx.actor.require(Permission::Maintain)?;
    let (edition, text) = editions::written(tx)?;
    cx.render(Editor { cx, edition, text })
}

pub fn put_rulebook(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (text, done) =
        (cx.form.text("rulebook").replace("\r\n", "\n"), Done::new("/rules", "The rulebook is in force."));
    review::correct(
        tx,
        cx,
        "Put the changed rulebook in force".into(),
        &Reach { resource: None, from: Day::FIRST },
        |tx| editions::put(tx, &text),
        done,
    )
}

#[derive(Template)]
#[template(path = "rulebook/thresholds.html")]
struct Thresholds<'a> {
    cx: &'a Context,
    changes: Vec<ThresholdChange>,
}

impl Thresholds<'_> {
    fn is_superseded(&self, change: &ThresholdChange) -> bool {
        change.is_superseded(&self.changes)
    }

    fn unannounced(&self) -> Vec<&ThresholdChange> {
        self.changes.iter().filter(|it| it.notice.is_none()).collect()
    }
}

pub fn thresholds(tx: &mut Tx, cx: &Context) -> Html {
    cx.render(Thresholds { cx, changes: thresholds::list(tx)? })
}

pub fn recommend(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (value, day) = (cx.form.typed("value"), cx.form.typed("recommended_on")).all()?;
    thresholds::recommend(tx, value, day)?;
    Ok(Done::new("/thresholds", "The recommendation is recorded."))
}

pub fn approve(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (change, approved_on, directed_on) =
        (cx.form.required("change"), cx.form.typed("approved_on"), cx.form.typed_if_any("directed_on")).all()?;
    thresholds::approve(tx, change, approved_on, directed_on)?;
    let message = cx
        .words("The approval is recorded. The value starts only after its Market Notice.", "The approval is recorded.");
    Ok(Done::new("/thresholds", message))
}

pub fn announce(tx: &mut Tx, cx: &Context) -> Result<Done> {
    thresholds::announce(tx, cx.form.required("change")?)
        .map(|_| Done::new("/thresholds", "The Market Notice is issued."))
}
