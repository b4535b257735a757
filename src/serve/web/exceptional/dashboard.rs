//! The dashboard for ERCOT and the market monitor.

use std::ops::RangeInclusive;

use askama::Template;
use itertools::Itertools;

use crate::{
    platform::error::Error,
    rules::exceptional::case::Case,
    serve::web::{
        claims::queue::ClaimTable,
        frame::{Context, Html, chart::Chart},
    },
    storage::kinds::AnyClaim,
    values::Day,
    workflow::{
        action::Tx,
        exceptional::oversight::{self, Dashboard},
    },
};

#[derive(Template)]
#[template(path = "exceptional/dashboard.html")]
struct Show<'a> {
    cx: &'a Context,
    period: RangeInclusive<Day>,
    board: Dashboard,
    chart: Chart,
    coming: ClaimTable<'a>,
    missed: ClaimTable<'a>,
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    let (period, cx) = match oversight::period(tx, cx.query.typed_if_any("from")?, cx.query.typed_if_any("through")?) {
        // The form comes back with what was asked, above the usual period's figures.
        Err(Error::Invalid(faults)) => (oversight::period(tx, None, None)?, &Context { faults, ..cx.clone() }),
        period => (period?, cx),
    };
    let mut board = oversight::dashboard(tx, &period)?;
    let names = board.days.iter().map(|it| it.day.date().format("%b %-d").to_string()).collect_vec();
    let series = vec![
        ("FIP", "operational", board.days.iter().map(|it| it.fip.map(|fip| fip.get())).collect()),
        ("Highest submitted WAFP", "peak", board.days.iter().map(|it| it.top_wafp).collect()),
    ];
    let chart = Chart::stepped("Submitted prices against FIP".into(), ("Operating Day", "$/MMBtu"), &names, series);
    let coming = ClaimTable::new(tx, cx, boxed(&mut board.coming))?;
    let missed = ClaimTable::new(tx, cx, boxed(&mut board.missed))?;
    cx.render(Show { cx, period, board, chart, coming, missed })
}

fn boxed(cases: &mut Vec<Case>) -> Vec<AnyClaim> {
    cases.drain(..).map(|case| Box::new(case) as AnyClaim).collect()
}
