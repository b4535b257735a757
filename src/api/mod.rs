//! The JSON API. A handler parses, calls one workflow function, and presents what it returns.

mod accounts;
mod bulk;
mod call;
mod caps;
mod case_view;
mod cases;
mod evidence;
mod inputs;
mod notices;
mod operations;
mod problem;
mod reference;
mod submissions;
mod tables;
mod validation;

use actix_web::web::{self, ServiceConfig, delete, get, post, put};

pub use self::caps::caps_reply;
use self::{
    call::{Call, Public, Reply},
    problem::Problem,
};
use crate::error::Error;

pub fn routes(config: &mut ServiceConfig) {
    let api = web::scope("/api/v1")
        .route("/submissions", post().to(submissions::submit))
        .route("/submissions", get().to(submissions::list))
        .route("/submissions/{id}", get().to(submissions::show))
        .route("/cases", get().to(cases::list))
        .route("/cases/{id}", get().to(cases::show))
        .route("/cases/{id}/history", get().to(cases::history))
        .route("/cases/{id}/findings", get().to(evidence::findings))
        .route("/cases/{id}/ledger", get().to(evidence::ledger))
        .route("/cases/{id}/ledger", put().to(evidence::put_ledger))
        .route("/cases/{id}/ledger/versions", get().to(evidence::ledger_versions))
        .route("/cases/{id}/notes", get().to(evidence::notes))
        .route("/cases/{id}/notes", post().to(evidence::add_note))
        .route("/cases/{id}/dossier", get().to(cases::dossier))
        .route("/dossier", get().to(cases::dossier))
        .route("/bulk/documents", post().to(bulk::upload))
        .route("/bulk/attestations", post().to(bulk::attest))
        .route("/bulk/assignments", post().to(bulk::assign))
        .route("/bulk/requests", post().to(bulk::ask))
        .route("/bulk/extensions", post().to(bulk::extend))
        .route("/bulk/approvals", post().to(bulk::approve))
        .route("/lists/{list}", get().to(operations::export_list))
        .route("/resources/{name}/ledger/{day}", put().to(evidence::put_draft))
        .route("/cases/{id}/hours/{hour}", delete().to(cases::withdraw))
        .route("/cases/{id}/documents", post().to(cases::upload))
        .route("/cases/{id}/attestation", post().to(cases::attest))
        .route("/cases/{id}/requests/{request}/answer", post().to(cases::answer))
        .route("/cases/{id}/assignee", put().to(validation::assign))
        .route("/cases/{id}/requests", post().to(validation::ask))
        .route("/cases/{id}/extensions", post().to(validation::extend))
        .route("/cases/{id}/decision", post().to(validation::decide))
        .route("/cases/{id}/reopening", post().to(validation::reopen))
        .route("/cases/{id}/monitor-notice", post().to(validation::notify_monitor))
        .route("/documents/{id}", get().to(cases::download))
        .route("/cap-changes", get().to(caps::changes))
        .route("/moc/{day}", get().to(caps::of_fleet))
        .route("/qses", get().to(reference::qses))
        .route("/qses/{code}", put().to(reference::put_qse))
        .route("/resources", get().to(reference::resources))
        .route("/resources/{name}", get().to(reference::resource))
        .route("/resources/{name}", put().to(reference::put_resource))
        .route("/resources/{name}/moc/{day}", get().to(caps::of_resource))
        .route("/resources/{name}/verifiable-costs", get().to(reference::verifiable_costs))
        .route("/resources/{name}/verifiable-costs/{day}", put().to(reference::put_verifiable_costs))
        .route("/resources/{name}/cost-update-notices", post().to(inputs::send_update_notice))
        .route("/resources/{name}/filings", post().to(inputs::file))
        .route("/resources/{name}/kind", get().to(inputs::standing))
        .route("/resources/{name}/kind", put().to(inputs::put_kind))
        .route("/resources/{name}/capacity-contracts/{day}", put().to(inputs::put_capacity_contract))
        .route("/resources/{name}/rmr-caps/{day}", put().to(inputs::put_rmr_cap))
        .route("/resources/{name}/fuel-prices/{day}", put().to(inputs::put_fiprr))
        .route("/coal-prices/{day}", put().to(inputs::put_coal_price))
        .route("/filings", get().to(inputs::filings))
        .route("/filings/{id}", get().to(inputs::filing))
        .route("/filings/{id}/documents", post().to(inputs::add_documents))
        .route("/filings/{id}/approval", post().to(inputs::approve_filing))
        .route("/filings/{id}/return", post().to(inputs::return_filing))
        .route("/cost-duties", get().to(inputs::duties))
        .route("/capacity-factors/{month}", get().to(inputs::posted_factors))
        .route("/thresholds", get().to(inputs::thresholds))
        .route("/thresholds", post().to(inputs::recommend_threshold))
        .route("/thresholds/{id}/approval", post().to(inputs::approve_threshold))
        .route("/thresholds/{id}/notice", post().to(inputs::announce_threshold))
        .route("/rules/{day}", get().to(inputs::rules))
        .route("/rulebook", get().to(inputs::rulebook))
        .route("/rulebook", put().to(inputs::put_rulebook))
        .route("/reports/{day}", get().to(inputs::report))
        .route("/resources/{name}/capacity-factors", get().to(reference::capacity_factors))
        .route("/resources/{name}/capacity-factors/{month}", put().to(reference::put_capacity_factor))
        .route("/resources/{name}/offer-fuel-mix/{day}", put().to(submissions::put_offer))
        .route("/fuel-prices/{day}", get().to(reference::fuel_prices))
        .route("/fuel-prices/{day}", put().to(reference::put_fuel_prices))
        .route("/holidays", get().to(reference::holidays))
        .route("/holidays/{day}", put().to(reference::put_holiday))
        .route("/holidays/{day}", delete().to(reference::delete_holiday))
        .route("/notices", get().to(notices::list))
        .route("/notices", post().to(notices::issue))
        .route("/notices/draft", get().to(notices::draft))
        .route("/subscribers", get().to(notices::subscribers))
        .route("/subscribers/{email}", put().to(notices::subscribe))
        .route("/subscribers/{email}", delete().to(notices::unsubscribe))
        .route("/me", get().to(accounts::me))
        .route("/users", get().to(accounts::list))
        .route("/users", post().to(accounts::invite))
        .route("/users/{id}", put().to(accounts::amend))
        .route("/users/{id}/credentials", get().to(accounts::credentials))
        .route("/users/{id}/credentials/{credential}", delete().to(accounts::revoke))
        .route("/events", get().to(operations::events))
        .route("/mail", get().to(operations::unsent_mail))
        .route("/mail/retry", post().to(operations::retry_mail))
        .route("/sandbox/clock", put().to(operations::set_clock))
        .configure(tables::routes)
        .default_service(web::to(async || -> Reply { Err(Error::NotFound("route").into()) }));
    config.service(api).route("/health", get().to(operations::health));
}
