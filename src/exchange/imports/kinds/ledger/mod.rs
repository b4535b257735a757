//! The ledgers of many cases in one table. Each row is a `burn`, a `purchase` or a `fee`.

mod read;
mod write;

pub use self::write::sheet_of_ledgers;
use crate::{exchange::imports::Kind, rules::accounts::access::Permission, sheet::Column, values::coded_enum};

coded_enum! {
    Record {
        Burn = "burn", "Burn";
        Purchase = "purchase", "Purchase";
        Fee = "fee", "Fixed cost";
    }
}

const RECORD: Column =
    Column::required("record", "Record: burn, purchase or fee", &["record type", "row type", "line type", "entry"]);
const MMBTU: Column = Column::required(
    "mmbtu",
    "MMBtu burned or allocated",
    &["volume", "quantity", "dth", "allocated mmbtu", "burn mmbtu"],
);
const MWH: Column = Column::optional("mwh", "Generation (MWh)", &["generation", "generation mwh", "output"]);
const TRADE: Column =
    Column::optional("trade_id", "Trade id", &["trade", "deal", "deal id", "trade number", "confirmation"]);
const SUPPLIER: Column = Column::optional("supplier", "Supplier", &["counterparty", "seller", "vendor"]);
const KIND_OF_TRADE: Column =
    Column::optional("kind", "Kind: intraday, same-day or spot", &["trade kind", "trade type", "product"]);
const PURCHASED_AT: Column =
    Column::optional("purchased_at", "Bought at", &["trade time", "purchase time", "executed at"]);
const TRADE_MMBTU: Column =
    Column::optional("trade_mmbtu", "MMBtu of the whole trade", &["trade volume", "bought mmbtu", "deal volume"]);
const PRICE: Column = Column::optional("price", "Price ($/MMBtu)", &["trade price", "gas price"]);
const DESCRIPTION: Column = Column::optional("description", "Fixed cost: what for", &["fee description"]);
const AMOUNT: Column = Column::optional("amount", "Fixed cost ($)", &["fee amount"]);

pub const KIND: Kind = Kind {
    code: "ledger",
    label: "Ledger of purchases and burn",
    about: "A row for each hour's burn, each purchase and each fixed cost. A purchase with no hour, or no Resource, \
        is spread over that day's burn. The file replaces the ledger of every Resource and day that it names.",
    columns: &[
        RECORD,
        Column::RESOURCE,
        Column::OPERATING_DAY,
        Column::HOUR,
        MMBTU,
        MWH,
        TRADE,
        SUPPLIER,
        KIND_OF_TRADE,
        PURCHASED_AT,
        TRADE_MMBTU,
        PRICE,
        DESCRIPTION,
        AMOUNT,
        Column::REPEATED_HOUR,
    ],
    permission: Permission::Submit,
    plan: read::plan,
    list: write::list,
};
