//! The pages. Each works without JavaScript, and loads nothing from another host.
//!
//! A page is a function from a transaction and a [`Context`] to HTML. An action is a function to
//! [`Done`], paired here with the page that shows its form again if it is refused.

mod account;
mod admin;
mod api_reference;
mod bid_set;
mod caps;
mod case;
mod chart;
mod dashboard;
mod downloads;
mod frame;
mod home;
mod imports;
mod inputs;
mod ledger;
mod notices;
mod receipts;
mod reference;
mod sandbox;
mod second_factor;
mod sign_in;
mod submit;
mod users;

use actix_web::web::{ServiceConfig, get, post};

use self::frame::{Context, Done, Html, action, asset, confirmed, file, page, redraw, upload};

pub fn routes(config: &mut ServiceConfig) {
    config
        .route("/", page(home::show))
        .route("/api", page(api_reference::show))
        .route("/assets/{name}", get().to(asset))
        .configure(account_routes)
        .configure(case_routes)
        .configure(reference_routes)
        .configure(input_routes)
        .configure(admin_routes)
        .configure(imports::routes)
        .default_service(frame::not_found());
}

fn account_routes(config: &mut ServiceConfig) {
    config
        .route("/sign-in", page(sign_in::form))
        .route("/sign-in", post().to(sign_in::sign_in))
        .route("/sign-out", post().to(sign_in::sign_out))
        .route("/demo/enter", post().to(sign_in::enter_demo))
        .route("/reset", page(sign_in::reset_form))
        .route("/reset", action(sign_in::request_reset, sign_in::reset_form))
        .route("/password/{link}", page(sign_in::password_form))
        .route("/password/{link}", post().to(sign_in::set_password))
        .route("/account", page(account::show))
        .route("/account/password", post().to(account::change_password))
        .route("/account/tokens", post().to(account::create_token))
        .route("/account/calendar", post().to(account::create_feed))
        .route("/account/second-factor", page(second_factor::show))
        .route("/account/second-factor/start", action(second_factor::start, second_factor::show))
        .route("/account/second-factor/finish", post().to(second_factor::finish))
        .route("/account/second-factor/off", post().to(second_factor::turn_off))
        .route("/account/revoke", action(account::revoke, account::show));
}

fn case_routes(config: &mut ServiceConfig) {
    use case::{attestation, decision, evidence, list, selection, show, validation};
    config
        .route("/submit", page(submit::form))
        .route("/submit", action(submit::submit, submit::form))
        .route("/submit/fill", redraw(submit::form))
        .route("/submit/bid-set", upload(bid_set::upload, submit::form))
        .route("/submissions", page(receipts::list))
        .route("/submissions/{id}", page(receipts::show))
        .route("/cases", page(list::show))
        .route("/cases/selection", page(selection::show))
        .route("/cases/selection/documents", upload(selection::upload, selection::show))
        .route("/cases/selection/ledger", upload(selection::import_ledger, selection::show))
        .route("/cases/selection/template", file(downloads::ledger_template))
        .route("/cases/selection/attest", confirmed(selection::attest, selection::show))
        .route("/cases/selection/assign", action(selection::assign, selection::show))
        .route("/cases/selection/requests", action(selection::ask, selection::show))
        .route("/cases/selection/extend", action(selection::extend, selection::show))
        .route("/cases/selection/approve", action(selection::approve, selection::show))
        .route("/cases/{id}", page(show::show))
        .route("/cases/{id}/withdraw", action(evidence::withdraw, show::show))
        .route("/cases/{id}/documents", upload(evidence::upload, show::show))
        .route("/cases/{id}/requests/{request}", page(evidence::answer_form))
        .route("/cases/{id}/requests/{request}", upload(evidence::answer, evidence::answer_form))
        .route("/cases/{id}/attest", page(attestation::form))
        .route("/cases/{id}/attest", confirmed(attestation::attest, attestation::form))
        .route("/cases/{id}/attestation", page(attestation::record))
        .route("/cases/{id}/assign", action(validation::assign, show::show))
        .route("/cases/{id}/requests", action(validation::ask, show::show))
        .route("/cases/{id}/extend", action(validation::extend, show::show))
        .route("/cases/{id}/reopen", action(validation::reopen, show::show))
        .route("/cases/{id}/monitor", action(validation::notify_monitor, show::show))
        .route("/cases/{id}/decide", page(decision::form))
        .route("/cases/{id}/decide", action(decision::decide, decision::form))
        .route("/cases/{id}/notes", action(validation::add_note, show::show))
        .route("/cases/{id}/ledger", page(ledger::versions))
        .route("/resources/{name}/ledger/{day}", page(ledger::form))
        .route("/resources/{name}/ledger/{day}", action(ledger::save, ledger::form))
        .route("/resources/{name}/ledger/{day}/submit", action(ledger::submit, ledger::form))
        .route("/documents/{id}", get().to(downloads::document))
        .route("/dossier", get().to(downloads::dossier))
        .route("/lists/{list}", file(downloads::list))
        .route("/calendar/{secret}.ics", file(downloads::calendar))
        .route("/dashboard", page(dashboard::show))
        .route("/caps", page(caps::fleet))
        .route("/caps/{day}.{format}", get().to(caps::download))
        .route("/resources/{name}/caps/{day}", page(caps::of_resource))
        .route("/notices", page(notices::list))
        .route("/notices", action(notices::issue, notices::list))
        .route("/notices/{id}", page(notices::show));
}

fn reference_routes(config: &mut ServiceConfig) {
    use reference::{costs, fuel_prices, holidays, offers, qses, resources};
    config
        .route("/qses", page(qses::list))
        .route("/qses", action(qses::put, qses::list))
        .route("/resources", page(resources::list))
        .route("/resources", action(resources::add, resources::list))
        .route("/resources/{name}", page(resources::show))
        .route("/resources/{name}", action(resources::amend, resources::show))
        .route("/resources/{name}/capacity-factors", action(resources::put_capacity_factor, resources::show))
        .route("/resources/{name}/update-notices", action(resources::send_update_notice, resources::show))
        .route("/resources/{name}/kind", action(resources::put_kind, resources::show))
        .route("/resources/{name}/capacity-contracts", action(resources::put_capacity_contract, resources::show))
        .route("/resources/{name}/rmr-caps", action(resources::put_rmr_cap, resources::show))
        .route("/resources/{name}/costs", page(costs::form))
        .route("/resources/{name}/costs", action(costs::put, costs::form))
        .route("/resources/{name}/offer/{day}", page(offers::form))
        .route("/resources/{name}/offer/{day}", action(offers::put, offers::form))
        .route("/fuel-prices", page(fuel_prices::list))
        .route("/fuel-prices", action(fuel_prices::put, fuel_prices::list))
        .route("/holidays", page(holidays::list))
        .route("/holidays", action(holidays::add, holidays::list))
        .route("/holidays/remove", action(holidays::remove, holidays::list));
}

fn input_routes(config: &mut ServiceConfig) {
    use inputs::{capacity_factors, filing_form, filings, review, rules};
    config
        .route("/resources/{name}/filing", page(filing_form::form))
        .route("/resources/{name}/filing", upload(filing_form::file, filing_form::form))
        .route("/filings", page(filings::list))
        .route("/filings/{id}", page(filings::show))
        .route("/filings/{id}/documents", upload(filings::add_documents, filings::show))
        .route("/filings/{id}/review", action(filings::review, filings::show))
        .route("/capacity-factors", page(capacity_factors::show))
        .route("/rules", page(rules::show))
        .route("/rules/rulebook", page(rules::editor))
        .route("/rules/rulebook", action(rules::put_rulebook, rules::editor))
        .route("/thresholds", page(rules::thresholds))
        .route("/thresholds", action(rules::recommend, rules::thresholds))
        .route("/thresholds/approve", action(rules::approve, rules::thresholds))
        .route("/thresholds/announce", action(rules::announce, rules::thresholds))
        .route("/review/{key}", page(review::show))
        .route("/reports", page(notices::reports))
        .route("/reports/{day}", file(downloads::report));
}

fn admin_routes(config: &mut ServiceConfig) {
    config
        .route("/users", page(users::list))
        .route("/users", action(users::invite, users::list))
        .route("/users/second-factor", action(users::require_second_factor, users::list))
        .route("/users/{id}/second-factor", action(users::reset_second_factor, users::show))
        .route("/users/{id}", page(users::show))
        .route("/users/{id}", action(users::amend, users::show))
        .route("/users/{id}/invite", action(users::invite_again, users::show))
        .route("/users/{id}/revoke", action(users::revoke, users::show))
        .route("/subscribers", page(notices::subscribers))
        .route("/subscribers", action(notices::subscribe, notices::subscribers))
        .route("/subscribers/remove", action(notices::unsubscribe, notices::subscribers))
        .route("/mail", page(admin::outbox))
        .route("/mail/retry", action(admin::retry_mail, admin::outbox))
        .route("/events", page(admin::events))
        .route("/sandbox", page(sandbox::show))
        .route("/sandbox/clock", post().to(sandbox::set_clock));
}
