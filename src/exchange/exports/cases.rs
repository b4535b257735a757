//! Sheets about cases, for exports and for the dossier.

use super::row;
use crate::{
    rules::{claims::Claim, exceptional::case::Case},
    sheet::Sheet,
    storage::{exceptional::submissions::Receipt, record::events::Event},
    values::{Instant, Wafp, hour_runs, padded},
    workflow::{caps::DayCaps, exceptional::findings::Review},
};

fn dollars(price: Wafp) -> rust_decimal::Decimal {
    padded(price.get(), 2)
}

pub fn summaries(cases: &[Case], now: Instant) -> Sheet {
    let headings = [
        "case",
        "qse",
        "resource",
        "operating_day",
        "state",
        "hours",
        "lowest_wafp",
        "highest_wafp",
        "initial_due",
        "final_due",
        "next_due",
        "documents",
        "attested",
        "reason",
        "owed_hours",
    ];
    let rows = cases.iter().map(|case| {
        let prices = || case.prices.values().map(|price| dollars(price.wafp));
        row![
            case.id.0,
            &*case.qse,
            &*case.resource,
            case.day,
            case.state(now).code(),
            hour_runs(case.day, case.prices.keys().copied()),
            prices().min(),
            prices().max(),
            case.initial_due(),
            case.final_due(),
            case.next_due().map(|(_, due)| due),
            case.documents.len(),
            case.attestation.is_some(),
            case.decision.as_ref().map(|decision| &*decision.reason),
            hour_runs(case.day, case.owed_hours()),
        ]
    });
    Sheet::new("cases", headings, rows.collect())
}

pub fn prices(case: &Case, review: &Review) -> Sheet {
    let headings = [
        "hour",
        "wafp",
        "submitted_at",
        "suspended",
        "price_to_beat",
        "recomputed_wafp",
        "share_of_burn_percent",
        "outcome",
        "approved_wafp",
        "owed",
    ];
    let rows = case.prices.iter().zip(&review.hours).map(|((hour, price), checked)| {
        let approved =
            case.decision.as_ref().and_then(|decision| decision.hours.get(hour)).map(|decided| decided.approved);
        let outcome = approved.map(|approved| if approved.is_some() { "approved" } else { "rejected" });
        let to_beat = review.to_beat.map(|it| it.total());
        row![
            hour.to_string(),
            dollars(price.wafp),
            price.submitted_at,
            price.suspended,
            to_beat,
            checked.recomputed,
            checked.share,
            outcome,
            approved.flatten().map(dollars),
            case.owes(*hour)
        ]
    });
    Sheet::new("prices", headings, rows.collect())
}

pub fn findings(case: &Case, review: &Review) -> Sheet {
    let rows = review.findings.iter().map(|it| {
        row![
            it.code.code(),
            hour_runs(case.day, it.hours.iter().copied()),
            &*it.message,
            it.paragraph,
            it.rows.join("; ")
        ]
    });
    Sheet::new("findings", ["code", "hours", "message", "paragraph", "ledger_rows"], rows.collect())
}

pub fn receipts(receipts: &[Receipt]) -> Sheet {
    let headings =
        ["receipt", "received_at", "submitted_by", "resource", "operating_day", "hour", "wafp", "accepted", "refusal"];
    let mut rows = Vec::new();
    for (receipt, bid) in receipts.iter().flat_map(|receipt| receipt.bids.iter().map(move |bid| (receipt, bid))) {
        rows.extend(bid.hours.iter().map(|it| {
            let refusal = it.refusal.as_ref().map(|why| &*why.message);
            row![
                receipt.id.0,
                receipt.received_at,
                &*receipt.submitted_by,
                &*bid.resource,
                bid.operating_day,
                it.hour.to_string(),
                dollars(it.wafp),
                refusal.is_none(),
                refusal
            ]
        }));
    }
    Sheet::new("receipts", headings, rows)
}

pub fn events(events: &[Event]) -> Sheet {
    let rows = events
        .iter()
        .map(|it| row![it.id, it.at, &*it.actor, &*it.action, it.case_id.map(|id| id.0), &*it.summary, &*it.hash]);
    Sheet::new("history", ["event", "at", "actor", "action", "case", "summary", "hash"], rows.collect())
}

pub fn caps(fleet: impl IntoIterator<Item = DayCaps>) -> Sheet {
    let headings =
        ["resource", "operating_day", "hour", "curve", "mw", "cap", "generic_term", "heat_rate", "verifiable_term"];
    let mut rows = Vec::new();
    for DayCaps { resource, day, hours, .. } in fleet {
        for (hour, (name, curve)) in hours.iter().flat_map(|caps| caps.curves().map(|curve| (caps.hour.hour(), curve)))
        {
            rows.extend(curve.points.iter().map(|it| {
                row![
                    &*resource,
                    day,
                    hour.to_string(),
                    name,
                    it.mw.get(),
                    it.cap,
                    it.generic_term,
                    it.heat_rate,
                    it.verifiable_term
                ]
            }));
        }
    }
    Sheet::new("caps", headings, rows)
}

pub fn cap_working(caps: &DayCaps) -> Sheet {
    let mut rows = Vec::new();
    for (hour, (name, curve)) in caps.hours.iter().flat_map(|caps| caps.curves().map(|curve| (caps.hour.hour(), curve)))
    {
        rows.extend(
            curve.working.iter().map(|step| row![hour.to_string(), name, &*step.symbol, &*step.value, &*step.source]),
        );
    }
    Sheet::new("caps-working", ["hour", "curve", "input", "value", "source"], rows)
}
