//! Errors as RFC 9457 problem documents.

use actix_web::{
    HttpResponse, HttpResponseBuilder, ResponseError,
    http::{StatusCode, header},
};
use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    platform::error::{Error, Fault},
    serve::http::status_of,
};

pub const MEDIA_TYPE: &str = "application/problem+json";

#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct Problem(#[from] Error);

/// Why a request was refused, after RFC 9457.
#[derive(Serialize, ToSchema)]
#[schema(as = Problem)]
pub struct Document {
    r#type: &'static str,
    title: &'static str,
    status: u16,
    /// Stable, for programs.
    code: &'static str,
    /// For people. Its wording may change.
    detail: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    errors: Vec<Fault>,
}

impl Document {
    fn new(status: StatusCode, code: &'static str, detail: String) -> Self {
        let title = status.canonical_reason().unwrap_or_default();
        Self { r#type: "about:blank", title, status: status.as_u16(), code, detail, errors: Vec::new() }
    }

    fn send(self, reply: &mut HttpResponseBuilder) -> HttpResponse {
        reply.content_type(MEDIA_TYPE).json(self)
    }
}

pub fn wrong_method(allowed: &str) -> HttpResponse {
    let status = StatusCode::METHOD_NOT_ALLOWED;
    Document::new(status, "method_not_allowed", format!("This route takes: {allowed}."))
        .send(HttpResponse::build(status).insert_header((header::ALLOW, allowed)))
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
        let errors = if let Error::Invalid(faults) = error { faults.clone() } else { Vec::new() };
        Document { errors, ..Document::new(status, error.code(), error.to_string()) }.send(&mut reply)
    }
}
