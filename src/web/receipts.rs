//! The receipts of submissions.

use askama::Template;
use itertools::Itertools;

use super::{Context, Html};
use crate::{
    app::Tx,
    rules::{Day, counted, hour_runs},
    store::{
        Page,
        submissions::{JudgedBid, JudgedHour, Receipt},
    },
    workflow::case::submit,
};

#[derive(Template)]
#[template(path = "submit/receipts.html")]
struct List<'a> {
    cx: &'a Context,
    receipts: Page<Receipt>,
}

impl List<'_> {
    fn subject(receipt: &Receipt) -> String {
        let resources = receipt.bids.iter().map(|bid| &bid.resource).unique().collect_vec();
        let days = receipt.bids.iter().map(|bid| bid.operating_day).unique().join(", ");
        let resources =
            if resources.len() > 3 { counted(resources.len(), "Resource") } else { resources.iter().join(", ") };
        format!("{resources} · {days}")
    }
}

pub fn list(tx: &mut Tx, cx: &Context) -> Html {
    cx.render(List { cx, receipts: submit::receipts(tx, cx.query.optional("cursor")?, 50)? })
}

#[derive(Template)]
#[template(path = "submit/receipt.html")]
struct One<'a> {
    cx: &'a Context,
    receipt: Receipt,
}

impl One<'_> {
    /// Neighbouring hours with the same price and outcome share a row.
    fn rows(bid: &JudgedBid) -> Vec<(String, &JudgedHour)> {
        let alike = |a: &JudgedHour, b: &JudgedHour| {
            a.wafp == b.wafp && a.refusal.as_ref().map(|it| &it.message) == b.refusal.as_ref().map(|it| &it.message)
        };
        let runs = bid.hours.chunk_by(alike);
        runs.filter_map(|run| Some((hour_runs(bid.operating_day, run.iter().map(|it| it.hour)), run.first()?)))
            .collect()
    }

    fn day_to_correct(&self) -> Option<Day> {
        self.receipt
            .bids
            .iter()
            .find(|bid| bid.hours.is_empty() || bid.hours.iter().any(|it| it.refusal.is_some()))
            .map(|bid| bid.operating_day)
    }
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    cx.render(One { cx, receipt: submit::receipt(tx, cx.param("id")?)? })
}
