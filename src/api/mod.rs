//! The JSON API. A handler parses, calls one workflow function, and presents what it returns.
//!
//! Each topic lists its [`Endpoint`]s above their handlers. That list both mounts the routes and
//! makes the OpenAPI document, so a route cannot exist without its description.

mod accounts;
mod bulk;
mod call;
mod caps;
mod case_view;
mod cases;
mod endpoint;
mod evidence;
mod filings;
mod inputs;
mod monitoring;
mod notices;
mod openapi;
mod operations;
mod parameters;
mod problem;
mod reference;
mod rulebook;
mod shape;
mod submissions;
mod tables;
mod validation;

use actix_web::web::{self, ServiceConfig};
use itertools::Itertools;

use self::{
    call::{Call, Public, Reply},
    endpoint::{Endpoint, PREFIX},
    problem::Problem,
};
pub use self::{caps::caps_reply, openapi::DOCUMENT};
use crate::error::Error;

fn topics() -> [(&'static str, Vec<Endpoint>); 15] {
    [
        ("Submissions", submissions::endpoints()),
        ("Cases", cases::endpoints()),
        ("Evidence", evidence::endpoints()),
        ("Validation", validation::endpoints()),
        ("Many cases at once", bulk::endpoints()),
        ("Caps", caps::endpoints()),
        ("Market Notices", notices::endpoints()),
        ("Reference data", reference::endpoints()),
        ("Cost filings", filings::endpoints()),
        ("Other inputs", inputs::endpoints()),
        ("Rules", rulebook::endpoints()),
        ("Imports and exports", tables::endpoints()),
        ("Accounts", accounts::endpoints()),
        ("Operations", operations::endpoints()),
        ("Monitoring", monitoring::endpoints()),
    ]
}

pub fn routes(config: &mut ServiceConfig) {
    let endpoints = topics().into_iter().flat_map(|(_, endpoints)| endpoints);
    let by_path = endpoints.sorted_by_key(|it| it.path.clone()).chunk_by(|it| it.path.clone());
    for (path, endpoints) in &by_path {
        let (methods, routes): (Vec<_>, Vec<_>) = endpoints.map(|it| (it.method, it.route)).unzip();
        let allowed = methods.iter().join(", ");
        let wrong_method = web::to(move || std::future::ready(problem::wrong_method(&allowed)));
        config.service(routes.into_iter().fold(web::resource(path), |it, route| it.route(route)).route(wrong_method));
    }
    let unknown = web::to(async || -> Reply { Err(Error::NotFound("route").into()) });
    config.service(web::scope(PREFIX).default_service(unknown));
}
