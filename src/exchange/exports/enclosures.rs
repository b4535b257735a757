//! The sheets of a package for ERCOT: what is claimed, without the QSE's own checks of it.

use super::row;
use crate::{
    rules::{disputes::ledger::FuelLedger, exceptional::case::Case, rmr::costs::CostLine},
    sheet::Sheet,
    values::{Day, Labelled, padded},
    workflow::exceptional::findings::Review,
};

/// The calculation that paragraph (i) asks for, hour by hour.
pub fn calculation(case: &Case, review: &Review) -> Sheet {
    let rows = case.prices.iter().zip(&review.hours).map(|((hour, price), checked)| {
        let wafp = padded(price.wafp.get(), 2);
        row![
            &*case.resource,
            case.day,
            hour.to_string(),
            wafp,
            price.is_sent.then_some(price.submitted_at),
            checked.recomputed,
            checked.share
        ]
    });
    let headings =
        ["resource", "operating_day", "hour", "wafp", "sent_at", "wafp_from_ledger", "share_of_burn_percent"];
    Sheet::new("calculation", headings, rows.collect())
}

/// Each trade once for each hour that it went to, then the burn, then the fixed costs.
pub fn dispute_ledger(day: Day, FuelLedger { unit, lines }: &FuelLedger) -> [Sheet; 3] {
    let purchases = lines.purchases.iter().flat_map(|it| {
        it.allocations.iter().map(move |to| {
            let trade =
                row![&*it.trade_id, &*it.supplier, it.kind.code(), it.purchased_at, it.mmbtu.get(), it.price.get()];
            [trade, row![to.hour.to_string(), to.mmbtu.get(), unit.label()]].concat()
        })
    });
    let burn =
        lines.burn.iter().map(|it| row![it.hour.to_string(), it.mmbtu.get(), unit.label(), it.mwh.map(|it| it.get())]);
    let fixed = lines.fixed_costs.iter().map(|it| row![&*it.description, it.amount.get()]);
    let headings = ["trade_id", "supplier", "kind", "purchased_at", "bought", "price", "hour", "allocated", "unit"];
    [
        Sheet::new(format!("purchases-{day}"), headings, purchases.collect()),
        Sheet::new(format!("burn-{day}"), ["hour", "burned", "unit", "mwh"], burn.collect()),
        Sheet::new(format!("fixed-costs-{day}"), ["description", "amount"], fixed.collect()),
    ]
}

pub fn rmr_costs(costs: &[CostLine]) -> Sheet {
    let rows = costs.iter().map(|it| row![it.category.code(), &*it.description, it.amount.get(), it.day]);
    Sheet::new("costs", ["category", "description", "amount", "day"], rows.collect())
}
