//! An id for each request, on its reply and on every line logged for it.

use std::time::Instant;

use actix_web::{
    body::MessageBody,
    dev::{ServiceRequest, ServiceResponse},
    http::header::{HeaderName, HeaderValue},
    middleware::Next,
};
use tracing::Instrument;

use crate::platform::secret;

const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");

/// Logs the route's pattern and never the address, which may hold a password link or a search.
pub async fn log_request(
    request: ServiceRequest,
    next: Next<impl MessageBody>,
) -> actix_web::Result<ServiceResponse<impl MessageBody>> {
    let is_plain =
        |id: &&str| (1..=64).contains(&id.len()) && id.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
    let from_proxy = request.headers().get(REQUEST_ID).and_then(|id| id.to_str().ok()).filter(is_plain);
    let id = from_proxy.map_or_else(|| secret::random().unwrap_or_default().chars().take(16).collect(), str::to_owned);
    let route = request.match_pattern().unwrap_or_else(|| "unknown".to_owned());
    let span = tracing::error_span!("request", id, method = %request.method(), route);

    let began = Instant::now();
    let mut reply = next.call(request).instrument(span.clone()).await?;
    span.in_scope(|| {
        tracing::debug!(status = reply.status().as_u16(), milliseconds = began.elapsed().as_millis(), "answered")
    });
    reply.headers_mut().insert(REQUEST_ID, HeaderValue::try_from(id)?);
    Ok(reply)
}
