//! The SOAP service that QSEs' trading systems already speak: ERCOT's External Web Services, for
//! Exceptional Fuel Cost and Three-Part Supply Offers. `docs/soap.md` is its manual.
//!
//! [`message`], [`bid_set`] and [`selection`] read a request, [`exchange`] checks it and calls the workflow,
//! and [`reply`] writes the answer.

mod algorithms;
mod answer;
mod bid_set;
mod bids;
mod exchange;
mod failure;
mod message;
mod mrid;
mod notifications;
mod offer;
mod offers;
mod reply;
mod selection;
mod signature;
mod signer;
mod source;
mod values;
mod xml;

use actix_web::{
    FromRequest, HttpRequest, HttpResponse,
    error::ErrorInternalServerError,
    http::{StatusCode, header},
    web::{self, Data, Payload, ServiceConfig},
};

use self::exchange::Exchange;
pub use self::{
    answer::write_file, bid_set::read_file, offers::take_from_file, signer::Signer, xml::MOST_PAYLOAD_BYTES,
};
use crate::{
    platform::{
        error::{Error, Result},
        tls::Revocations,
    },
    rules::accounts::access::Actor,
    serve::http::{Request, status_of},
    workflow::action::App,
};

const PATHS: [&str; 4] = ["/NodalAPI/EWS/", "/NodalAPI/EWS", "/2007-08/Nodal/eEDS/EWS/", "/2007-08/Nodal/eEDS/EWS"];

/// Room for the largest payload, and its envelope.
const MOST_REQUEST_MB: usize = 4;

pub fn routes(config: &mut ServiceConfig) {
    config.service(web::resource(PATHS).post(serve));
}

pub fn serves(path: &str) -> bool {
    PATHS.contains(&path)
}

async fn serve(http: HttpRequest, payload: Payload) -> actix_web::Result<HttpResponse> {
    respond(&http, answer(&http, payload).await).await
}

/// Puts a message in its envelope, or makes a fault of an error.
pub async fn respond(http: &HttpRequest, message: Result<String>) -> actix_web::Result<HttpResponse> {
    let (app, signer) = <(Data<App>, Data<Option<Signer>>)>::extract(http).await?;
    let (status, body) = match message {
        Ok(message) => (StatusCode::OK, message),
        Err(error) => (status_of(&error), reply::fault(error.into(), app.clock.now().ok())),
    };
    // Faults are signed too: a client that checks signatures reads nothing without one.
    let seal = move || match signer.get_ref() {
        Some(signer) => signer.envelope(&body),
        None => Ok(reply::envelope(None, &body)),
    };
    let envelope = web::block(seal).await?.inspect_err(Error::log).map_err(ErrorInternalServerError)?;
    let mut response = HttpResponse::build(status);
    if status == StatusCode::UNAUTHORIZED {
        response.insert_header((header::WWW_AUTHENTICATE, "Bearer"));
    }
    Ok(response.content_type("text/xml; charset=utf-8").body(envelope))
}

/// The `ResponseMessage`. An error means that there was no message to answer.
async fn answer(http: &HttpRequest, payload: Payload) -> Result<String> {
    let mut request = Request::new(http, &mut payload.into_inner())?;
    // First, so that a stranger's XML is never parsed.
    request.authenticate().await?;
    // Any answer in ERCOT's words could pass for ERCOT's, and a trading system would take its bid for made.
    if request.app.is_in_house() {
        return Err(Error::Forbidden(
            "This is a QSE's own Fuelcase and not ERCOT, so it takes no SOAP message. Send this one to ERCOT.".into(),
        ));
    }
    let body = request.body(MOST_REQUEST_MB).await?;
    let (received, certificate, is_read_only) = (request.received()?, request.certificate(), request.is_read_only);
    let _turn = request.gates.message(body.len()).await?;
    let revocations = http.app_data::<Data<Option<Revocations>>>().cloned();
    let exchange = move |app: &App, actor: &Actor| {
        let revocations = revocations.as_ref().and_then(|it| it.get_ref().as_ref());
        Exchange { app, actor, is_read_only, received, certificate, revocations }.answer(&body)
    };
    request.block(exchange).await
}
