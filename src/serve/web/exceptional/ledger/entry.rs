//! The tables in which a ledger is typed, for a case or for a dispute.

use askama::{Template, filters::HtmlSafe};

use super::fields;
use crate::{
    rules::{
        disputes::ledger::FuelUnit,
        exceptional::ledger::{Ledger, MOST_LINES, PurchaseKind},
    },
    serve::web::frame::Context,
    values::{Day, Hour, Labelled, OperatingHour},
};

/// Empty lines to type in. Saving brings as many more.
const SPARE_LINES: usize = 2;

#[derive(Template)]
#[template(path = "exceptional/ledger_entry.html")]
pub struct Entry {
    cx: Context,
    day: Day,
    trades: usize,
    fees: usize,
    /// Of oil, whose unit is chosen on the form.
    pub unit: Option<FuelUnit>,
    /// Of a disputed day.
    pub ruc_hours: Option<Vec<Hour>>,
}

impl HtmlSafe for Entry {}

impl Entry {
    pub fn new(cx: &Context, day: Day, saved: &Ledger) -> Self {
        let mut cx = cx.clone();
        fields::write(saved, &mut cx.query);
        // A colleague may have saved fewer lines since these were typed.
        let lines = |field: &str, wanted: usize| {
            let posted = (1..=MOST_LINES).rfind(|number| !cx.form.values(&format!("{field}.{number}")).is_empty());
            wanted.max(posted.unwrap_or(0)).min(MOST_LINES)
        };
        let (trades, fees) =
            (lines("trade", saved.purchases.len() + SPARE_LINES), lines("fee", saved.fixed_costs.len() + 1));
        Self { cx, day, trades, fees, unit: None, ruc_hours: None }
    }

    fn hours(&self) -> Vec<Hour> {
        OperatingHour::all(self.day).map(OperatingHour::hour).collect()
    }

    fn is_committed(&self, hour: &Hour) -> bool {
        self.ruc_hours.iter().flatten().any(|it| it == hour)
    }

    /// The headings of a purchase's volume, price and spread. They cannot name a unit that is yet to be chosen.
    fn headings(&self) -> [String; 3] {
        let (volume, price) = (self.volumes(), if self.unit.is_some() { "$ for one" } else { "$/MMBtu" });
        [format!("Whole trade, {volume}"), format!("Price, {price}"), format!("Spread only this much, {volume}")]
    }

    fn volumes(&self) -> &'static str {
        if self.unit.is_some() { "in that unit" } else { "MMBtu" }
    }
}
