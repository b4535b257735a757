//! The JSON API. A handler parses, calls one workflow function, and presents what it returns.
//!
//! Each topic lists its [`Endpoint`]s above their handlers. That list both mounts the routes and
//! makes the OpenAPI document, so a route cannot exist without its description.

mod accounts;
mod caps;
pub mod claims;
pub mod cost_caps;
pub mod costs;
pub mod disputes;
pub mod exceptional;
pub mod frame;
pub mod market;
mod notices;
pub mod offers;
mod openapi;
mod operations;
mod queue;
pub mod rmr;
pub mod ruc;
mod rulebook;
pub mod statements;
mod tables;
mod trades;

use actix_web::web::{self, ServiceConfig};
use itertools::Itertools;

pub use self::{caps::caps_reply, exceptional::counter::Counter, openapi::DOCUMENT};
use self::{
    costs::filings,
    exceptional::{bulk, cases, evidence, submissions, validation},
    frame::{
        call::Reply,
        endpoint::{Endpoint, PREFIX},
        problem,
    },
    market::{designations, held_prices, registry, representation},
    operations::monitoring,
};
use crate::{
    platform::error::Error,
    rules::{costs::filed::CostFiling, exceptional::case::Case},
};

fn topics() -> Vec<(&'static str, Vec<Endpoint>)> {
    vec![
        ("Submissions", submissions::endpoints()),
        ("Queue", queue::endpoints()),
        ("Cases", [cases::endpoints(), claims::endpoints::<Case>()].into_iter().concat()),
        ("Evidence", evidence::endpoints()),
        ("Validation", validation::endpoints()),
        ("Many claims at once", bulk::endpoints()),
        ("Trades and invoices", trades::endpoints()),
        ("Caps", caps::endpoints()),
        ("Cost caps", cost_caps::endpoints()),
        ("Offers", offers::endpoints()),
        ("Reliability Unit Commitment", ruc::endpoints()),
        ("Market Notices", notices::endpoints()),
        ("Reference data", registry::endpoints()),
        ("Representation", representation::endpoints()),
        (
            "Cost filings",
            [filings::endpoints(), costs::filers::endpoints(), claims::endpoints::<CostFiling>()].into_iter().concat(),
        ),
        ("Mitigated hours", exceptional::mitigation::endpoints()),
        ("Supply contracts", exceptional::contracts::endpoints()),
        ("Disputes", disputes::endpoints()),
        ("Statements", statements::endpoints()),
        ("Reliability Must-Run", rmr::endpoints()),
        ("Other inputs", designations::endpoints()),
        ("Rules", rulebook::endpoints()),
        ("Imports and exports", [tables::endpoints(), held_prices::endpoints()].into_iter().concat()),
        ("Accounts", accounts::endpoints()),
        ("Operations", operations::endpoints()),
        ("Monitoring", monitoring::endpoints()),
    ]
}

pub fn routes(config: &mut ServiceConfig) {
    let endpoints = topics().into_iter().flat_map(|(_, endpoints)| endpoints);
    // Routes are tried in order, and one with a gap costs a regular expression, which a submission should not pay for.
    let by_path = endpoints.sorted_by_key(|it| (it.path.contains('{'), it.path.clone())).chunk_by(|it| it.path.clone());
    for (path, endpoints) in &by_path {
        let (methods, routes): (Vec<_>, Vec<_>) = endpoints.map(|it| (it.method, it.route)).unzip();
        let allowed = methods.iter().join(", ");
        let wrong_method = web::to(move || std::future::ready(problem::wrong_method(&allowed)));
        config.service(routes.into_iter().fold(web::resource(path), |it, route| it.route(route)).route(wrong_method));
    }
    let unknown = web::to(async || -> Reply { Err(Error::NotFound("route").into()) });
    config.service(web::scope(PREFIX).default_service(unknown));
}
