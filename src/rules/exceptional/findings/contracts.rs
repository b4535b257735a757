//! What is found in a price that rests on a supply contract, paragraph (o).

use itertools::Itertools;

use super::Code;
use crate::{
    rules::exceptional::{
        contract::{Contract, OnFile},
        ledger::{Purchase, PurchaseKind},
    },
    values::{Day, Hour},
};

impl OnFile<'_> {
    /// What is found in the `purchases` that count in an hour.
    pub(super) fn findings(&self, hour: Hour, purchases: &[&Purchase]) -> Vec<(Code, String)> {
        let Some(&submitted) = self.submitted.get(&hour) else { return Vec::new() };
        let mut found = Vec::new();
        for purchase in purchases.iter().filter(|it| it.kind == PurchaseKind::Contract) {
            let (standing, withdrawn): (Vec<_>, Vec<_>) =
                self.referred_to(purchase).into_iter().partition(|it| it.stood_at(submitted));
            let lack = self.lack(purchase, submitted.day(), &standing, &withdrawn);
            found.extend(lack.map(|why| (Code::ContractNotOnFile, why)));
            // Lodging a contract anew does not shed what ERCOT said of it.
            let kin = self.contracts.iter().filter(|it| standing.iter().any(|own| own.terms.key() == it.terms.key()));
            for (contract, it) in
                kin.flat_map(|contract| contract.ineligible_costs.iter().map(move |it| (contract, it)))
            {
                let (name, cost, on) = (contract.name(), &it.cost, it.named_at.day());
                let message =
                    format!("On {on} ERCOT named “{cost}” in contract {name} ineligible. The price must leave it out.");
                found.extend((it.named_at <= submitted).then_some((Code::ContractCostIneligible, message)));
            }
        }
        found.into_iter().unique().collect()
    }

    fn lack(
        &self,
        purchase: &Purchase,
        submitted: Day,
        standing: &[&Contract],
        withdrawn: &[&Contract],
    ) -> Option<String> {
        let Self { resource, day, .. } = self;
        match (standing.iter().min_by_key(|it| it.usable_from), withdrawn.last()) {
            (Some(it), _) => (self.needs_notice && submitted < it.usable_from).then(|| {
                let (name, from) = (it.name(), it.usable_from);
                format!("The price was submitted on {submitted}, but contract {name} can be used only from {from}.")
            }),
            _ if !self.needs_notice && self.has_document => None,
            (_, Some(it)) => {
                Some(format!("Contract {} was withdrawn before the price was submitted on {submitted}.", it.name()))
            }
            _ => Some(format!(
                "The price submitted on {submitted} rests on a contract with {}, but none is lodged for {resource} on {day}{}.",
                purchase.supplier,
                if self.needs_notice { "" } else { ", and none is among the documents" }
            )),
        }
    }
}
