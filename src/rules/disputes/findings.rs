//! What a dispute's evidence is checked for. A finding decides nothing, and blocks no grant within the ceiling.

use std::collections::HashMap;

use itertools::Itertools;
use rust_decimal::Decimal;
use serde::Serialize;
use utoipa::ToSchema;

use super::{
    Dispute,
    ceiling::Working,
    filing::{Ground, ProofKind},
    fuel::GuaranteedFuel,
    ledger::{FuelLedger, FuelUnit, is_too_late},
};
use crate::{
    rules::{
        claims::DocumentKind,
        costs::filing::PPA_CUTOFF,
        exceptional::{
            findings::{
                Code, LedgerLine, UseElsewhere,
                causes::{self, Cause, Sighting},
                conflict,
            },
            ledger::Purchase,
        },
    },
    values::{Day, Labelled, coded_enum, padded, rounded, to_cents},
};

/// A shorter instruction needs no nomination, paragraph (3)(a) of the revised rule.
const HOURS_TO_NOMINATE: usize = 12;

coded_enum! {
    DisputeCode {
        NoRucCommitment = "no_ruc_commitment", "No RUC commitment";
        BelowThreshold = "below_threshold", "Not above the base price";
        OverCeiling = "over_ceiling", "Over the ceiling";
        OilBoughtTooLate = "oil_bought_too_late", "Oil bought too late";
        NoInvoice = "no_invoice", "No invoice";
        NoProofOfBurn = "no_proof_of_burn", "No proof of burn";
        PpaNotAccepted = "ppa_not_accepted", "Proof not accepted";
        NotNominated = "not_nominated", "Not nominated";
        TradeOverAllocated = "trade_over_allocated", "Trade over-allocated";
        TradeConflict = "trade_conflict", "Trade differs between ledgers";
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, ToSchema)]
pub struct DisputeFinding {
    pub code: DisputeCode,
    /// Null when it is about the whole dispute.
    pub operating_day: Option<Day>,
    pub message: String,
    pub paragraph: &'static str,
    /// The lines of the ledgers behind it.
    pub rows: Vec<String>,
    #[serde(skip)]
    pub line: Option<LedgerLine>,
}

impl DisputeCode {
    /// What is true of every finding of the kind. One about a trade follows that trade's name.
    fn gist(self) -> &'static str {
        match self {
            Self::NoRucCommitment => "The Resource has no RUC-committed hour.",
            Self::BelowThreshold => "The actual price is not above the base price.",
            Self::OverCeiling => "More is claimed than the ceiling.",
            Self::OilBoughtTooLate => "was bought after the last day to replace the oil. It is left out.",
            Self::NoInvoice => "No proof of the cost is among the documents.",
            Self::NoProofOfBurn => "The evidence does not show the fuel burned.",
            Self::PpaNotAccepted => "The proof is of a kind that is not accepted as it stands.",
            Self::NotNominated => "The QSE holds pipeline transport, but shows neither a nomination nor an exception.",
            Self::TradeOverAllocated => Code::TradeOverAllocated.gist(),
            Self::TradeConflict => Code::TradeConflict.gist(),
        }
    }
}

impl From<&DisputeFinding> for Sighting {
    fn from(it: &DisputeFinding) -> Self {
        Self {
            on: None,
            day: it.operating_day,
            hours: Vec::new(),
            label: it.code.label(),
            gist: it.code.gist(),
            paragraph: it.paragraph,
            message: it.message.clone(),
            rows: it.rows.clone(),
            line: it.line.clone(),
            leaves_out: it.code == DisputeCode::OilBoughtTooLate,
            follows: Vec::new(),
        }
    }
}

/// One dispute's, across its days.
pub fn causes(findings: &[DisputeFinding]) -> Vec<Cause> {
    causes::group(findings.iter().map(Sighting::from))
}

/// One disputed day, as the record has it now.
#[derive(Debug, Clone)]
pub struct DayReview {
    pub day: Day,
    /// Whether the revised 9.14.7 applies to it.
    pub revised: bool,
    /// `None` without a RUC-committed hour.
    pub fuel: Option<GuaranteedFuel>,
    /// The longest run of RUC hours that touches the day.
    pub longest_block: usize,
    /// For oil.
    pub last_purchase_day: Option<Day>,
    pub ledger: Option<FuelLedger>,
    /// By [`Purchase::key`], in the ledger's unit.
    pub elsewhere: HashMap<String, Vec<UseElsewhere>>,
    /// The number of the QSE's live dispute of the day's other fuel.
    pub beside: Option<i64>,
    pub working: Working,
}

pub struct Review {
    pub days: Vec<DayReview>,
    pub findings: Vec<DisputeFinding>,
}

/// A price or a volume as it is shown. The arithmetic keeps every digit.
pub fn shown(exact: Decimal, least_decimals: u32) -> Decimal {
    padded(rounded(exact, 4), least_decimals)
}

fn finding(code: DisputeCode, day: Option<Day>, paragraph: &'static str, message: String) -> DisputeFinding {
    DisputeFinding { code, operating_day: day, message, paragraph, rows: Vec::new(), line: None }
}

impl Review {
    pub fn new(dispute: &Dispute, days: Vec<DayReview>) -> Self {
        let mut review = Self { days, findings: Vec::new() };
        let claimed = dispute.record.filing.amount;
        let over = review.ceiling().filter(|&ceiling| claimed.get() > ceiling).map(|ceiling| {
            let message = format!("${claimed} is claimed, but the ceiling is ${ceiling}.");
            finding(DisputeCode::OverCeiling, None, "Protocol 9.14.7(1)", message)
        });
        let of_days = review.days.iter().flat_map(|it| it.findings(dispute));
        let revised = review.days.iter().all(|it| it.revised);
        review.findings = of_days.chain(over).chain(of_proof(dispute, revised)).sorted_by_key(|it| it.code).collect();
        review
    }

    /// Withheld while any day's is.
    pub fn ceiling(&self) -> Option<Decimal> {
        self.days.iter().map(|it| it.working.ceiling).sum::<Option<Decimal>>().map(to_cents)
    }

    pub fn gaps(&self) -> Vec<String> {
        self.days.iter().flat_map(|it| it.working.gaps.iter().map(|gap| format!("{}: {gap}", it.day))).collect()
    }
}

fn has(dispute: &Dispute, kinds: &[DocumentKind]) -> bool {
    dispute.documents.iter().any(|it| kinds.contains(&it.kind))
}

fn of_proof(dispute: &Dispute, revised: bool) -> Vec<DisputeFinding> {
    use DocumentKind::{Calculation, Contract, Invoice, Other};
    let (record, proof, oil) = (&dispute.record, dispute.record.proof, dispute.record.filing.ground.burns_oil());
    let (wanted, words): (&[_], _) = match proof.kind {
        ProofKind::Invoices if revised && !oil => (&[Invoice, Contract], "No invoice or contract"),
        ProofKind::Invoices => (&[Invoice], "No invoice"),
        ProofKind::Ppa => (&[Invoice, Contract], "Neither an invoice nor the agreement"),
        ProofKind::Other => (&[Invoice, Contract, Other], "No invoice or other proof of the cost"),
    };
    let unaccepted = match proof.kind {
        ProofKind::Ppa if proof.ppa_signed_on >= PPA_CUTOFF => Some("The PPA was not signed before 2008-07-16."),
        ProofKind::Ppa if proof.ppa_between_affiliates => {
            Some("The PPA is between Affiliates, subsidiaries or partners.")
        }
        ProofKind::Other if record.proof_approval.is_some() => None,
        ProofKind::Other if revised => Some("Proof of another kind needs the validator's approval."),
        ProofKind::Other => Some("Proof of another kind needs the ERCOT Board's approval."),
        ProofKind::Ppa | ProofKind::Invoices => None,
    };
    let no_invoice = (!has(dispute, wanted)).then(|| {
        let paragraph = if oil { on_oil(revised) } else { "Protocol 9.14.7(1)" };
        finding(DisputeCode::NoInvoice, None, paragraph, format!("{words} is among the documents."))
    });
    let no_meter = (oil && !has(dispute, &[Calculation, Other])).then(|| {
        let message = "No document shows that oil was burned. Send flow meter readings or the unit's specifications, \
                       as a calculation or as “Other”.";
        finding(DisputeCode::NoProofOfBurn, None, on_oil(revised), message.to_owned())
    });
    let paragraph = if revised { "Protocol 9.14.7(1) and (9), as revised" } else { "Protocol 9.14.7(4)" };
    let unaccepted = unaccepted.map(|why| finding(DisputeCode::PpaNotAccepted, None, paragraph, why.to_owned()));
    [no_invoice, no_meter, unaccepted].into_iter().flatten().collect()
}

fn on_oil(revised: bool) -> &'static str {
    if revised { "Protocol 9.14.7(6) to (8), as revised" } else { "Protocol 9.14.7(2) and (3)" }
}

impl DayReview {
    fn findings(&self, dispute: &Dispute) -> Vec<DisputeFinding> {
        let (day, it, ground, proof) = (self.day, &self.working, dispute.record.filing.ground, dispute.record.proof);
        let paragraph = if ground.burns_oil() { on_oil(self.revised) } else { "Protocol 9.14.7(1)" };
        let of_day = |code, message| finding(code, Some(day), paragraph, message);
        let mut found = Vec::new();
        if let Some(ledger) = &self.ledger {
            found.extend(ledger.lines.purchases.iter().flat_map(|it| self.of_purchase(it, ledger.unit)));
        }
        if self.fuel.is_none() {
            let message = format!("{} has no RUC-committed hour on {day}.", dispute.resource);
            found.push(of_day(DisputeCode::NoRucCommitment, message));
            return found;
        }
        if let (Some(actual), Some(base), Some(false)) = (it.actual, it.base, it.is_above_base()) {
            let (actual, base) = (shown(actual, 2), shown(base, 2));
            let message = format!("The actual price, ${actual}, is not above the base price, ${base}.");
            found.push(of_day(DisputeCode::BelowThreshold, message));
        }
        if it.burned.is_none_or(|burn| burn.is_zero()) {
            let message = format!("No ledger shows {} burned in the RUC-committed hours.", ground.fuel());
            found.push(of_day(DisputeCode::NoProofOfBurn, message));
        }
        let holds = proof.holds_transport || has(dispute, &[DocumentKind::Transport]);
        let excused = proof.nominated || proof.exception.is_some() || self.longest_block < HOURS_TO_NOMINATE;
        if self.revised && ground == Ground::Gas && holds && !excused {
            let message = "The QSE holds pipeline transport, but shows neither a nomination nor an exception.";
            let paragraph = "Protocol 9.14.7(2) and (3), as revised";
            found.push(finding(DisputeCode::NotNominated, Some(day), paragraph, message.to_owned()));
        }
        found
    }

    fn of_purchase(&self, purchase: &Purchase, unit: FuelUnit) -> Vec<DisputeFinding> {
        if purchase.allocated().is_zero() {
            return Vec::new();
        }
        let (id, at, units, one) = (&purchase.trade_id, purchase.purchased_at.exact(), unit.label(), unit.one());
        let elsewhere = self.elsewhere.get(&purchase.key()).map_or(&[][..], Vec::as_slice);
        let line = |place: &str, allocated, bought, price, at: String| {
            format!("{place}: {} of {} {units} at ${price}/{one}, bought {at}", shown(allocated, 0), shown(bought, 0))
        };
        let here = line("Here", purchase.allocated(), purchase.mmbtu.get(), purchase.price, at.to_string());
        let there = elsewhere
            .iter()
            .map(|it| line(&it.place, it.allocated, it.bought, it.price, it.purchased_at.exact().to_string()));
        let rows = [here].into_iter().chain(there).collect_vec();

        // Ledgers that disagree on a trade's size get no benefit of the doubt.
        let bought = shown(elsewhere.iter().map(|it| it.bought).fold(purchase.mmbtu.get(), Ord::min), 0);
        let allocated = shown(purchase.allocated() + elsewhere.iter().map(|it| it.allocated).sum::<Decimal>(), 0);
        let over = (allocated > bought).then(|| {
            format!("{allocated} {units} of trade {id} are allocated over the QSE's cases and disputes, but only {bought} were bought.")
        });
        let late = self.last_purchase_day.filter(|&last| is_too_late(purchase, Some(last))).map(|last| {
            format!("Trade {id} was bought at {at}, after {last}, the last day to replace the oil. It is left out.")
        });
        let differs = conflict(purchase, elsewhere, &[], "").map(|it| it.message);
        [
            (DisputeCode::OilBoughtTooLate, on_oil(self.revised), late),
            (DisputeCode::TradeOverAllocated, "Protocol 9.14.7(1)", over),
            (DisputeCode::TradeConflict, "Protocol 9.14.7(1)", differs),
        ]
        .into_iter()
        .filter_map(|(code, paragraph, message)| {
            Some(DisputeFinding {
                rows: rows.clone(),
                line: Some(purchase.into()),
                ..finding(code, Some(self.day), paragraph, message?)
            })
        })
        .collect()
    }
}
