//! The ledgers of many cases in one table. Each row is a `burn`, a `purchase` or a `fee`.
//!
//! Rows become `lines`, which are `check`ed together. The `work` enters them in `books`, beside what is stored.

mod books;
mod check;
mod compare;
mod deal;
mod lines;
mod plan;
mod trade;
mod work;
mod write;

pub use self::{deal::Spread, plan::put_deals, write::sheet_of_ledgers};
use super::{daily::HUB, fuel::PRODUCT};
use crate::{
    exchange::imports::{Kind, screen},
    rules::accounts::access::Permission,
    sheet::{Column, Measure},
    values::coded_enum,
};

coded_enum! {
    Record {
        Burn = "burn", "Burn";
        Purchase = "purchase", "Purchase";
        Fee = "fee", "Fixed cost";
    }
}

const RECORD: Column =
    Column::optional("record", "Record: burn, purchase or fee", &["record type", "row type", "line type", "entry"]);
const MMBTU: Column = Column::optional(
    "mmbtu",
    "MMBtu burned or allocated",
    &[
        "allocated",
        "burn",
        "gas burn",
        "fuel burn",
        "burned",
        "fuel burned",
        "gas burned",
        "?fuel used",
        "?gas used",
        "?fuel consumed",
        "?gas volume",
        "?metered",
        "heat input",
        "volume",
        "quantity",
        "qty",
        "?",
        "?energy",
        "?fuel",
        "?gas",
        "?gas flow",
        "?fuel flow",
        "?usage",
        "?consumption",
        "?hourly volume",
        "?hourly burn",
        "mcf",
    ],
)
.of(Measure::Fuel);
const MWH: Column = Column::optional(
    "mwh",
    "Generation (MWh)",
    &["net generation", "net gen", "generation", "output", "?net", "?gen", "?net output", "?energy", "?"],
)
.of(Measure::HourlyEnergy)
.unlike(&["gross"]);
const TRADE: Column = Column::optional(
    "trade_id",
    "Trade id",
    &[
        "trade",
        "deal",
        "deal id",
        "trade number",
        "confirmation",
        "deal number",
        "deal no",
        "deal num",
        "trade no",
        "deal ref",
        "trade ref",
        "ticket",
        "ticket number",
        "confirm id",
        "confirm number",
        "confirm",
        "transaction id",
        "reference",
        "ref",
    ],
);
const SUPPLIER: Column = Column::optional(
    "supplier",
    "Supplier",
    &["counterparty", "counterparty name", "cpty", "seller", "vendor", "marketer"],
);
const KIND_OF_TRADE: Column = Column::optional(
    "kind",
    "Kind: intraday, same-day or spot",
    &["trade kind", "trade type", "deal type", "strip", "term", "tenor", "type"],
)
.only_with(&PRICE);
const PURCHASED_AT: Column = Column::optional(
    "purchased_at",
    "Bought at",
    &[
        "trade time",
        "purchase time",
        "executed at",
        "execution time",
        "exec time",
        "executed",
        "deal time",
        "traded at",
        "trade datetime",
        "trade date/time",
        "trade timestamp",
        "time",
        "timestamp",
    ],
)
.only_with(&PRICE);
const TRADE_DATE: Column = Column::extra(
    "trade_date",
    "Day bought, if apart from the time",
    &["deal date", "purchase date", "execution date", "transaction date"],
)
.only_with(&PRICE);
const TRADE_MMBTU: Column = Column::optional(
    "trade_mmbtu",
    "MMBtu of the whole trade",
    &[
        "total volume",
        "total quantity",
        "total qty",
        "?total",
        "trade volume",
        "?bought",
        "deal volume",
        "?deal",
        "?trade",
        "deal quantity",
        "trade quantity",
    ],
)
.of(Measure::Fuel)
.only_with(&PRICE);
const DAILY_MMBTU: Column = Column::extra(
    "daily_mmbtu",
    "MMBtu for each day of a trade",
    &["daily volume", "daily quantity", "daily qty", "?daily"],
)
.of(Measure::Fuel);
const PRICE: Column = Column::optional(
    "price",
    "Price ($/MMBtu)",
    &["trade price", "gas price", "deal price", "fixed price", "unit price", "?rate", "?"],
)
.of(Measure::FuelPrice);
const SIDE: Column = Column::extra(
    "side",
    "Side: buy or sell",
    &["buy/sell", "b/s", "buy sell", "buy or sell", "bs", "purchase/sale", "p/s", "direction"],
);
const STATUS: Column = Column::extra(
    screen::STATUS.key,
    screen::STATUS.label,
    &["deal status", "trade status", "confirm status", "deal state", "trade state", "state"],
)
.only_with(&PRICE);
const BUYER: Column = Column::extra("buyer", "Buyer", &[]);
const DESCRIPTION: Column = Column::optional("description", "Fixed cost: what for", &["fee description"]);
const AMOUNT: Column = Column::optional("amount", "Fixed cost ($)", &["fee amount"]).of(Measure::Money);

pub const KIND: Kind = Kind {
    code: "ledger",
    label: "Ledger of purchases and burn",
    about: "A deal blotter, a burn sheet, or one file with a row for each hour's burn, each purchase and each fixed cost. \
        A purchase with no hour, or no Resource, is spread over that day's burn.",
    columns: &[
        RECORD,
        Column::RESOURCE.if_present(),
        Column::OPERATING_DAY,
        Column::HOUR.if_present(),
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
        TRADE_DATE,
        DAILY_MMBTU,
        Column::LAST_DAY,
        Column::FIRST_HOUR,
        Column::TIME_ZONE,
        SIDE,
        STATUS,
        PRODUCT,
        HUB,
        BUYER,
    ],
    permission: Permission::Submit,
    plan: plan::plan,
    list: write::list,
};
