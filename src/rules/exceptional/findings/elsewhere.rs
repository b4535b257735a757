//! A trade that other ledgers have too.

use itertools::Itertools;
use rust_decimal::Decimal;

use super::{Code, Finding};
use crate::{
    rules::exceptional::ledger::Purchase,
    values::{FuelPrice, Hour, Instant},
};

/// What another of the QSE's cases has of a trade.
#[derive(Debug, Clone)]
pub struct UseElsewhere {
    /// The Resource and day, in words.
    pub place: String,
    pub bought: Decimal,
    pub allocated: Decimal,
    pub price: FuelPrice,
    pub purchased_at: Instant,
}

pub fn conflict(purchase: &Purchase, elsewhere: &[UseElsewhere], hours: &[Hour], row: &str) -> Option<Finding> {
    let differences = |it: &UseElsewhere| {
        let terms = [
            ("price", it.price != purchase.price),
            ("volume", it.bought != purchase.mmbtu.get()),
            ("time", it.purchased_at != purchase.purchased_at),
        ];
        terms.into_iter().filter_map(|(term, differs)| differs.then_some(term))
    };
    let others = elsewhere.iter().filter(|it| differences(it).next().is_some()).collect_vec();
    let terms = others.iter().flat_map(|it| differences(it)).unique().join(" and ");
    let (id, supplier, place) = (&purchase.trade_id, &purchase.supplier, &others.first()?.place);
    let message = format!("Trade {id} from {supplier} has another {terms} in the ledger of {place}.");
    let rows = others.iter().map(|it| {
        format!(
            "For {}: {} MMBtu at ${}, bought {}",
            it.place,
            it.bought.normalize(),
            it.price,
            it.purchased_at.exact()
        )
    });
    Some(Finding::new(Code::TradeConflict, hours.to_vec(), message, [row.to_owned()].into_iter().chain(rows).collect()))
}
