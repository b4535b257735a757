//! A Resource Entity that files a Resource's costs in its QSE's place, Protocol 5.6.1(1).

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    rules::accounts::access::UserId,
    values::{Email, Instant, Line, QseCode},
};

/// Each affidavit keeps its own copy, so rewording this changes no record.
pub const AFFIDAVIT: &str = "I am duly authorized to swear this for my company. Under Nodal Protocol Section 5.6.1(1), \
    the QSE and the Resource Entity agree that the Resource Entity is responsible for filing this Resource's verifiable costs.";

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Arrangement {
    /// It holds only while this QSE represents the Resource.
    pub qse: QseCode,
    pub entity: UserId,
    pub entity_account: Email,
    pub qse_affidavit: Affidavit,
    /// Until this is sworn, the QSE files.
    pub entity_affidavit: Option<Affidavit>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Affidavit {
    pub name: Line,
    pub title: Line,
    pub account: String,
    pub sworn_at: Instant,
    pub declaration: String,
}

impl Arrangement {
    pub fn is_sworn(&self) -> bool {
        self.entity_affidavit.is_some()
    }
}
