//! The kinds of finding, over every kind of claim.

use itertools::Itertools;

use crate::{
    rules::{disputes::findings::DisputeCode, exceptional::findings::Code},
    values::Labelled,
};

/// A kind of finding, however many hours, days or lines have it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Found {
    pub code: &'static str,
    pub label: &'static str,
}

const OF_RMR: [Found; 3] = [
    Found { code: "incomplete", label: "Incomplete" },
    Found { code: "not_approved_beforehand", label: "Cost not approved beforehand" },
    Found { code: "late_for_final", label: "Late for the Final" },
];

impl Found {
    /// A code that cases and disputes share comes once.
    pub fn all() -> impl Iterator<Item = Self> {
        let (of_cases, of_disputes) = (Code::ALL.iter().copied(), DisputeCode::ALL.iter().copied());
        of_cases.map(Self::from).chain(of_disputes.map(Self::from)).chain(OF_RMR).unique_by(|it| it.code)
    }

    pub fn of_rmr(code: &'static str) -> Self {
        OF_RMR.into_iter().find(|it| it.code == code).unwrap_or(Self { code, label: code })
    }
}

impl From<Code> for Found {
    fn from(code: Code) -> Self {
        Self { code: code.code(), label: code.label() }
    }
}

impl From<DisputeCode> for Found {
    fn from(code: DisputeCode) -> Self {
        Self { code: code.code(), label: code.label() }
    }
}
