//! Which fuel a heading, a title or a product's name speaks of.

use crate::{
    platform::error::Result,
    sheet::{Column, Row, Words},
};

pub const PRODUCT: Column =
    Column::extra("product", "Product", &["product name", "product", "commodity", "fuel", "fuel type", "instrument"]);

/// Things with a price that is no fuel's own: other goods, and paper.
pub const OTHER: &[&str] = &[
    "crude",
    "wti",
    "brent",
    "gasoline",
    "rbob",
    "propane",
    "butane",
    "ethane",
    "jet",
    "kerosene",
    "residual",
    "liquids",
    "ngl",
    "lmp",
    "futures",
    "future",
    "swap",
    "option",
    "financial",
    "fin",
    "basis",
];
/// These count only in a product's name, since a title may name a power company or a pipeline.
const OTHER_PRODUCTS: &[&str] =
    &["power", "electricity", "transport", "transportation", "storage", "capacity", "park", "loan", "rec", "recs"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fuel {
    Gas,
    Oil,
    Coal,
    Other,
}

/// Whether the row's product is known, and is not the one `wanted`.
pub fn is_other_than(row: Row, wanted: Fuel) -> Result<bool> {
    let name = row.optional(&PRODUCT, |row, column| row.label(column))?;
    Ok(name.and_then(|name| Fuel::of_product(&Words::of(&name))).is_some_and(|fuel| fuel != wanted))
}

impl Fuel {
    pub fn of_product(words: &Words) -> Option<Self> {
        if words.has(OTHER_PRODUCTS) { Some(Self::Other) } else { Self::named(words) }
    }

    /// `None` if the words name no fuel, or both gas and another.
    pub fn named(words: &Words) -> Option<Self> {
        let is_gas = words.has(&["gas", "ng", "natgas", "naturalgas", "fip", "henry hub", "katy", "waha", "hsc"]);
        let is_oil = words.has(&["diesel", "ulsd", "oil", "distillate", "fop", "dfo", "no 2"]);
        match (is_gas, is_oil, words.has(&["coal", "lignite", "prb"])) {
            _ if words.has(OTHER) => Some(Self::Other),
            (true, false, false) => Some(Self::Gas),
            (false, true, false) => Some(Self::Oil),
            (false, false, true) => Some(Self::Coal),
            _ => None,
        }
    }
}
