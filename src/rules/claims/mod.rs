//! A claim is anything that a QSE puts before a validator.
//!
//! Each has a [`Docket`] of the facts that all kinds share. A kind implements [`Claim`] to say what it is about,
//! when it is due and what it lacks. Its state, debts and reminders follow from that.

mod claim;
pub mod deadlines;
pub mod dispatch;
mod docket;
mod evidence;
mod reference;
pub mod reminders;
mod state;

pub use self::{claim::*, docket::*, evidence::*, reference::ClaimRef, state::*};
use crate::{
    rules::accounts::access::Permission,
    values::{coded_enum, id},
};

id!(ClaimId, DocumentId, RequestId);

coded_enum! {
    ClaimKind {
        Case = "case", "Case";
        Filing = "filing", "Filing";
        Dispute = "dispute", "Dispute";
        RmrFiling = "rmr-filing", "RMR filing";
    }
}

impl ClaimKind {
    /// Where its pages and routes are.
    pub fn path(self) -> &'static str {
        match self {
            Self::Case => "/cases",
            Self::Filing => "/filings",
            Self::Dispute => "/disputes",
            Self::RmrFiling => "/rmr-filings",
        }
    }

    /// What the `permission` is called for this kind.
    pub fn needs(self, permission: Permission) -> Permission {
        match (self, permission) {
            (Self::Filing, Permission::Read) => Permission::ReadFilings,
            (Self::Filing, Permission::Submit) => Permission::FileCosts,
            (Self::Filing, Permission::Attest) => Permission::AttestCosts,
            _ => permission,
        }
    }

    pub fn path_of(self, number: i64) -> String {
        format!("{}/{number}", self.path())
    }
}
