//! Naming a claim of any kind.

use std::{fmt, str::FromStr};

use super::{ClaimKind, Docket};
use crate::values::{BadValue, Labelled, schema, serde_as_text};

/// Written `case:12`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClaimRef {
    pub kind: ClaimKind,
    pub number: i64,
}

impl ClaimRef {
    /// "Case 12"
    pub fn name(self) -> String {
        format!("{} {}", self.kind.label(), self.number)
    }

    pub fn path(self) -> String {
        self.kind.path_of(self.number)
    }
}

impl From<&Docket> for ClaimRef {
    fn from(claim: &Docket) -> Self {
        Self { kind: claim.kind, number: claim.number }
    }
}

impl FromStr for ClaimRef {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        let bad = || BadValue::quoting(text, "is not a claim: write its kind and number, as in case:12");
        let (kind, number) = text.split_once(':').ok_or_else(bad)?;
        Ok(Self { kind: kind.parse()?, number: number.parse().map_err(|_| bad())? })
    }
}

impl fmt::Display for ClaimRef {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.kind, self.number)
    }
}

serde_as_text!(ClaimRef);
schema::schema!(
    ClaimRef,
    schema::matching("^(case|filing|dispute|rmr-filing):-?[0-9]+$"),
    "A claim's kind and id: `dispute:3`."
);
