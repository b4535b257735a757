//! The dashboard for ERCOT and the market monitor.

use std::ops::RangeInclusive;

use askama::Template;
use itertools::Itertools;

use super::{Context, Html, case::list::CaseTable, chart::Chart};
use crate::{
    app::Tx,
    error::Error,
    rules::Day,
    workflow::oversight::{self, Dashboard},
};

#[derive(Template)]
#[template(path = "home/dashboard.html")]
struct Show<'a> {
    cx: &'a Context,
    period: RangeInclusive<Day>,
    board: Dashboard,
    chart: Chart,
    coming: CaseTable<'a>,
    missed: CaseTable<'a>,
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    let (period, cx) = match oversight::period(tx, cx.query.optional("from")?, cx.query.optional("through")?) {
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
    let coming = CaseTable::new(tx, cx, std::mem::take(&mut board.coming))?;
    let missed = CaseTable::new(tx, cx, std::mem::take(&mut board.missed))?;
    cx.render(Show { cx, period, board, chart, coming, missed })
}
