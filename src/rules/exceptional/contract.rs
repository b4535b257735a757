//! Supply contracts on file, paragraph (o).

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::ledger::{Purchase, PurchaseKind, trade_key};
use crate::{
    rules::{accounts::access::owned, claims::DocumentId, market::calendar::Calendar, rulebook::Rulebook},
    values::{Day, Hour, Instant, Line, Prose, QseCode, ResourceName, id},
};

id!(ContractId);

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[schema(as = ContractTerms)]
pub struct Terms {
    pub supplier: Line,
    pub reference: Line,
    pub resources: BTreeSet<ResourceName>,
    /// The first Operating Day that it supplies.
    pub first_day: Day,
    pub last_day: Day,
}

/// It is stored as JSON, so a field added later needs a default.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = SupplyContract)]
pub struct Contract {
    pub id: ContractId,
    /// Its owner for good, wherever the Resources go.
    pub qse: QseCode,
    #[serde(flatten)]
    pub terms: Terms,
    pub documents: Vec<ContractFile>,
    pub lodged_at: Instant,
    pub lodged_by: String,
    /// The Business Days that it must be on file.
    pub notice_days: u8,
    /// The first day on which a price that rests on it can be submitted.
    pub usable_from: Day,
    pub withdrawn_at: Option<Instant>,
    pub ineligible_costs: Vec<IneligibleCost>,
}

owned!(Contract, "contract");

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct ContractFile {
    pub id: DocumentId,
    pub name: Line,
    pub bytes: i64,
    pub sha256: String,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct IneligibleCost {
    pub cost: Line,
    pub reason: Prose,
    pub named_at: Instant,
    pub named_by: String,
}

/// A supplier's name, however it is punctuated.
pub fn supplier_key(supplier: &Line) -> String {
    supplier.chars().filter(|c| c.is_alphanumeric()).collect::<String>().to_uppercase()
}

impl Terms {
    /// An amendment has the key of the contract that it amends.
    pub fn key(&self) -> String {
        trade_key(&self.supplier, &self.reference)
    }

    pub fn covers(&self, resource: &ResourceName, day: Day) -> bool {
        self.resources.contains(resource) && (self.first_day..=self.last_day).contains(&day)
    }

    /// The longest notice that the rules ask in its first year of use, so that a rule about to start is heeded.
    pub fn notice_days(&self, rulebook: &Rulebook, lodged: Day) -> u8 {
        let days = lodged.max(self.first_day).min(self.last_day).through(self.last_day).take(366);
        days.map(|day| rulebook.contract_notice_days.on(day).value).max().unwrap_or_default()
    }
}

pub fn usable_from(calendar: &Calendar, lodged: Day, notice_days: u8) -> Day {
    if notice_days == 0 { lodged } else { calendar.business_day_after(lodged, notice_days.into()) }
}

impl Contract {
    /// Under another period of notice. Under its own, the day that its QSE was told outlasts a change of holidays.
    pub fn with_notice(self, notice_days: u8, calendar: &Calendar) -> Self {
        if notice_days == self.notice_days {
            return self;
        }
        Self { notice_days, usable_from: usable_from(calendar, self.lodged_at.day(), notice_days), ..self }
    }

    /// "GAS-7 with Invented Gas"
    pub fn name(&self) -> String {
        format!("{} with {}", self.terms.reference, self.terms.supplier)
    }

    pub(super) fn stood_at(&self, at: Instant) -> bool {
        self.withdrawn_at.is_none_or(|withdrawn| at < withdrawn)
    }
}

/// What the contract purchases of one ledger are held against.
pub struct OnFile<'a> {
    pub resource: &'a ResourceName,
    pub day: Day,
    /// The QSE's contracts with the ledger's suppliers, under the notice of that day.
    pub contracts: Vec<Contract>,
    pub needs_notice: bool,
    /// Whether the case has a contract among its own documents.
    pub has_document: bool,
    pub submitted: BTreeMap<Hour, Instant>,
}

impl OnFile<'_> {
    /// Its supplier's contracts for the Resource and day. A trade id that is a reference means that contract alone.
    pub(super) fn referred_to(&self, purchase: &Purchase) -> Vec<&Contract> {
        let (supplier, key) = (supplier_key(&purchase.supplier), purchase.key());
        let mut theirs = self.contracts.iter().filter(|it| supplier_key(&it.terms.supplier) == supplier).collect_vec();
        if theirs.iter().any(|it| it.terms.key() == key) {
            theirs.retain(|it| it.terms.key() == key);
        }
        theirs.retain(|it| it.terms.covers(self.resource, self.day));
        theirs
    }

    /// The contracts that the prices rest on, in the order lodged.
    pub fn rested_on(&self, purchases: &[Purchase]) -> Vec<Contract> {
        let of_purchase = |purchase: &Purchase| {
            let used = self.submitted.iter().filter(|(hour, _)| !purchase.allocated_to(**hour).is_zero());
            let first = used.map(|(_, at)| *at).min();
            self.referred_to(purchase).into_iter().filter(move |it| first.is_some_and(|at| it.stood_at(at)))
        };
        let all = purchases.iter().filter(|it| it.kind == PurchaseKind::Contract).flat_map(of_purchase);
        all.sorted_by_key(|it| it.id).unique_by(|it| it.id).cloned().collect()
    }
}
