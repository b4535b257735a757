//! How ERCOT resolves a dispute and how it ends, Protocol 9.14.4.

use std::collections::BTreeMap;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    rules::settlement::charge::round_together,
    values::{Cost, Day, Instant, Prose, coded_enum},
};

coded_enum! {
    DisputeStatus {
        NotStarted = "not_started", "Not started";
        Open = "open", "Open";
        Closed = "closed", "Closed";
        Rejected = "rejected", "Rejected";
        Withdrawn = "withdrawn", "Withdrawn";
        Adr = "adr", "In ADR";
    }
}

coded_enum! {
    Resolution {
        Granted = "granted", "Granted";
        GrantedWithExceptions = "granted_with_exceptions", "Granted with exceptions";
        Denied = "denied", "Denied";
    }
}

/// Who took a step, when and why.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Remark {
    pub by: String,
    pub at: Instant,
    pub reason: Option<Prose>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Resolved {
    pub resolution: Resolution,
    /// Zero for a denial.
    pub amount: Cost,
    /// What each Operating Day's guarantee gains.
    #[schema(value_type = BTreeMap<String, Decimal>)]
    pub shares: BTreeMap<Day, Decimal>,
    pub remark: Remark,
    /// From then its shares replace those of any earlier resolution. Null if that never comes.
    pub effective_at: Option<Instant>,
    /// The last instant at which the QSE may reject its exceptions.
    pub exceptions_due: Option<Instant>,
    /// The last instant at which the QSE may begin ADR over it.
    pub adr_due: Instant,
    /// When the QSE rejected its exceptions, or ERCOT reopened the dispute.
    pub set_aside: Option<Remark>,
}

impl Resolved {
    /// When the dispute closes, unless the QSE responds.
    pub fn response_due(&self) -> Option<Instant> {
        self.exceptions_due.or((self.resolution == Resolution::Denied).then_some(self.adr_due))
    }

    /// Keeps it from taking effect, if it has not yet.
    pub fn suspend(&mut self, now: Instant) {
        self.effective_at = self.effective_at.filter(|&at| at <= now);
    }
}

coded_enum! {
    /// How a dispute came to take no further action.
    DisputeEnd {
        Granted = "granted", "Closed on its grant";
        Accepted = "accepted", "The QSE accepted the exceptions";
        DeemedAccepted = "deemed_accepted", "The exceptions were not rejected in time, and count as accepted";
        Expired = "expired", "Closed, as no ADR was begun in time";
        Rejected = "rejected", "Rejected by ERCOT";
        Withdrawn = "withdrawn", "Withdrawn by the QSE";
        Adr = "adr", "The QSE began alternative dispute resolution";
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Ended {
    pub how: DisputeEnd,
    pub remark: Remark,
}

/// Divides a grant among days in proportion to their ceilings. The shares add up to it.
pub fn share_out(amount: Cost, ceilings: &BTreeMap<Day, Decimal>) -> BTreeMap<Day, Decimal> {
    let whole: Decimal = ceilings.values().sum();
    let exact = ceilings.values().map(|ceiling| ceiling.checked_div(whole).unwrap_or_default() * amount.get());
    ceilings.keys().copied().zip(round_together(exact)).collect()
}
