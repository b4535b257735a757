//! A filing of verifiable costs as a claim: before ERCOT, and after its review.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::filing::{Filing, FilingState, OmBasis};
use crate::{
    platform::error::Error,
    rules::{
        accounts::access::UserId,
        claims::{Brief, Claim, Docket, State, Statement, deadlines::Deadline, dispatch::Contents, docketed},
        rulebook::{Rulebook, standard_om::OmCosts},
    },
    values::{Day, Instant, Prose},
};

const DECLARATION: &str = "I am a duly authorized officer or agent of the QSE that files these costs. \
    I attest that the verifiable costs listed here, filed under Nodal Protocol Section 5.6.1, are accurate.";

#[derive(Debug, Clone)]
pub struct CostFiling {
    pub docket: Docket,
    pub record: FilingRecord,
    /// The Resource Entity's user who filed it, if one did.
    pub entity: Option<UserId>,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct FilingRecord {
    pub state: FilingState,
    pub filed_by: String,
    pub filed_at: Instant,
    pub filing: Filing,
    pub review: Option<Review>,
    /// In house: the deadline of the duty to file that it answers.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub send_by: Option<Instant>,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Review {
    pub reviewed_by: String,
    pub reviewed_at: Instant,
    pub reason: Prose,
    /// Both are set by an approval. The O&M is after any cap on a PPA.
    pub effective_on: Option<Day>,
    pub om: Option<OmCosts>,
}

docketed!(CostFiling, "filing");

impl Claim for CostFiling {
    fn subject(&self) -> String {
        format!("costs of {}", self.resource)
    }

    fn brief(&self) -> Brief {
        let figure = match &self.record.filing.om {
            OmBasis::Actual(om) => format!("O&M ${}/MWh", om.variable),
            OmBasis::Standard(_) => "Standard O&M".to_owned(),
        };
        Brief { scope: "Verifiable costs".to_owned(), figure, warning: None }
    }

    fn ending(&self) -> Option<State> {
        match self.record.state {
            FilingState::Filed => None,
            FilingState::Approved => Some(State::Approved),
            FilingState::Returned => Some(State::Returned),
        }
    }

    fn refusal(&self) -> Error {
        Error::conflict("filing_reviewed", "This filing has been reviewed.")
    }

    /// An officer may attest to a filing, but Protocol 5.6.1 does not ask for it.
    fn lacks(&self) -> Option<&'static str> {
        self.documents.is_empty().then_some("the documents")
    }

    fn initial_due(&self) -> Option<Instant> {
        self.record.send_by
    }

    fn deadline_label(&self, deadline: Deadline) -> &'static str {
        if deadline == Deadline::Initial { "deadline to file costs" } else { deadline.label() }
    }

    fn consequence(&self, deadline: Deadline) -> Option<String> {
        (deadline == Deadline::Initial).then(|| "ERCOT may revert the Resource to generic costs.".to_owned())
    }

    /// Its first day may lie ahead.
    fn earliest_package(&self) -> Option<Day> {
        None
    }

    fn is_made_by(&self, contents: &Contents) -> bool {
        !contents.documents.is_empty()
    }

    fn delegate(&self) -> Option<UserId> {
        self.entity
    }

    fn statement(&self, _: &Rulebook) -> Statement {
        let declaration =
            DECLARATION.replace("the QSE", if self.entity.is_some() { "the Resource Entity" } else { "the QSE" });
        Statement { declaration, prices: BTreeMap::new(), ledger_version: None }
    }
}
