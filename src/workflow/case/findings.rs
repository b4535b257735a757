//! What a validator should know before deciding. Worked out on reading, so never stale.

use serde::Serialize;

use super::price_to_beat;
use crate::{
    app::Tx,
    error::Result,
    rules::{Hour, case::Case, eligibility},
};

#[derive(Debug, Serialize)]
pub struct Finding {
    pub code: &'static str,
    pub hour: Option<Hour>,
    pub message: String,
}

pub fn of_case(tx: &mut Tx, case: &Case) -> Result<Vec<Finding>> {
    let to_beat = price_to_beat(tx, &case.resource, case.day)?;
    let findings = case.prices.iter().filter_map(|(hour, price)| {
        let refusal = eligibility::check_threshold(price.wafp, to_beat).err()?;
        Some(Finding { code: refusal.code(), hour: Some(*hour), message: refusal.to_string() })
    });
    Ok(findings.collect())
}
