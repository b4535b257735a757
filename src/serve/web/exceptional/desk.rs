//! A case's hours side by side: prices, what the ledger makes of them, and what they do to the cap.

use itertools::Itertools;
use rust_decimal::Decimal;

pub use crate::serve::web::claims::findings::Findings;
use crate::{
    platform::error::Result,
    rules::exceptional::{
        case::{Case, Price},
        contract::Contract,
        decision::DecidedHour,
        eligibility::PriceToBeat,
        findings::Code,
    },
    serve::web::frame::chart::Chart,
    values::OperatingHour,
    workflow::{
        action::Tx,
        caps::DayCaps,
        exceptional::findings::{self, HourReview},
    },
};

pub struct Desk {
    pub to_beat: Option<PriceToBeat>,
    pub has_ledger: bool,
    pub rows: Vec<Row>,
    pub findings: Findings,
    pub contracts: Vec<Contract>,
    pub chart: Chart,
}

pub struct Row {
    pub hour: OperatingHour,
    pub price: Price,
    /// Whether it needs proof.
    pub owed: bool,
    pub checked: HourReview,
    pub codes: Vec<Code>,
    pub decided: Option<DecidedHour>,
    /// Of the baseline, operational and validated curves.
    pub peaks: [Option<Decimal>; 3],
}

impl Desk {
    pub fn new(tx: &mut Tx, case: &Case, caps: &DayCaps) -> Result<Self> {
        let mut review = findings::review(tx, case)?;
        let priced = caps.hours.iter().filter_map(|caps| Some((caps, *case.prices.get(&caps.hour.hour())?)));
        let rows = priced.zip(std::mem::take(&mut review.hours)).map(|((caps, price), checked)| Row {
            hour: caps.hour,
            price,
            owed: case.owes(checked.hour),
            codes: review.findings_of(checked.hour).map(|finding| finding.code).unique().collect(),
            decided: case.decision.as_ref().and_then(|decision| decision.hours.get(&checked.hour)).copied(),
            peaks: caps.peaks(),
            checked,
        });
        let rows = rows.collect_vec();

        let across = |value: fn(&Row) -> Option<Decimal>| {
            caps.hours.iter().map(|it| rows.iter().find(|row| row.hour == it.hour).and_then(value)).collect()
        };
        let series = vec![
            ("Price to beat", "baseline", vec![review.to_beat.map(|it| it.total()); caps.hours.len()]),
            (tx.app.words("Submitted", "Price"), "operational", across(|row| Some(row.price.wafp.get()))),
            ("Recomputed", "validated", across(|row| row.checked.recomputed)),
        ];
        let hours = caps.hours.iter().map(|it| it.hour.hour().to_string()).collect_vec();
        let chart = Chart::stepped("Prices across the day".into(), ("Hour ending", "$/MMBtu"), &hours, series);
        Ok(Self {
            to_beat: review.to_beat,
            has_ledger: review.has_ledger,
            rows,
            findings: Findings::new(case.day, &review.findings),
            contracts: review.contracts,
            chart,
        })
    }
}
