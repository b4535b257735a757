//! What can go wrong with an action, sorted by who can mend it.

use std::fmt::{self, Display};

use diesel::result::{DatabaseErrorKind, Error as DieselError};
use itertools::Itertools;
use serde::Serialize;
use utoipa::ToSchema;

use crate::values::BadValue;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// One thing wrong with the input, and where: a field's name, or a file's row and column.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, ToSchema)]
pub struct Fault {
    pub place: String,
    pub message: String,
}

impl Fault {
    pub fn new(place: impl Display, message: impl Display) -> Self {
        Self { place: place.to_string(), message: message.to_string() }
    }

    pub fn when(is_wrong: bool, place: impl Display, message: impl Display) -> Option<Self> {
        is_wrong.then(|| Self::new(place, message))
    }

    /// Refuses with every fault that was found, if any was.
    pub fn refuse(found: impl IntoIterator<Item = Option<Self>>) -> Result<()> {
        let faults = found.into_iter().flatten().collect_vec();
        if faults.is_empty() { Ok(()) } else { Err(Error::Invalid(faults)) }
    }
}

impl Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.place.as_str() {
            "" => self.message.fmt(f),
            place => write!(f, "{place}: {}", self.message),
        }
    }
}

/// Every variant's text is fit for the user. The last two keep their cause for the log.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{0}")]
    Malformed(String),
    #[error("{}", .0.iter().format("\n"))]
    Invalid(Vec<Fault>),
    #[error("Sign in, or send a valid API token.")]
    Unauthenticated,
    #[error("{0}")]
    Forbidden(String),
    /// Also the answer for another QSE's things.
    #[error("There is no such {0}.")]
    NotFound(&'static str),
    /// The state or a deadline forbids the action.
    #[error("{message}")]
    Conflict { code: &'static str, message: String },
    #[error("{0}")]
    TooLarge(String),
    #[error("There have been too many attempts. Wait 15 minutes, then try again.")]
    Throttled,
    #[error("Fuelcase has too many large requests in hand to take this one. Try again shortly.")]
    Busy,
    #[error("Fuelcase cannot use its storage just now. Try again shortly.")]
    Unavailable(#[source] anyhow::Error),
    #[error("Something went wrong inside Fuelcase, and the action was not carried out.")]
    Internal(#[from] anyhow::Error),
}

impl Error {
    pub fn invalid(place: impl Display, message: impl Display) -> Self {
        Self::Invalid(vec![Fault::new(place, message)])
    }

    pub fn conflict(code: &'static str, message: impl Display) -> Self {
        Self::Conflict { code, message: message.to_string() }
    }

    /// With the faults of one place laid at another, as where a form's field has a name of its own.
    pub fn moved(mut self, from: &str, to: &str) -> Self {
        if let Self::Invalid(faults) = &mut self {
            faults.iter_mut().filter(|it| it.place == from).for_each(|it| to.clone_into(&mut it.place));
        }
        self
    }

    /// With each message led by `title`, for a cell that has no label.
    pub fn titled(mut self, title: impl Display) -> Self {
        if let Self::Invalid(faults) = &mut self {
            faults.iter_mut().for_each(|it| it.message = format!("{title}: {}", it.message));
        }
        self
    }

    /// Stable, for programs.
    pub fn code(&self) -> &'static str {
        match self {
            Self::Malformed(_) => "malformed_request",
            Self::Invalid(_) => "invalid_input",
            Self::Unauthenticated => "unauthenticated",
            Self::Forbidden(_) => "forbidden",
            Self::NotFound(_) => "not_found",
            Self::Conflict { code, .. } => code,
            Self::TooLarge(_) => "too_large",
            Self::Throttled => "throttled",
            Self::Busy | Self::Unavailable(_) => "unavailable",
            Self::Internal(_) => "internal_error",
        }
    }

    /// Logs the errors that are ours to mend.
    pub fn log(&self) {
        if let Self::Unavailable(cause) | Self::Internal(cause) = self {
            tracing::error!(code = self.code(), "{cause:#}");
        }
    }
}

/// Says where a bad value came from.
pub trait At<T> {
    fn at(self, place: impl Display) -> Result<T>;
}

impl<T> At<T> for Result<T, BadValue> {
    fn at(self, place: impl Display) -> Result<T> {
        self.map_err(|bad| Error::invalid(place, bad))
    }
}

impl From<DieselError> for Error {
    fn from(error: DieselError) -> Self {
        use DatabaseErrorKind::{ClosedConnection, ReadOnlyTransaction, UnableToSendCommand, Unknown};
        match error {
            // A full disk and a lock that times out both arrive as `Unknown`.
            DieselError::DatabaseError(ClosedConnection | ReadOnlyTransaction | UnableToSendCommand | Unknown, _) => {
                Self::Unavailable(error.into())
            }
            _ => Self::Internal(error.into()),
        }
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::Unavailable(error.into())
    }
}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        Self::Internal(error.into())
    }
}

impl From<askama::Error> for Error {
    fn from(error: askama::Error) -> Self {
        Self::Internal(error.into())
    }
}
