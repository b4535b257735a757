//! The receipts of submissions.

use std::collections::BTreeMap;

use askama::Template;
use itertools::Itertools;
use rust_decimal::{Decimal, dec};

use crate::{
    rules::{claims::deadlines, market::FuelIndex},
    serve::web::frame::{Context, Html},
    storage::{
        db::Page,
        exceptional::{
            receipt_lines::ReceiptOutcome,
            submissions::{Channel, JudgedBid, JudgedHour, Receipt},
        },
    },
    values::{Day, FuelPrice, Instant, Labelled, QseCode, counted, hour_runs},
    workflow::{
        action::Tx,
        exceptional::submit,
        market::{fuel_prices, registry},
    },
};

const SUSPECT_TIMES_FIP: Decimal = dec!(50);

#[derive(Template)]
#[template(path = "exceptional/receipts.html")]
struct List<'a> {
    cx: &'a Context,
    receipts: Page<Receipt>,
    qses: Vec<QseCode>,
}

impl List<'_> {
    fn is_filtered(&self) -> bool {
        self.cx.query.pairs().any(|(name, value)| name != "cursor" && !value.is_empty())
    }

    fn outcome_label(&self, outcome: &ReceiptOutcome) -> &'static str {
        if self.cx.in_house && *outcome == ReceiptOutcome::Accepted { "Kept" } else { outcome.label() }
    }

    fn subject(receipt: &Receipt) -> String {
        let resources = receipt.bids.iter().map(|bid| &bid.resource).unique().collect_vec();
        let days = receipt.bids.iter().map(|bid| bid.operating_day).unique().join(", ");
        let resources =
            if resources.len() > 3 { counted(resources.len(), "Resource") } else { resources.iter().join(", ") };
        format!("{resources} · {days}")
    }
}

pub fn list(tx: &mut Tx, cx: &Context) -> Html {
    let qses = if cx.may_oversee() && !cx.in_house { registry::qses(tx)? } else { Vec::new() };
    let qses = qses.into_iter().map(|qse| qse.code).collect();
    cx.render(List { cx, receipts: submit::receipts(tx, &cx.query, cx.query.optional("cursor")?, 50)?, qses })
}

#[derive(Template)]
#[template(path = "exceptional/receipt.html")]
struct One<'a> {
    cx: &'a Context,
    receipt: Receipt,
    fips: BTreeMap<Day, FuelPrice>,
}

impl One<'_> {
    /// Neighbouring hours with the same price and outcome share a row.
    fn rows(bid: &JudgedBid) -> Vec<(String, &JudgedHour)> {
        let alike = |a: &JudgedHour, b: &JudgedHour| {
            (a.wafp, a.remark()) == (b.wafp, b.remark())
                && a.refusal.as_ref().map(|it| &it.message) == b.refusal.as_ref().map(|it| &it.message)
        };
        let runs = bid.hours.chunk_by(alike);
        runs.filter_map(|run| Some((hour_runs(bid.operating_day, run.iter().map(|it| it.hour)), run.first()?)))
            .collect()
    }

    /// How many times FIP the price is, if that is so many that a decimal point may be missing.
    fn suspect(&self, bid: &JudgedBid, hour: &JudgedHour) -> Option<Decimal> {
        let times = hour.wafp.get().checked_div(self.fips.get(&bid.operating_day)?.get())?;
        (times >= SUSPECT_TIMES_FIP).then(|| times.trunc())
    }

    fn taken(bid: &JudgedBid) -> &'static str {
        match (bid.is_in_house, bid.sent_at) {
            (false, _) => "Accepted",
            (true, None) => "Saved to send",
            (true, Some(_)) => "Recorded as sent",
        }
    }

    fn passed(&self) -> impl Iterator<Item = &JudgedBid> {
        self.receipt.bids.iter().filter(|bid| bid.hours.iter().any(|it| it.refusal.is_none()))
    }

    fn has_prices_to_send(&self) -> bool {
        self.passed().any(|bid| bid.is_in_house && bid.sent_at.is_none())
    }

    /// The deadline that had gone by when the prices were recorded, unless ERCOT had moved it.
    fn overtaken_deadline(&self) -> Option<(&'static str, Instant)> {
        let sent_at = self.passed().filter_map(|bid| bid.sent_at).min()?;
        let dues = [("Day 60", deadlines::day_60(sent_at)), ("Day 15", deadlines::day_15(sent_at))];
        dues.into_iter().find(|(_, due)| *due < self.receipt.received_at)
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
    let (receipt, mut fips) = (submit::receipt(tx, cx.param("id")?)?, BTreeMap::new());
    for day in receipt.bids.iter().map(|bid| bid.operating_day).unique() {
        fips.extend(fuel_prices::applying(tx, FuelIndex::Fip, day)?.map(|fip| (day, fip.price)));
    }
    cx.render(One { cx, receipt, fips })
}
