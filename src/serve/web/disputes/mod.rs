//! The pages of a fuel dispute.

mod actions;
mod form;
mod ledger;
mod list;
mod show;

use actix_web::web::ServiceConfig;

use super::{
    claims,
    frame::{action, confirmed, page},
};
use crate::rules::disputes::Dispute;

pub fn routes(config: &mut ServiceConfig) {
    config
        .route("/disputes", page(list::list))
        .route("/disputes/new", page(form::form))
        .route("/disputes/new", action(form::file, form::form))
        .route("/disputes/start", action(list::start, list::list))
        .configure(|config| claims::routes::<Dispute>(config, show::show))
        .route("/disputes/{id}/ledger/{day}", page(ledger::page))
        .route("/disputes/{id}/ledger/{day}", action(ledger::save, ledger::page))
        .route("/disputes/{id}/attest", confirmed(actions::attest, show::show))
        .route("/disputes/{id}/amend", action(actions::amend, show::show))
        .route("/disputes/{id}/proof", action(actions::state_proof, show::show))
        .route("/disputes/{id}/withdraw", action(actions::withdraw, show::show))
        .route("/disputes/{id}/accept", action(actions::accept, show::show))
        .route("/disputes/{id}/object", action(actions::object, show::show))
        .route("/disputes/{id}/adr", action(actions::begin_adr, show::show))
        .route("/disputes/{id}/resolve", action(actions::resolve, show::show))
        .route("/disputes/{id}/reject", action(actions::reject, show::show))
        .route("/disputes/{id}/reopen", action(actions::reopen, show::show))
        .route("/disputes/{id}/allow", action(actions::allow, show::show))
        .route("/disputes/{id}/approve-proof", action(actions::approve_proof, show::show));
}
