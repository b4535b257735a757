//! Naming a claim.

use std::{fmt, str::FromStr};

use crate::{
    rules::exceptional::case::CaseId,
    values::{BadValue, schema, serde_as_text},
};

/// The number of the claim to act on and, if the actor read it first, the version they saw.
#[derive(Debug, Clone, Copy)]
pub struct Target {
    pub number: i64,
    pub version: Option<i64>,
}

impl From<i64> for Target {
    fn from(number: i64) -> Self {
        Self { number, version: None }
    }
}

impl From<CaseId> for Target {
    fn from(id: CaseId) -> Self {
        id.0.into()
    }
}

/// "12", or with a version "12:3".
impl FromStr for Target {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        let Some((id, version)) = text.split_once(':') else { return text.parse::<CaseId>().map(Self::from) };
        Ok(Self {
            number: id.parse::<CaseId>()?.0,
            version: Some(version.parse().map_err(|_| BadValue::quoting(version, "is not a version"))?),
        })
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.number, self.version.map(|version| format!(":{version}")).unwrap_or_default())
    }
}

serde_as_text!(Target);

schema::schema!(
    Target,
    schema::matching("^[0-9]+(:[0-9]+)?$"),
    "A case's id, or `id:version` to act only at that version."
);
