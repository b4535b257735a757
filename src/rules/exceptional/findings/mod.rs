//! What validation checks, from the definition of Exceptional Fuel Cost and paragraphs (f) and (l).
//!
//! A finding decides nothing. It gives a validator, and the QSE before it attests, the numbers.

pub mod causes;
mod code;
mod consequences;
mod contracts;
mod elsewhere;

use std::{
    borrow::Cow,
    collections::{BTreeMap, HashMap},
};

use itertools::Itertools;
use rust_decimal::Decimal;
use serde::Serialize;
use utoipa::ToSchema;

pub use self::{
    code::Code,
    elsewhere::{UseElsewhere, conflict},
};
use super::{
    contract::OnFile,
    eligibility::PriceToBeat,
    ledger::{Burn, FixedCost, HourAccount, Ledger, Purchase, PurchaseKind, Timing, nomination_deadline},
};
use crate::{
    rules::costs::verifiable::HeatRateCurve,
    values::{Day, HeatRate, Hour, Wafp, padded, to_cents},
};

#[cfg(test)]
mod tests;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, ToSchema)]
pub struct Finding {
    pub code: Code,
    /// Set when the finding is about one hour, and not about a line of the ledger.
    pub hour: Option<Hour>,
    /// Every hour that it bears on.
    pub hours: Vec<Hour>,
    pub message: String,
    pub paragraph: &'static str,
    /// The lines of the ledger behind it.
    pub rows: Vec<String>,
    #[serde(skip)]
    pub line: Option<LedgerLine>,
    /// The keys of the lines without whose leaving out it would not have been found.
    #[serde(skip)]
    pub follows: Vec<String>,
}

/// The trade or fixed cost that a finding is about.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct LedgerLine {
    /// The same in each of a QSE's ledgers. A trade's is its [`Purchase::key`].
    pub key: String,
    /// To start a sentence with.
    pub name: String,
}

impl From<&Purchase> for LedgerLine {
    fn from(purchase: &Purchase) -> Self {
        Self { key: purchase.key(), name: format!("Trade {} from {}", purchase.trade_id, purchase.supplier) }
    }
}

impl From<&FixedCost> for LedgerLine {
    fn from(cost: &FixedCost) -> Self {
        // No trade's key starts with a sign.
        Self { key: format!("${}", cost.description.to_uppercase()), name: format!("“{}”", cost.description) }
    }
}

/// What a Resource's burn is held against.
#[derive(Debug, Clone, Copy)]
pub enum KnownHeatRate<'a> {
    Approved(&'a HeatRateCurve),
    /// A ceiling, not an estimate, so only a burn far above it stands out.
    Generic(HeatRate),
}

pub struct Facts<'a> {
    pub day: Day,
    pub prices: &'a BTreeMap<Hour, Wafp>,
    /// Where a price has been approved, the findings follow that one.
    pub approved: &'a BTreeMap<Hour, Wafp>,
    pub to_beat: Option<PriceToBeat>,
    pub ledger: Option<&'a Ledger>,
    /// By [`Purchase::key`].
    pub elsewhere: &'a HashMap<String, Vec<UseElsewhere>>,
    pub heat_rate: KnownHeatRate<'a>,
    pub tolerance_percent: u8,
    /// The hours that have an Energy Offer Curve.
    pub offered: &'a [Hour],
    pub contracts: &'a OnFile<'a>,
    /// Whether the rules of the day take a price from a supply contract.
    pub takes_contracts: bool,
}

impl Finding {
    fn new(code: Code, hours: Vec<Hour>, message: String, rows: Vec<String>) -> Self {
        Self { code, hour: None, hours, message, paragraph: code.paragraph(), rows, line: None, follows: Vec::new() }
    }

    fn about(self, line: impl Into<LedgerLine>) -> Self {
        Self { line: Some(line.into()), ..self }
    }
}

impl Facts<'_> {
    /// Those about the ledger's lines first, then each hour's. Without a ledger only the threshold can be checked.
    pub fn findings(&self) -> Vec<Finding> {
        let mut findings = Vec::new();
        if let Some(ledger) = self.ledger {
            findings.extend(
                ledger
                    .purchases
                    .iter()
                    .flat_map(|it| self.of_purchase(it).into_iter().map(move |found| found.about(it))),
            );
            findings.extend(ledger.fixed_costs.iter().map(|cost| {
                let message =
                    format!("${} for “{}” is not gas, and is left out of the price.", cost.amount, cost.description);
                let row = format!("Fixed cost: {}, ${}", cost.description, cost.amount);
                Finding::new(Code::FixedCostIncluded, self.prices.keys().copied().collect(), message, vec![row])
                    .about(cost)
            }));
        }
        let counted = self.counted();
        findings.extend(self.prices.iter().flat_map(|(&hour, &wafp)| self.of_hour(hour, wafp, counted.as_deref())));
        findings
    }

    /// The ledger, less what the rules of the day do not take at all.
    pub fn counted(&self) -> Option<Cow<'_, Ledger>> {
        self.ledger.map(|it| if self.takes_contracts { Cow::Borrowed(it) } else { Cow::Owned(it.without_contracts()) })
    }

    fn of_purchase(&self, purchase: &Purchase) -> Vec<Finding> {
        let hours = self.prices.keys().copied().filter(|&hour| !purchase.allocated_to(hour).is_zero()).collect_vec();
        if hours.is_empty() {
            return Vec::new();
        }
        let (id, at) = (&purchase.trade_id, purchase.purchased_at.exact());
        let row = format!(
            "Trade {id}: {} MMBtu at ${} from {}, bought {at}",
            purchase.mmbtu, purchase.price, purchase.supplier
        );
        let left_out = match purchase.timing(self.day) {
            _ if purchase.kind == PurchaseKind::Contract && !self.takes_contracts => Some((
                Code::ContractNotAllowed,
                "under a supply contract, which the rules of this day do not take".to_owned(),
            )),
            Timing::TooEarly => Some((
                Code::PurchasedTooEarly,
                format!("not after the nomination deadline of {}", nomination_deadline(self.day).short()),
            )),
            Timing::TooLate => Some((Code::PurchasedTooLate, "after the Operating Day".to_owned())),
            Timing::InTime => None,
        };
        let mut findings = Vec::from_iter(left_out.map(|(code, when)| {
            Finding::new(
                code,
                hours.clone(),
                format!("Trade {id} was bought at {at}, {when}, and is left out of the price."),
                vec![row.clone()],
            )
        }));

        let elsewhere = self.elsewhere.get(&purchase.key()).map_or(&[][..], Vec::as_slice);
        findings.extend(conflict(purchase, elsewhere, &hours, &row));
        // Ledgers that disagree on a trade's size get no benefit of the doubt.
        let bought = elsewhere.iter().map(|it| it.bought).fold(purchase.mmbtu.get(), Ord::min).normalize();
        let allocated = (purchase.allocated() + elsewhere.iter().map(|it| it.allocated).sum::<Decimal>()).normalize();
        if allocated > bought {
            let here = format!("Allocated here: {} MMBtu", purchase.allocated().normalize());
            let there = elsewhere.iter().map(|it| {
                format!("Allocated to {}: {} of {} MMBtu", it.place, it.allocated.normalize(), it.bought.normalize())
            });
            let message = format!(
                "{allocated} MMBtu of trade {id} are allocated over the QSE's cases, but only {bought} were bought."
            );
            findings.push(Finding::new(
                Code::TradeOverAllocated,
                hours,
                message,
                [row, here].into_iter().chain(there).collect(),
            ));
        }
        findings
    }

    fn of_hour(&self, hour: Hour, submitted: Wafp, ledger: Option<&Ledger>) -> Vec<Finding> {
        let approved = self.approved.get(&hour).map(|it| it.get());
        let account = ledger.map(|ledger| ledger.account(self.day, hour));
        let recomputed = account.as_ref().and_then(HourAccount::wafp);
        let mut found = Vec::new();
        if let (Some(account), Some(wafp)) =
            (&account, recomputed.filter(|&wafp| wafp != submitted.get() && Some(wafp) != approved))
        {
            let (cost, volume) = (to_cents(account.cost), account.volume.normalize());
            found.push((
                Code::WafpMismatch,
                format!("The purchases give ${wafp} (${cost} ÷ {volume} MMBtu), but ${submitted} was submitted."),
            ));
        }
        let counts = if approved.is_some() { ("approved", approved) } else { ("submitted", Some(submitted.get())) };
        let candidates = [counts, ("recomputed", recomputed)];
        found.extend(self.to_beat.and_then(|to_beat| {
            let (which, price) = candidates
                .into_iter()
                .find_map(|(which, price)| Some((which, price.filter(|&it| it <= to_beat.total())?)))?;
            Some((Code::BelowThreshold, format!("The {which} price, ${}, is not above {to_beat}.", padded(price, 2))))
        }));
        if let Some(account) = &account {
            // The contract part has its own two conditions, in place of the 10% test.
            if account.rests_on_contract() {
                if !self.offered.contains(&hour) {
                    let message = "The price rests on a supply contract, but the hour has no Energy Offer Curve.";
                    found.push((Code::ContractWithoutOffer, message.to_owned()));
                }
                found.extend(self.contracts.findings(hour, &account.purchases));
            }
            if !account.rests_on_contract() || !account.spot_volume.is_zero() {
                found.extend(share_of_burn(account));
            }
            found.extend(account.burn.and_then(|burn| self.heat_rate_outlier(burn)));
        }
        let rows = account.map(|account| rows_of(&account, hour)).unwrap_or_default();
        found
            .into_iter()
            .map(|(code, message)| Finding {
                hour: Some(hour),
                follows: self.lines_behind(code, hour, submitted),
                ..Finding::new(code, vec![hour], message, rows.clone())
            })
            .collect()
    }

    fn heat_rate_outlier(&self, burn: Burn) -> Option<(Code, String)> {
        let mwh = burn.mwh?;
        let actual = burn.mmbtu.get().checked_div(mwh.get())?;
        let (expected, whose, excess) = match self.heat_rate {
            KnownHeatRate::Approved(curve) => {
                curve.at(mwh).map(|rate| (rate, "approved", (actual - rate.get()).abs()))?
            }
            KnownHeatRate::Generic(rate) => (rate, "generic", actual - rate.get()),
        };
        (excess * Decimal::ONE_HUNDRED > expected.get() * Decimal::from(self.tolerance_percent)).then(|| {
            let (actual, tolerance) = (to_cents(actual), self.tolerance_percent);
            let message = format!("{} MMBtu for {mwh} MWh is a heat rate of {actual}, more than {tolerance}% from the {whose} {expected}.", burn.mmbtu);
            (Code::HeatRateOutlier, message)
        })
    }
}

fn share_of_burn(account: &HourAccount) -> Option<(Code, String)> {
    let (Some(burn), Some(share)) = (account.burn, account.share()) else {
        return Some((Code::NoBurn, "No burn is reported, so the 10% test cannot be made.".to_owned()));
    };
    let message = || {
        format!(
            "The purchases that count, {} MMBtu, are {share}% of the {} burned.",
            account.spot_volume.normalize(),
            burn.mmbtu
        )
    };
    (account.reaches_ten_percent() == Some(false)).then(|| (Code::UnderTenPercent, message()))
}

fn rows_of(account: &HourAccount, hour: Hour) -> Vec<String> {
    let purchases = account
        .purchases
        .iter()
        .map(|it| format!("Trade {}: {} MMBtu at ${}", it.trade_id, it.allocated_to(hour).normalize(), it.price));
    let generation = |burn: Burn| burn.mwh.map(|mwh| format!(" for {mwh} MWh")).unwrap_or_default();
    purchases.chain(account.burn.map(|burn| format!("Burn: {} MMBtu{}", burn.mmbtu, generation(burn)))).collect()
}
