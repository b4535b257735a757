//! The words of the attestation, paragraph (k).

use crate::{rules::rulebook::Rulebook, values::Day};

/// Each attestation keeps its own copy, so rewording this changes no record.
const DECLARATION: &str = "I am a duly authorized officer or agent of the QSE that represents this Resource. \
    Under Nodal Protocol Section 4.4.9.4.1(1)(k), I attest that the Exceptional Fuel Costs listed here are accurate, \
    and that the purchase of intraday or same-day gas was needed.";

const FOR_CONTRACTS: &str = " Where a price rests on a supply contract, I attest that its costs are variable and follow the Resource's dispatch.";

/// For cases of these Operating Days.
pub fn words(rulebook: &Rulebook, mut days: impl Iterator<Item = Day>) -> String {
    let takes_contracts = days.any(|day| rulebook.contract_prices.on(day).value);
    format!("{DECLARATION}{}", if takes_contracts { FOR_CONTRACTS } else { "" })
}
