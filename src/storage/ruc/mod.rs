//! Commitments, and the terms that a Resource is settled on.

use super::market::facts::Fact;
use crate::rules::{market::terms::SettlementTerms, ruc::commitment::Commitments};

impl Fact for Commitments {
    const KIND: &str = "commitments";
}

impl Fact for SettlementTerms {
    const KIND: &str = "settlement_terms";
}
