//! The pages of Reliability Must-Run.

mod agreement;
mod filing;
mod list;
mod records;
mod unit;
mod working;
mod year;

use actix_web::web::ServiceConfig;

pub use self::working::Working;
use super::{
    claims,
    frame::{action, confirmed, page},
};
use crate::{
    rules::rmr::RmrFiling,
    values::{Month, ResourceName},
};

pub fn routes(config: &mut ServiceConfig) {
    config
        .route("/rmr", page(list::units))
        .route("/rmr-forecasts", page(list::forecasts))
        .route("/rmr/agreement", page(agreement::form))
        .route("/rmr/agreement", action(agreement::save, agreement::form))
        .route("/rmr/agreement/remove", action(agreement::remove, agreement::form))
        .route("/resources/{name}/rmr/{month}", page(unit::show))
        .route("/resources/{name}/rmr/{month}/test", action(records::test, unit::show))
        .route("/resources/{name}/rmr/{month}/om", action(records::revise_om, unit::show))
        .route("/resources/{name}/rmr/{month}/availability", action(records::availability, unit::show))
        .route("/resources/{name}/rmr/{month}/misconduct", action(records::misconduct, unit::show))
        .route("/resources/{name}/rmr/{month}/fuel", action(records::approve_fuel, unit::show))
        .route("/resources/{name}/rmr/{month}/proposal", action(records::propose_price, unit::show))
        .route("/resources/{name}/rmr/{month}/price", action(records::approve_price, unit::show))
        .route("/resources/{name}/rmr/{month}/balancing", action(records::balancing, unit::show))
        .route("/resources/{name}/rmr/{month}/forecast", action(records::forecast, unit::show))
        .route("/resources/{name}/rmr/{month}/remove", action(records::remove, unit::show))
        .route("/rmr-filings/{id}/costs", action(filing::file, filing::show))
        .route("/rmr-filings/{id}/attest", confirmed(filing::attest, filing::show))
        .route("/rmr-filings/{id}/approve", action(filing::approve, filing::show))
        .route("/rmr-filings/{id}/reopen", action(filing::reopen, filing::show))
        .route("/rmr-filings/{id}/deviation", action(filing::ask, filing::show))
        .route("/rmr-filings/{id}/deviation/answer", action(filing::answer, filing::show));
    claims::routes::<RmrFiling>(config, filing::show);
}

fn month_page(name: &ResourceName, month: Month) -> String {
    format!("/resources/{name}/rmr/{month}")
}
