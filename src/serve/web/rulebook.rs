//! The rules of any day, changes of threshold, and the rulebook's text.

use askama::Template;

use super::{
    changes::review,
    frame::{Context, Done, Html},
};
use crate::{
    platform::error::Result,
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
    let day = cx.query.optional("day")?.unwrap_or(cx.now.day());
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
    thresholds::recommend(tx, cx.form.required("value")?, cx.form.required("recommended_on")?)?;
    Ok(Done::new("/thresholds", "The recommendation is recorded."))
}

pub fn approve(tx: &mut Tx, cx: &Context) -> Result<Done> {
    thresholds::approve(
        tx,
        cx.form.required("change")?,
        cx.form.required("approved_on")?,
        cx.form.optional("directed_on")?,
    )?;
    Ok(Done::new("/thresholds", "The approval is recorded. The value starts only after its Market Notice."))
}

pub fn announce(tx: &mut Tx, cx: &Context) -> Result<Done> {
    thresholds::announce(tx, cx.form.required("change")?)
        .map(|_| Done::new("/thresholds", "The Market Notice is issued."))
}
