//! Errors as RFC 9457 problem documents.

use actix_web::{HttpResponse, ResponseError, http::StatusCode, http::header};
use serde::Serialize;

use crate::{
    error::{Error, Fault},
    http::status_of,
};

#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct Problem(#[from] Error);

#[derive(Serialize)]
struct Document<'a> {
    r#type: &'static str,
    title: &'static str,
    status: u16,
    code: &'static str,
    detail: String,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    errors: &'a [Fault],
}

impl ResponseError for Problem {
    fn status_code(&self) -> StatusCode {
        status_of(&self.0)
    }

    fn error_response(&self) -> HttpResponse {
        let (Self(error), status) = (self, self.status_code());
        error.log();
        let mut reply = HttpResponse::build(status);
        match error {
            Error::Unauthenticated => reply.insert_header((header::WWW_AUTHENTICATE, "Bearer")),
            Error::Unavailable(_) => reply.insert_header((header::RETRY_AFTER, "5")),
            _ => &mut reply,
        };
        reply.content_type("application/problem+json").json(Document {
            r#type: "about:blank",
            title: status.canonical_reason().unwrap_or_default(),
            status: status.as_u16(),
            code: error.code(),
            detail: error.to_string(),
            errors: if let Error::Invalid(faults) = error { faults } else { &[] },
        })
    }
}
