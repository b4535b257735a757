//! The number that ERCOT knows a company by.

use std::{fmt, str::FromStr};

use crate::values::{BadValue, serde_as_text};

/// A company's DUNS number: nine digits, or thirteen with a suffix.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Duns(String);

impl FromStr for Duns {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        let fits = matches!(text.len(), 9 | 13) && text.bytes().all(|byte| byte.is_ascii_digit());
        fits.then(|| Self(text.to_owned()))
            .ok_or_else(|| BadValue::quoting(text, "is not a DUNS number of 9 or 13 digits"))
    }
}

impl fmt::Display for Duns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

serde_as_text!(Duns);
