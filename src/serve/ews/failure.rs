//! Why a whole message was not carried out, under the headings that ERCOT's clients look for.

use crate::{platform::error::Error, values::BadValue};

/// How the text of an `Error` begins.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Heading {
    #[error("INVALID REQUEST")]
    InvalidRequest,
    #[error("NOT AUTHORIZED")]
    NotAuthorized,
    #[error("BAD PAYLOAD")]
    BadPayload,
    #[error("BAD BIDSET")]
    BadBidSet,
    #[error("UNKNOWN ID")]
    UnknownId,
    #[error("MORE RESULTS")]
    MoreResults,
    #[error("SERVER ERROR")]
    ServerError,
}

impl Heading {
    pub fn because(self, BadValue(reason): BadValue) -> Failure {
        Failure { heading: self, reason }
    }
}

#[derive(Debug, thiserror::Error)]
#[error("{heading}: {reason}")]
pub struct Failure {
    pub heading: Heading,
    pub reason: String,
}

impl From<BadValue> for Failure {
    fn from(bad: BadValue) -> Self {
        Heading::InvalidRequest.because(bad)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        error.log();
        let (heading, reason) = match error {
            Error::Unauthenticated => {
                (Heading::NotAuthorized, "Send a valid API token, or present a registered client certificate.".into())
            }
            Error::Forbidden(reason) => (Heading::NotAuthorized, reason),
            Error::Unavailable(_) | Error::Internal(_) => (Heading::ServerError, error.to_string()),
            _ => (Heading::InvalidRequest, error.to_string()),
        };
        Self { heading, reason }
    }
}
