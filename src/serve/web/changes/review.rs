//! The step between typing a change and saving it.

use askama::Template;
use serde::{Deserialize, Serialize};

use crate::{
    platform::{
        error::{Error, Result},
        fields::Fields,
    },
    rules::accounts::access::Permission,
    serve::web::frame::{Context, Done, Html},
    values::{Hour, hour_runs},
    workflow::{
        action::{Effect, Tx, once},
        changes::what_if::{self, Change, Impact, MOST_CASES, Reach, Standing},
    },
};

#[derive(Serialize, Deserialize)]
struct Proposal {
    what: String,
    path: String,
    /// Where discarding it leads.
    back: String,
    form: String,
    impact: Impact,
}

/// Makes the change and goes on to `done`, unless it corrects a value or touches a case and is not yet confirmed.
pub fn correct(
    tx: &mut Tx,
    cx: &Context,
    what: String,
    reach: &Reach,
    change: impl Fn(&mut Tx) -> Result<Effect>,
    done: Done,
) -> Result<Done> {
    if cx.form.text("confirmed").is_empty() {
        let impact = what_if::preview(tx, reach, &change)?;
        if impact.corrects || impact.changes.iter().any(|it| it.case.is_some()) {
            let mut form = cx.form.clone();
            ["csrf", "once"].into_iter().for_each(|name| form.remove(name));
            let (path, back) = (cx.path.clone(), done.destination().to_owned());
            let key = once::keep(tx, Proposal { what, path, back, form: form.encode(), impact })?;
            return Ok(Done::new(format!("/review/{key}"), ""));
        }
    }
    change(tx).map(|_| done)
}

#[derive(Template)]
#[template(path = "changes/review.html")]
struct Review<'a> {
    cx: &'a Context,
    proposal: Proposal,
    form: Fields,
}

impl Review<'_> {
    /// For each curve: its highest point before and after, and the hours that change.
    fn caps(change: &Change) -> [(String, String, String); 3] {
        let each = |it: &Standing| {
            [it.baseline, it.operational, it.validated].map(|cap| cap.map_or("–".to_owned(), |cap| cap.to_string()))
        };
        let ([a, b, c], [x, y, z]) = (each(&change.before), each(&change.after));
        let (changed, runs) =
            (&change.changed_hours, |hours: &[Hour]| hour_runs(change.operating_day, hours.iter().copied()));
        [(a, x, runs(&changed.baseline)), (b, y, runs(&changed.operational)), (c, z, runs(&changed.validated))]
    }

    fn failing(change: &Change) -> String {
        let (before, after) = (&change.before.hours_below_threshold, &change.after.hours_below_threshold);
        let turned = [("Now below the threshold", after - before), ("Above the threshold again", before - after)];
        turned
            .into_iter()
            .filter(|(_, hours)| !hours.is_empty())
            .map(|(what, hours)| format!("{what}: {}. ", hour_runs(change.operating_day, hours)))
            .collect()
    }
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    cx.actor.require(Permission::Maintain)?;
    let proposal: Proposal = once::recall(tx, &cx.param("key")?)?.ok_or(Error::NotFound("preview"))?;
    cx.render(Review { cx, form: Fields::decode(proposal.form.as_bytes()), proposal })
}
