//! A QSE's trades across its ledgers: what was bought, what cases and disputes use, and what is left.

pub mod matching;

use std::{collections::HashMap, iter::Sum};

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    rules::{
        claims::{ClaimKind, ClaimRef, DocumentId},
        disputes::{
            findings::shown,
            ledger::{FuelLedger, FuelUnit, Tally},
        },
        exceptional::ledger::{Purchase, PurchaseKind, trade_key},
    },
    values::{Day, Instant, Line, ResourceName, quotient_to_cents, to_cents},
};

/// The ledger of one Resource and day, as it stands.
pub struct Entry {
    /// `None` for a draft, which claims nothing.
    pub claim: Option<ClaimRef>,
    pub resource: ResourceName,
    pub day: Day,
    pub ledger: FuelLedger,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct TradeName {
    pub trade_id: Line,
    pub supplier: Line,
}

impl TradeName {
    pub fn key(&self) -> String {
        trade_key(&self.supplier, &self.trade_id)
    }
}

#[derive(Debug, Clone, Copy, Default, Serialize, ToSchema)]
#[schema(as = FuelQuantity)]
pub struct Quantity {
    pub mmbtu: Decimal,
    pub dollars: Decimal,
}

impl Sum for Quantity {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        let (mmbtu, dollars) =
            all.fold((Decimal::ZERO, Decimal::ZERO), |sum, it| (sum.0 + it.mmbtu, sum.1 + it.dollars));
        Self { mmbtu: mmbtu.normalize(), dollars: to_cents(dollars) }
    }
}

#[derive(Debug, Clone, Copy, Default, Serialize, ToSchema)]
#[schema(as = TradeBalance)]
pub struct Balance {
    pub bought: Quantity,
    pub allocated: Quantity,
    /// Below zero if more is allocated than was bought.
    pub left: Quantity,
}

impl Balance {
    fn new(bought: Quantity, allocated: Quantity) -> Self {
        let left = [bought, Quantity { mmbtu: -allocated.mmbtu, dollars: -allocated.dollars }].into_iter().sum();
        Self { bought, allocated, left }
    }

    pub fn of_all(trades: &[Trade]) -> Self {
        Self::new(trades.iter().map(|it| it.balance.bought).sum(), trades.iter().map(|it| it.balance.allocated).sum())
    }
}

#[derive(Debug, Clone, Serialize, ToSchema)]
#[schema(as = TradeUse)]
pub struct Use {
    /// Null for a draft ledger, which only its QSE sees and which counts for nothing.
    pub claim: Option<ClaimRef>,
    pub resource: ResourceName,
    pub operating_day: Day,
    pub mmbtu: Decimal,
}

#[derive(Debug, Clone, Serialize, ToSchema)]
#[schema(as = TradeInvoice)]
pub struct Bill {
    pub name: Line,
    pub document: DocumentId,
    /// Null for all but its QSE.
    pub invoice: Option<i64>,
}

#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct Trade {
    #[serde(flatten)]
    pub name: TradeName,
    pub kind: PurchaseKind,
    pub purchased_at: Instant,
    /// In $/MMBtu.
    pub price: Decimal,
    /// Whether its ledgers disagree on its size, price or time. The terms here are of the one that has it smallest.
    pub terms_differ: bool,
    pub balance: Balance,
    /// Every ledger that has it, also those that allocate none of it.
    pub uses: Vec<Use>,
    pub invoices: Vec<Bill>,
}

impl Trade {
    /// Those that allocate some of it. A dispute comes once for each of its days.
    pub fn claims(&self) -> impl Iterator<Item = ClaimRef> {
        self.uses.iter().filter(|it| !it.mmbtu.is_zero()).filter_map(|it| it.claim)
    }

    pub fn is_over_allocated(&self) -> bool {
        self.balance.left.mmbtu < Decimal::ZERO
    }

    fn new(lines: &[(&Entry, &Purchase)]) -> Option<Self> {
        let terms = |&(entry, it): &(&Entry, &Purchase)| {
            let heat = entry.ledger.unit.mmbtu();
            (shown(it.mmbtu.get() * heat, 0), shown(it.price.get() / heat, 2), it.purchased_at)
        };
        let has_claim = lines.iter().any(|(entry, _)| entry.claim.is_some());
        let counted = || lines.iter().filter(|(entry, _)| entry.claim.is_some() == has_claim);
        // As in the findings, ledgers that disagree on a trade's size get no benefit of the doubt.
        let least = counted().min_by_key(|it| terms(it).0)?;
        let (&(entry, purchase), (mmbtu, price, purchased_at)) = (least, terms(least));

        let mut tally = Tally::default();
        let added = lines.iter().filter_map(|(entry, it)| {
            let is_disputed = entry.claim?.kind == ClaimKind::Dispute;
            Some(tally.add(&entry.resource, entry.day, it, is_disputed, entry.ledger.unit.mmbtu()))
        });
        let allocated: Decimal = added.sum();
        let in_units = FuelUnit::Mmbtu.convert(allocated, entry.ledger.unit);
        let balance = Balance::new(
            Quantity { mmbtu, dollars: to_cents(purchase.mmbtu.get() * purchase.price.get()) },
            Quantity { mmbtu: shown(allocated, 0), dollars: quotient_to_cents(in_units * purchase.price.get()) },
        );
        let uses = lines.iter().map(|(entry, it)| Use {
            claim: entry.claim,
            resource: entry.resource.clone(),
            operating_day: entry.day,
            mmbtu: shown(it.allocated() * entry.ledger.unit.mmbtu(), 0),
        });
        Some(Self {
            name: TradeName { trade_id: purchase.trade_id.clone(), supplier: purchase.supplier.clone() },
            kind: purchase.kind,
            purchased_at,
            price,
            terms_differ: counted().any(|it| terms(it) != terms(least)),
            balance,
            uses: uses.collect(),
            invoices: Vec::new(),
        })
    }
}

/// The trades that have these `keys`, earliest first. `entries` must be all the ledgers that have any of them.
pub fn trades(entries: &[Entry], keys: &[String]) -> Vec<Trade> {
    let mut lines: HashMap<_, Vec<_>> = keys.iter().map(|key| (key.as_str(), Vec::new())).collect();
    for entry in entries {
        for purchase in &entry.ledger.lines.purchases {
            if let Some(lines) = lines.get_mut(purchase.key().as_str()) {
                lines.push((entry, purchase));
            }
        }
    }
    let mut trades: Vec<_> = lines.values().filter_map(|lines| Trade::new(lines)).collect();
    trades.sort_by_cached_key(|it| (it.purchased_at, it.name.key()));
    trades
}
