//! The queue over every kind of claim.

use rust_decimal::Decimal;
use serde::Serialize;
use utoipa::ToSchema;

use super::{
    claims::{FILTERS, view::ClaimView},
    frame::{
        call::{Call, Reply},
        endpoint::{Endpoint, get},
        parameters::{CURSOR, LIMIT, Parameter, parameter},
        shape,
    },
};
use crate::{
    rules::{claims::ClaimKind, queue::Party},
    values::{Cost, Instant},
    workflow::queue::{self, Listing, Query, Row, Sort},
};

const FURTHER: &[Parameter] = &[
    parameter("kind", shape::of::<ClaimKind>, "Of this kind."),
    parameter("turn", shape::of::<Party>, "Whose turn it is."),
    parameter("finding", shape::text, "`any`, `none`, or the code of a finding."),
    parameter("min_stake", shape::of::<Cost>, "With at least this many dollars at stake."),
    parameter("referred", shape::boolean, "Only the cases that the market monitor was told of."),
    parameter("ready", shape::boolean, "Only those that are ready to attest."),
    parameter("order", shape::of::<Sort>, "`due` unless given."),
    CURSOR,
    LIMIT,
];

pub fn endpoints() -> Vec<Endpoint> {
    let shared: Vec<_> = FILTERS.iter().filter(|it| it.name != "order").copied().collect();
    vec![
        get("/claims", list, "List claims of every kind")
            .detail("Without `state` or `turn`, `finding`, `min_stake` and `order=stake` take the open claims alone.")
            .query(&shared)
            .query(FURTHER)
            .gives::<ClaimList>(),
    ]
}

#[derive(Serialize, ToSchema)]
struct ClaimList {
    items: Vec<ListedClaim>,
    /// The `cursor` of the next page, if there is one.
    #[schema(required)]
    next: Option<String>,
    /// Of the whole list.
    count: usize,
    /// Whether counting stopped at 1,000, and there are more.
    count_is_capped: bool,
}

#[derive(Serialize, ToSchema)]
struct ListedClaim {
    #[serde(flatten)]
    claim: ClaimView,
    turn: Party,
    /// In dollars. Null once the claim has ended, or for the reason in `at_stake_gap`.
    at_stake: Option<Decimal>,
    at_stake_gap: Option<&'static str>,
    /// Each code once. Null if there was nothing to check.
    findings: Option<Vec<&'static str>>,
}

impl ListedClaim {
    fn new(Row { claim, turn, stake, findings }: Row, now: Instant) -> Self {
        Self {
            claim: ClaimView::new(&*claim, now),
            turn,
            at_stake: stake.dollars(),
            at_stake_gap: stake.gap(),
            findings: findings.map(|all| all.iter().map(|it| it.code).collect()),
        }
    }
}

async fn list(call: Call) -> Reply {
    let (query, cursor, size) = (Query::read(&call.query)?, call.query.optional("cursor")?, call.page_size()?);
    call.show(move |tx| {
        let Listing { page, count } = queue::list(tx, &query, cursor, size)?;
        let items = page.items.into_iter().map(|row| ListedClaim::new(row, tx.now)).collect();
        Ok(ClaimList { items, next: page.next, count: count.counted, count_is_capped: count.is_capped })
    })
    .await
}
