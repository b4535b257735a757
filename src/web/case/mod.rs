//! The pages of a case.

pub mod attestation;
pub mod decision;
pub mod desk;
pub mod evidence;
pub mod list;
pub mod selection;
pub mod show;
pub mod validation;

use super::Done;
use crate::rules::case::CaseId;

fn back_to(case: CaseId, message: impl Into<String>) -> Done {
    Done::new(format!("/cases/{case}"), message)
}
