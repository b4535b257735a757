//! Filing a dispute: first the Resource and month, then its RUC days.

use askama::Template;
use itertools::Itertools;

use crate::{
    platform::{
        error::{Error, Result},
        gather::{All, gather},
    },
    rules::disputes::{
        filing::{DisputeFiling, Ground},
        window::Window,
    },
    serve::web::{
        claims::forms::back_to,
        frame::{Context, Done, Html},
    },
    values::{Day, Labelled, Month, ResourceName},
    workflow::{action::Tx, disputes::file},
};

#[derive(Template)]
#[template(path = "disputes/form.html")]
struct Form<'a> {
    cx: &'a Context,
    /// Each Resource's month that has such days, with how many.
    choices: Vec<(ResourceName, Month, usize)>,
    chosen: Option<(ResourceName, Month)>,
    days: Vec<Offered>,
}

struct Offered {
    day: Day,
    window: Window,
    /// The live disputes that have it already.
    disputes: Vec<(i64, Ground)>,
}

impl Form<'_> {
    fn is_ticked(&self, day: &Day) -> bool {
        let is_asked = self.days.len() == 1 || self.cx.query.text("day") == day.to_string();
        self.cx.is_ticked("operating_days", day) || (self.cx.faults.is_empty() && is_asked)
    }
}

pub fn form(tx: &mut Tx, cx: &Context) -> Html {
    let all = file::disputable(tx)?;
    let months = all.iter().map(|(resource, day, _)| (resource.clone(), day.month())).counts();
    let choices = months.into_iter().map(|((resource, month), count)| (resource, month, count)).sorted().collect_vec();
    let asked = cx.query.optional::<ResourceName>("resource")?.zip(cx.query.optional::<Day>("day")?.map(Day::month));
    let only = choices.iter().exactly_one().ok().map(|(resource, month, _)| (resource.clone(), *month));
    let is_offered =
        |it: &(ResourceName, Month)| choices.iter().any(|(resource, month, _)| (resource, *month) == (&it.0, it.1));
    let chosen = asked.filter(is_offered).or(only);
    let days = all.into_iter().filter(|(resource, day, _)| chosen == Some((resource.clone(), day.month())));
    let qse = tx.actor.qse()?;
    let offered =
        |(name, day, window)| file::live_on(tx, qse, &name, day).map(|disputes| Offered { day, window, disputes });
    let days = days.map(offered).try_collect()?;
    cx.render(Form { cx, choices, chosen, days })
}

pub fn file(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let days = match cx.form.values("operating_days") {
        [] => Err(Error::invalid("operating_days", "name at least one Operating Day")),
        _ => cx.form.all("operating_days"),
    };
    let filing = gather!(DisputeFiling {
        resource: cx.form.required("resource"),
        operating_days: days,
        ground: cx.form.required("ground"),
        amount: cx.form.typed("amount"),
        contact: cx.form.required("contact"),
        reason: cx.form.required("reason"),
    });
    let (filing, sent_at) = (filing, cx.form.instant("sent_at")).all()?;
    let message = cx.words(
        "The dispute is filed. Now enter each day's ledger, and send the invoices.",
        "The dispute is on record here. Now enter each day's ledger, and add the invoices.",
    );
    Ok(back_to(&*file::file_as_of(tx, filing, sent_at)?, message))
}
