//! A storm by trade, as a table.

use itertools::Itertools;

use super::row;
use crate::{
    platform::{error::Result, fields::Fields},
    rules::trades::Balance,
    sheet::Sheet,
    workflow::{action::Tx, trades},
};

const HEADINGS: [&str; 15] = [
    "qse",
    "trade_id",
    "supplier",
    "kind",
    "purchased_at",
    "price",
    "bought_mmbtu",
    "allocated_mmbtu",
    "left_mmbtu",
    "bought_dollars",
    "allocated_dollars",
    "left_dollars",
    "terms_differ",
    "claims",
    "invoices",
];

pub fn sheet(tx: &mut Tx, query: &Fields) -> Result<Sheet> {
    let storm = trades::storm(tx, query)?;
    let rows = storm.dealings.trades.iter().map(|it| {
        let Balance { bought, allocated, left } = it.balance;
        row![
            storm.qse.as_deref(),
            &*it.name.trade_id,
            &*it.name.supplier,
            it.kind.code(),
            it.purchased_at,
            it.price,
            bought.mmbtu,
            allocated.mmbtu,
            left.mmbtu,
            bought.dollars,
            allocated.dollars,
            left.dollars,
            it.terms_differ,
            it.claims().unique().map(|claim| claim.name()).join("; "),
            it.invoices.iter().map(|invoice| &invoice.name).join("; "),
        ]
    });
    Ok(Sheet::new(format_args!("trades-{}-{}", storm.from, storm.through), HEADINGS, rows.collect()))
}
