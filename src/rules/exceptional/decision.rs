//! A validator's decision, paragraph (l).

use std::collections::{BTreeMap, BTreeSet};

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    case::Case,
    eligibility::{self, PriceToBeat},
    findings::{Code, Finding},
};
use crate::{
    rules::claims::State,
    values::{Hour, Instant, Prose, Wafp, coded_enum, hours_ending},
};

coded_enum! {
    Outcome {
        Approved = "approved", "Approve";
        Rejected = "rejected", "Reject";
    }
}

/// What the validator says of one hour.
#[derive(Debug, Clone, Copy, Deserialize, ToSchema)]
pub struct Verdict {
    pub hour: Hour,
    pub outcome: Outcome,
    /// A lower price to approve in place of the submitted one.
    pub wafp: Option<Wafp>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct DecidedHour {
    pub submitted: Wafp,
    pub approved: Option<Wafp>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Decision {
    pub reason: Prose,
    pub decided_by: String,
    pub decided_at: Instant,
    pub hours: BTreeMap<Hour, DecidedHour>,
    /// The findings that stood on the hours it approves, which `reason` answers for.
    pub despite: BTreeSet<Code>,
}

impl Decision {
    pub fn state(&self) -> State {
        if self.hours.values().all(|hour| hour.approved == Some(hour.submitted)) {
            State::Approved
        } else if self.hours.values().all(|hour| hour.approved.is_none()) {
            State::Rejected
        } else {
            State::PartlyApproved
        }
    }
}

/// Why a decision cannot stand.
#[derive(Debug, thiserror::Error)]
pub enum Objection {
    #[error("The QSE can still change its prices until {}. Decide after that.", .0.long())]
    PricesOpen(Instant),
    #[error("No price can be approved without the officer's attestation.")]
    NoAttestation,
    #[error("No price can be approved without evidence.")]
    NoEvidence,
    #[error("Decide every hour that needs proof. Still to decide: {0}.")]
    Incomplete(String),
    #[error("Hour ending {0}: {1}")]
    Hour(Hour, String),
}

/// Holds `verdicts` against the case, and returns the outcome of each of its hours.
pub fn judge(
    case: &Case,
    verdicts: &[Verdict],
    to_beat: Option<PriceToBeat>,
    now: Instant,
) -> Result<BTreeMap<Hour, DecidedHour>, Objection> {
    if let Some(close) = case.prices_close().filter(|&close| now < close) {
        return Err(Objection::PricesOpen(close));
    }
    // In house this records what ERCOT decided, on papers that may not be here.
    if !case.is_in_house() && verdicts.iter().any(|verdict| verdict.outcome == Outcome::Approved) {
        case.attestation.as_ref().ok_or(Objection::NoAttestation)?;
        case.has_evidence().then_some(()).ok_or(Objection::NoEvidence)?;
    }
    let mut hours = BTreeMap::new();
    for verdict in verdicts {
        let object = |why: String| Objection::Hour(verdict.hour, why);
        let price = case.prices.get(&verdict.hour).ok_or_else(|| object("the case has no price for it.".into()))?;
        let approved = approved_price(verdict, price.wafp, to_beat).map_err(object)?;
        if hours.insert(verdict.hour, DecidedHour { submitted: price.wafp, approved }).is_some() {
            return Err(object("it is decided twice.".into()));
        }
    }
    // A suspended price never fed the cap, so leaving it out rejects it.
    for (hour, price) in case.prices.iter().filter(|(hour, price)| price.suspended && case.owes(**hour)) {
        hours.entry(*hour).or_insert(DecidedHour { submitted: price.wafp, approved: None });
    }
    let mut missing = case.owed_hours();
    missing.retain(|hour| !hours.contains_key(hour));
    if !missing.is_empty() {
        return Err(Objection::Incomplete(hours_ending(case.day, missing)));
    }
    Ok(hours)
}

fn approved_price(verdict: &Verdict, submitted: Wafp, to_beat: Option<PriceToBeat>) -> Result<Option<Wafp>, String> {
    if verdict.outcome == Outcome::Rejected {
        return Ok(None);
    }
    let wafp = verdict.wafp.unwrap_or(submitted);
    if wafp > submitted {
        return Err(format!("${wafp} is above the submitted ${submitted}."));
    }
    eligibility::check_threshold(wafp, to_beat).map_err(|refusal| refusal.to_string())?;
    Ok(Some(wafp))
}

/// Where a decision on one hour starts from: the lower of the two prices, unless a finding rules both out.
pub fn suggest(hour: Hour, submitted: Wafp, recomputed: Option<Decimal>, findings: &[Finding]) -> Verdict {
    if findings.iter().any(|finding| finding.code.disqualifies() && finding.hours.contains(&hour)) {
        return Verdict { hour, outcome: Outcome::Rejected, wafp: None };
    }
    let lower = recomputed.and_then(|price| Wafp::try_from(price).ok()).filter(|&price| price < submitted);
    Verdict { hour, outcome: Outcome::Approved, wafp: lower }
}
