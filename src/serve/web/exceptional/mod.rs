//! The pages of Exceptional Fuel Cost.

pub mod attestation;
pub mod bid_set;
pub mod contracts;
pub mod dashboard;
pub mod decision;
pub mod desk;
pub mod evidence;
pub mod ledger;
pub mod mitigation;
pub mod receipts;
pub mod selection;
pub mod show;
pub mod submit;
pub mod to_send;
pub mod validation;
mod verdicts;
pub mod withdrawal;

use super::frame::Done;
use crate::rules::exceptional::case::CaseId;

fn back_to(case: CaseId, message: impl Into<String>) -> Done {
    Done::new(format!("/cases/{case}"), message)
}
