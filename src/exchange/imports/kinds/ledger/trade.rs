//! What a blotter's words say of a deal: whether it buys gas at all, and of what kind.

use itertools::Itertools;

use super::{BUYER, KIND_OF_TRADE, PRICE, RECORD, SIDE};
use crate::{
    exchange::imports::{
        kinds::fuel::{Fuel, PRODUCT},
        screen,
    },
    platform::error::Result,
    rules::exceptional::ledger::PurchaseKind,
    sheet::{Column, Heading, Row, Table, Words},
    values::BadValue,
};

const BUY: &[&str] = &["buy", "bought", "purchase", "purchased", "purchases"];
const SELL: &[&str] = &["sell", "sold", "sale", "sales", "sellback"];
const KINDS: [(PurchaseKind, &[&str]); 4] = [
    (PurchaseKind::Contract, &["contract"]),
    (PurchaseKind::Intraday, &["intraday", "intra day", "id1", "id2", "id3", "within day"]),
    (PurchaseKind::SameDay, &["same day", "sameday"]),
    (
        PurchaseKind::Spot,
        &["spot", "next day", "nextday", "day ahead", "dayahead", "daily", "swing", "cash", "weekend"],
    ),
];
/// These say how a deal is settled, and leave its kind open.
const PLAIN: &[&str] = &["physical", "phys", "fixed", "firm"];
const TERM: &[&str] = &["monthly", "month", "baseload", "term", "seasonal", "annual"];

/// The columns that could make a deal something else than a purchase at its price.
pub struct Signs {
    /// Whatever their headings, some cell in each says "Sell".
    sides: Vec<Heading>,
    pricing: Vec<Heading>,
}

impl Signs {
    pub fn of(table: &Table) -> Result<Self> {
        let mut sides = Vec::new();
        for heading in table.unread().filter(|_| table.source(&PRICE).is_some() && table.source(&SIDE).is_none()) {
            let cells = || table.rows().map(|rows| rows.map(|row| row.under(heading)).filter(|it| !it.is_empty()));
            let is_lettered = cells()?.all(|it| ["B", "P", "S"].contains(&&*it)) && cells()?.any(|it| it != "S");
            if is_lettered || cells()?.any(|it| it.len() < 20 && Words::of(&it).has(SELL)) {
                sides.push(heading.clone());
            }
        }
        if let (Some(buyers), None) = (table.heading(&BUYER), table.source(&SIDE))
            && table.options.only.is_empty()
            && !table.rows()?.map(|row| row.under(buyers)).filter(|it| !it.is_empty()).all_equal()
        {
            let all = screen::values(table.rows()?, buyers);
            let message = format!("the deals have several buyers: {all}. Name yours with the option only (buyer=NAME)");
            return Err(table.refuse(&BUYER, message));
        }
        let pricing = table.unread().filter(|it| it.mentions(&["pricetype", "pricing", "pricebasis"]));
        Ok(Self { sides, pricing: pricing.cloned().collect() })
    }

    /// Why the deal is no purchase of gas, if it is none.
    pub fn objection(&self, row: Row) -> Result<Option<String>> {
        let table = row.table();
        let is_sale = |heading: &&Heading| row.under(heading) == "S" || Words::of(&row.under(heading)).has(SELL);
        let mut sides = [&RECORD, &KIND_OF_TRADE].into_iter().filter_map(|it| table.heading(it)).chain(&self.sides);
        if let Some(heading) = sides.find(is_sale) {
            return Ok(Some(format!(
                "a sale, by {}",
                BadValue::quoting(&row.under(heading), format_args!("in column {heading}"))
            )));
        }
        if row.has(&SIDE) || (table.source(&SIDE).is_some() && table.source(&RECORD).is_none()) {
            let side = row.label(&SIDE)?;
            match Words::of(&side) {
                words if words.has(SELL) || words.is(&["s"]) => {
                    return Ok(Some(format!("a sale, by its side {}", BadValue::quoting(&side, "").0.trim_end())));
                }
                words if words.has(BUY) || words.is(&["b", "p"]) => {}
                _ => return Err(row.fault(&SIDE, BadValue::quoting(&side, "is neither Buy nor Sell"))),
            }
        }
        for column in [&PRODUCT, &KIND_OF_TRADE].into_iter().filter(|it| row.has(it)) {
            let name = row.label(column)?;
            if Fuel::of_product(&Words::of(&name)).is_some_and(|fuel| fuel != Fuel::Gas) {
                return Ok(Some(BadValue::quoting(&name, "is not physical gas").0));
            }
        }
        match self
            .pricing
            .iter()
            .find(|it| Words::of(&row.under(it)).has(&["index", "gdd", "gda", "floating", "basis"]))
        {
            Some(heading) => Err(row.fault_under(
                heading,
                "this deal is priced on an index; give the whole price that was paid, and mark it Fixed",
            )),
            None => Ok(None),
        }
    }
}

/// By the column of kinds, or else by the product.
pub fn kind(row: Row) -> Result<PurchaseKind> {
    let mut found = None;
    for column in [&KIND_OF_TRADE, &PRODUCT].into_iter().filter(|it| row.has(it)) {
        found = found.or(kind_in(row, column, found.is_some())?);
    }
    match found {
        Some(kind) => Ok(kind),
        None if row.table().source(&KIND_OF_TRADE).is_some() && !row.has(&KIND_OF_TRADE) => row.text(&KIND_OF_TRADE),
        None => {
            row.remark(&KIND_OF_TRADE, "spot", || "deals of no stated kind were taken as spot".to_owned());
            Ok(PurchaseKind::Spot)
        }
    }
}

fn kind_in(row: Row, column: &Column, is_settled: bool) -> Result<Option<PurchaseKind>> {
    let name = row.label(column)?;
    let words = Words::of(&name);
    let kind = KINDS.iter().find(|(_, all)| words.has(all)).map(|(kind, _)| *kind);
    let is_plain = words.has(PLAIN) || words.has(BUY) || Fuel::named(&words) == Some(Fuel::Gas);
    let is_term = words.has(TERM) && kind != Some(PurchaseKind::Contract) && !is_settled;
    if is_term || (kind.is_none() && !is_plain) {
        let reason = match column.key == PRODUCT.key && !is_term {
            true => "is not known as gas; if all are, leave this column out with the option column (product=none)",
            false => "is not one of: intraday, same-day, spot, next-day, contract",
        };
        return Err(row.fault(column, BadValue::quoting(&name, reason)));
    }
    Ok(kind)
}
