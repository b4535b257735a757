//! RUC-committed days: the list, and one day's working.

mod commitments;
mod working;

use actix_web::web::ServiceConfig;
use askama::Template;
use rust_decimal::Decimal;

pub use self::working::Working;
use super::{
    frame::{Context, Html, action, page},
    recoveries::Recoveries,
};
use crate::{
    rules::ruc::{
        commitment::{Commitments, CommittedBy},
        guarantee::Figures,
    },
    values::{Day, Labelled, Month, ResourceName, hour_runs, quotient_to_cents},
    workflow::{
        action::Tx,
        ruc::{self, CommittedDay},
    },
};

/// Each row is a day's whole working.
const PAGE: usize = 50;

pub fn routes(config: &mut ServiceConfig) {
    config
        .route("/ruc", page(list))
        .route("/commitments", page(commitments::choose))
        .route("/resources/{name}/ruc/{day}", page(show))
        .route("/resources/{name}/commitments/{day}", page(commitments::form))
        .route("/resources/{name}/commitments/{day}", action(commitments::put, commitments::form));
}

#[derive(Template)]
#[template(path = "ruc/list.html")]
struct List<'a> {
    cx: &'a Context,
    month: Option<Month>,
    count: usize,
    rows: Vec<Row>,
    next: Option<usize>,
}

struct Row {
    it: CommittedDay,
    train: Option<ResourceName>,
    figures: Figures,
}

impl Row {
    fn hours(&self) -> String {
        hour_runs(self.it.day, self.it.commitments.hours_by(CommittedBy::Ruc))
    }

    fn amounts(&self) -> [Option<Decimal>; 4] {
        let it = &self.figures;
        [it.guarantee, it.revenue(), it.make_whole(), it.clawback()].map(|amount| amount.map(quotient_to_cents))
    }
}

fn list(tx: &mut Tx, cx: &Context) -> Html {
    let (month, first) = (cx.query.typed_if_any::<Month>("month")?, cx.query.optional("cursor")?.unwrap_or(0_usize));
    let days = month.map_or(cx.now.day().minus(365)..=Day::LAST, |it| it.first_day()..=it.next().first_day().minus(1));
    let (all, mut rows) = (ruc::committed_days(tx, days)?, Vec::new());
    let count = all.len();
    for it in all.into_iter().skip(first).take(PAGE) {
        let Some(inputs) = ruc::inputs(tx, &it.resource, it.day)? else { continue };
        rows.push(Row { figures: inputs.figures(), train: Some(inputs.name).filter(|name| *name != it.resource), it });
    }
    cx.render(List { cx, month, count, rows, next: first.checked_add(PAGE).filter(|next| *next < count) })
}

#[derive(Template)]
#[template(path = "ruc/day.html")]
struct Show<'a> {
    cx: &'a Context,
    name: ResourceName,
    day: Day,
    commitments: Commitments,
    recoveries: Recoveries<'a>,
    working: Option<Working<'a>>,
}

impl Show<'_> {
    fn committed(&self) -> Vec<(CommittedBy, String)> {
        let all = CommittedBy::ALL.iter().map(|&by| (by, hour_runs(self.day, self.commitments.hours_by(by))));
        all.filter(|(_, hours)| !hours.is_empty()).collect()
    }
}

fn show(tx: &mut Tx, cx: &Context) -> Html {
    let (name, day) = (cx.param("name")?, cx.param("day")?);
    let (commitments, inputs) = (ruc::commitments::get(tx, &name, day)?, ruc::of_resource(tx, &name, day)?);
    let recoveries = Recoveries::new(tx, cx, Some((&name, day)))?;
    cx.render(Show { cx, name, day, commitments, recoveries, working: inputs.as_ref().map(Working::new) })
}
