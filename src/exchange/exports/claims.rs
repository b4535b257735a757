//! The queue as a sheet.

use itertools::Itertools;

use super::{STRETCH, cases, row};
use crate::{
    platform::{error::Result, fields::Fields},
    rules::exceptional::case::Case,
    sheet::{Export, Sheet},
    values::Instant,
    workflow::{
        action::{Tx, each_page},
        queue::{self, Query, Row},
    },
};

/// Claims of every kind, with their figures.
pub fn write(tx: &mut Tx, fields: &Fields, out: &mut Export) -> Result<()> {
    let (query, now) = (Query::read(fields)?, tx.now);
    let size = stretch(&query);
    each_page(tx, |tx, after| queue::page(tx, &query, after, size), |rows| out.add(sheet(&rows, now)))
}

/// The cases alone, with their prices and deadlines.
pub fn write_cases(tx: &mut Tx, fields: &Fields, out: &mut Export) -> Result<()> {
    let (query, now) = (Query::read(fields)?, tx.now);
    let size = stretch(&query);
    each_page(tx, |tx, after| queue::of_kind::<Case>(tx, &query, after, size), |it| out.add(cases::summaries(&it, now)))
}

/// A list that is weighed is short, and would be weighed again for each stretch.
fn stretch(query: &Query) -> u16 {
    if query.weighs() { u16::MAX } else { STRETCH }
}

fn sheet(rows: &[Row], now: Instant) -> Sheet {
    let headings = [
        "kind",
        "id",
        "qse",
        "resource",
        "day",
        "state",
        "turn",
        "next_due",
        "claimed",
        "at_stake",
        "at_stake_gap",
        "findings",
    ];
    let rows = rows.iter().map(|Row { claim, turn, stake, findings }| {
        let codes = findings.as_ref().map(|all| match all.as_slice() {
            [] => "none".to_owned(),
            _ => all.iter().map(|it| it.code).join(" "),
        });
        row![
            claim.kind.code(),
            claim.number,
            &*claim.qse,
            &*claim.resource,
            claim.day,
            claim.state(now).code(),
            turn.code(),
            claim.next_due().map(|(_, due)| due),
            claim.brief().figure,
            stake.dollars(),
            stake.gap(),
            codes,
        ]
    });
    Sheet::new("claims", headings, rows.collect())
}
