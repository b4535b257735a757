//! What mail is about, and how it is worded.

pub mod digest;
mod figures;
mod headline;

pub use self::figures::{quoted, without_figures};
use crate::{
    rules::claims::State,
    values::{Labelled, coded_enum},
};

coded_enum! {
    /// The headings of a digest, most urgent first.
    Topic {
        Suspension = "suspension", "Price no longer counts";
        Miss = "miss", "Deadline missed";
        Refusal = "refusal", "Prices refused";
        Lapse = "lapse", "Lapsed";
        Request = "request", "Request for information";
        Reminder = "reminder", "Deadline reminder";
        Ready = "ready", "Ready to attest";
        Rejection = "rejection", "Rejected";
        Denial = "denial", "Denied";
        Return = "return", "Returned";
        GrantWithExceptions = "grant-with-exceptions", "Granted with exceptions";
        PartApproval = "part-approval", "Partly approved";
        Approval = "approval", "Approved";
        Grant = "grant", "Granted";
        FuelPrices = "fuel-prices", "Fuel prices need attention";
        Representation = "representation", "Change of representation";
        Undercut = "undercut", "Approved price now below the threshold";
        Costs = "costs", "Verifiable costs";
        CapacityFactors = "capacity-factors", "Capacity factors";
        Commitment = "commitment", "Commitment";
        Recovery = "recovery", "Fuel costs that you can recover";
        Rmr = "rmr", "Reliability Must-Run";
        Contract = "contract", "Supply contract";
        Mitigation = "mitigation", "Mitigated hours";
        Statement = "statement", "Settlement Statement";
        Decision = "decision", "Decision";
        Reopening = "reopening", "Reopened";
        Extension = "extension", "Deadline extended";
        Reinstatement = "reinstatement", "Price counts again";
        Answer = "answer", "Request answered";
        Response = "response", "The QSE's response";
        Assignment = "assignment", "Assigned to you";
        Monitor = "monitor", "Exceptional Fuel Cost submitted";
        Withdrawal = "withdrawal", "Prices withdrawn";
        Filed = "filed", "Filed";
        Receipt = "receipt", "Submission receipt";
    }
}

impl Topic {
    /// For a claim that a decision has left in this state.
    pub fn of_outcome(state: State) -> Self {
        match state {
            State::Approved => Self::Approval,
            State::PartlyApproved => Self::PartApproval,
            State::Rejected => Self::Rejection,
            State::Returned => Self::Return,
            _ => Self::Decision,
        }
    }

    /// Nothing is submitted or filed through a QSE's own installation.
    fn heading(self, in_house: bool) -> &'static str {
        match self {
            Self::Receipt if in_house => "Prices recorded",
            Self::Refusal if in_house => "Prices not recorded",
            Self::Filed if in_house => "Recorded",
            _ => self.label(),
        }
    }
}

coded_enum! {
    /// Mail goes out in this order.
    Class {
        Account = "account", "Resets, invitations and changes to an account";
        Digest = "digest", "News of claims and duties";
        List = "list", "Market Notices, and requests to join their list";
    }
}
