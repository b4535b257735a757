//! Filtering and sorting by what the database does not know.

use itertools::Itertools;

use super::{
    Query, Row, Sort, name_of,
    rows::{self, Depth},
};
use crate::{
    platform::error::{Error, Result},
    rules::claims::ClaimRef,
    storage::{
        claims::queue::{Cursor, Filter, Order},
        db::columns::cents,
    },
    values::Instant,
    workflow::{action::Tx, claims::queue},
};

/// The most claims whose figures one list works out.
const MOST_WEIGHED: u16 = 5000;
/// Held in memory at once.
const STRETCH: usize = 200;

/// The whole list in order, out of the claims that pass the `filter`.
pub(super) fn sift(tx: &mut Tx, query: &Query, filter: &Filter) -> Result<Vec<(Cursor, ClaimRef)>> {
    let (depth, most, parameter) = match query {
        Query { findings: Some(_), .. } => (Depth::Findings, MOST_WEIGHED, "finding"),
        Query { min_stake: Some(_), .. } => (Depth::Stake, MOST_WEIGHED, "min_stake"),
        Query { sort: Sort::Stake, .. } => (Depth::Stake, MOST_WEIGHED, "order"),
        _ => (Depth::Turn, u16::MAX, ""),
    };
    let heads = queue::heads(tx, filter.clone(), Order::Due, None, most)?;
    if heads.next.is_some() {
        let message = format!("this is worked out for {most} claims at most, so narrow the list by QSE, day or state");
        return Err(Error::invalid(parameter, message));
    }
    let mut kept = Vec::new();
    for stretch in heads.items.chunks(STRETCH) {
        let began = std::time::Instant::now();
        let rows = rows::to_depth(tx, &stretch.iter().map(name_of).collect_vec(), depth)?;
        kept.extend(
            rows.iter()
                .filter(|row| admits(query, row, tx.now))
                .map(|row| (place(query.sort, row), ClaimRef::from(&**row.claim))),
        );
        if stretch.len() == STRETCH {
            tx.app.rest(began.elapsed());
        }
    }
    kept.sort_by_key(|(place, _)| *place);
    Ok(kept)
}

fn admits(query: &Query, row: &Row, now: Instant) -> bool {
    let is_ready = || row.claim.awaits_attestation() && row.claim.takes_evidence(None, now);
    query.turn.is_none_or(|turn| turn == row.turn)
        && (!query.filter.may_await_attestation || is_ready())
        && query.findings.is_none_or(|wanted| wanted.admit(row.findings.as_deref()))
        && query.min_stake.is_none_or(|least| row.stake.dollars().is_some_and(|dollars| dollars >= least.get()))
}

/// A claim with no figure comes after one with nothing at stake.
fn place(sort: Sort, row: &Row) -> Cursor {
    let rank = match sort {
        Sort::Due => row.claim.listed.due_at.micros(),
        Sort::Newest => -row.claim.key.0,
        Sort::Stake => row.stake.dollars().map_or(1, |dollars| -cents(dollars)),
    };
    Cursor(rank, row.claim.key)
}
