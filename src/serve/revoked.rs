//! Turning away a connection whose certificate its authority has revoked.
//!
//! It is asked of each request. A check in the handshake would miss a connection kept alive, and a session resumed.

use actix_web::{
    HttpRequest, ResponseError,
    body::{EitherBody, MessageBody},
    dev::{ServiceRequest, ServiceResponse},
    http::ConnectionType,
    middleware::Next,
    web::{self, Data},
};
use anyhow::Context;

use crate::{
    platform::{
        error::{Error, Result},
        tls::{ClientChain, Revocations},
    },
    serve::{api::frame::problem::Problem, ews},
    workflow::action::App,
};

pub async fn turn_away(
    app: Data<App>,
    revocations: Data<Option<Revocations>>,
    request: ServiceRequest,
    next: Next<impl MessageBody>,
) -> actix_web::Result<ServiceResponse<EitherBody<impl MessageBody>>> {
    let Err(refusal) = check(request.request(), &app, revocations).await else {
        return Ok(next.call(request).await?.map_into_left_body());
    };
    let mut reply = if ews::serves(request.path()) {
        ews::respond(request.request(), Err(refusal)).await?
    } else {
        Problem::from(refusal).error_response()
    };
    // The client may have another certificate by its next handshake.
    reply.head_mut().set_connection_type(ConnectionType::Close);
    Ok(request.into_response(reply).map_into_right_body())
}

async fn check(http: &HttpRequest, app: &App, revocations: Data<Option<Revocations>>) -> Result<()> {
    let Some(ClientChain(chain)) = http.conn_data().filter(|_| revocations.is_some()).cloned() else { return Ok(()) };
    let now = app.clock.now()?;
    let is_revoked = move || revocations.iter().any(|lists| chain.iter().any(|der| lists.revokes(der, now)));
    if web::block(is_revoked).await.context("a worker thread was lost")? {
        tracing::warn!("refused a client certificate that its authority has revoked");
        return Err(Error::Unauthenticated);
    }
    Ok(())
}
