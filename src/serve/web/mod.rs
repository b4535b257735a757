//! The pages. Each works without JavaScript, and loads nothing from another host.
//!
//! A page is a function from a transaction and a [`Context`] to HTML. An action is a function to
//! [`Done`], paired here with the page that shows its form again if it is refused.

pub mod accounts;
mod api_reference;
mod caps;
pub mod changes;
pub mod claims;
pub mod costs;
pub mod disputes;
mod downloads;
pub mod exceptional;
mod frame;
mod home;
mod imports;
pub mod market;
mod notices;
mod reader;
pub mod record;
mod recoveries;
pub mod rmr;
pub mod ruc;
pub mod rulebook;
mod sandbox;
mod set_up;
pub mod statements;
mod trades;

use actix_web::web::{ServiceConfig, get, post};

use self::{
    accounts::{account, second_factor, sign_in, users},
    frame::{action, asset, confirmed, file, page, table, upload},
    notices::mailing_list,
};
use crate::rules::{costs::filed::CostFiling, exceptional::case::Case};

pub fn routes(config: &mut ServiceConfig) {
    config
        .route("/", page(home::show))
        .route("/api", page(api_reference::show))
        .route("/assets/{name}", get().to(asset))
        .configure(account_routes)
        .configure(accounts::sign_on::routes)
        .configure(set_up::routes)
        .configure(case_routes)
        .configure(claims::views::routes)
        .configure(reference_routes)
        .configure(input_routes)
        .configure(admin_routes)
        .configure(exceptional::mitigation::routes)
        .configure(exceptional::contracts::routes)
        .configure(disputes::routes)
        .configure(statements::routes)
        .configure(rmr::routes)
        .configure(ruc::routes)
        .configure(trades::routes)
        .configure(imports::routes)
        .configure(reader::routes)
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
    use claims::queue;
    use exceptional::{
        attestation, dashboard, decision, evidence, ledger, receipts, selection, show, submit, validation,
    };
    config
        .configure(submit::routes)
        .configure(exceptional::to_send::routes)
        .configure(exceptional::withdrawal::routes)
        .route("/submissions", page(receipts::list))
        .route("/submissions/{id}", page(receipts::show))
        .route("/packages", page(claims::packages::list))
        .route("/packages", action(claims::packages::record_many, claims::packages::list))
        .route("/packages/download", action(claims::packages::pack, claims::packages::list))
        .route("/cases", page(queue::show))
        .configure(selection::routes)
        .route("/cases/selection/template", table(downloads::ledger_template))
        .configure(|config| claims::routes::<Case>(config, show::show))
        .route("/cases/{id}/withdraw", action(evidence::withdraw, show::show))
        .route("/cases/{id}/attest", page(attestation::form))
        .route("/cases/{id}/attest", confirmed(attestation::attest, attestation::form))
        .route("/cases/{id}/attestation", page(attestation::record))
        .route("/cases/{id}/reopen", action(validation::reopen, show::show))
        .route("/cases/{id}/monitor", action(validation::notify_monitor, show::show))
        .route("/cases/{id}/decide", page(decision::form))
        .route("/cases/{id}/decide", action(decision::decide, decision::form))
        .route("/cases/{id}/ledger", page(reader::ledger::of_case))
        .route("/resources/{name}/ledger/{day}", page(ledger::form))
        .route("/resources/{name}/ledger/{day}", action(ledger::save, ledger::form))
        .route("/resources/{name}/ledger/{day}/submit", action(ledger::submit, ledger::form))
        .route("/documents/{id}", get().to(downloads::document))
        .route("/documents/{id}/inline", get().to(downloads::picture))
        .route("/dossier", get().to(claims::dossier::<Case>))
        .route("/lists/{list}", table(downloads::list))
        .route("/calendar/{secret}.ics", file(accounts::calendar::feed))
        .route("/dashboard", page(dashboard::show))
        .route("/caps", page(caps::fleet))
        .route("/caps/{day}.{format}", get().to(caps::download))
        .route("/resources/{name}/caps/{day}", page(caps::of_resource))
        .route("/notices", page(notices::list))
        .route("/notices", action(notices::issue, notices::list))
        .route("/notices/{id}", page(notices::show))
        .route("/subscribe", action(mailing_list::ask_to_join, notices::list))
        .route("/subscribe/{link}", page(mailing_list::join_form))
        .route("/subscribe/{link}", action(mailing_list::join, mailing_list::join_form))
        .route("/unsubscribe/{link}", page(mailing_list::leave_form))
        .route("/unsubscribe/{link}", post().to(mailing_list::leave));
}

fn reference_routes(config: &mut ServiceConfig) {
    use caps::{cost_caps, offers};
    use costs::approved;
    use market::{fuel_prices, holidays, qses, representation, resources};
    config
        .route("/qses", page(qses::list))
        .route("/qses", action(qses::put, qses::list))
        .route("/resources", page(resources::list))
        .route("/resources", action(resources::add, resources::list))
        .route("/resources/{name}", page(resources::show))
        .route("/resources/{name}", action(resources::amend, resources::show))
        .route("/resources/{name}/capacity-factors", action(resources::put_capacity_factor, resources::show))
        .route("/resources/{name}/update-notices", action(resources::send_update_notice, resources::show))
        .route("/resources/{name}/representation", page(representation::show))
        .route("/resources/{name}/representation", action(representation::put, representation::show))
        .route("/resources/{name}/representation/correct", action(representation::correct, representation::show))
        .route("/resources/{name}/representation/retire", action(representation::retire, representation::show))
        .route("/resources/{name}/representation/take-back", action(representation::take_back, representation::show))
        .route("/resources/{name}/rename", action(representation::rename, representation::show))
        .route("/resources/{name}/remove", action(representation::remove, representation::show))
        .route("/resources/{name}/kind", action(resources::put_kind, resources::show))
        .route("/resources/{name}/capacity-contracts", action(resources::put_capacity_contract, resources::show))
        .route("/resources/{name}/rmr-caps", action(resources::put_rmr_cap, resources::show))
        .route("/resources/{name}/constraint-caps", action(resources::put_constraint_cap, resources::show))
        .route("/resources/{name}/settlement", action(resources::put_terms, resources::show))
        .route("/resources/{name}/settlement/take-back", action(resources::take_terms_back, resources::show))
        .route("/cost-caps", page(cost_caps::fleet))
        .route("/proxy-heat-rates", action(cost_caps::put_proxy_heat_rate, cost_caps::fleet))
        .route("/resources/{name}/cost-caps/{day}", page(cost_caps::of_resource))
        .route("/offers", page(offers::list))
        .route("/resources/{name}/costs", page(approved::form))
        .route("/resources/{name}/costs", action(approved::put, approved::form))
        .route("/resources/{name}/offer/{day}", page(offers::form))
        .route("/resources/{name}/offer/{day}", frame::kept::action(offers::put, offers::form))
        .route("/fuel-prices", page(fuel_prices::list))
        .route("/fuel-prices", action(fuel_prices::put, fuel_prices::list))
        .route("/holidays", page(holidays::list))
        .route("/holidays", action(holidays::add, holidays::list))
        .route("/holidays/remove", action(holidays::remove, holidays::list));
}

fn input_routes(config: &mut ServiceConfig) {
    use changes::review;
    use costs::{capacity_factors, filers, filing_form, filings};
    config
        .route("/resources/{name}/filing", page(filing_form::form))
        .route("/resources/{name}/filing", upload(filing_form::file, filing_form::form))
        .route("/resources/{name}/cost-filer", page(filers::show))
        .route("/resources/{name}/cost-filer", confirmed(filers::swear, filers::show))
        .route("/resources/{name}/cost-filer/end", action(filers::end, filers::show))
        .route("/filings", page(filings::list))
        .configure(|config| claims::routes::<CostFiling>(config, filings::show))
        .route("/filings/{id}/attest", confirmed(filings::attest, filings::show))
        .route("/filings/{id}/review", action(filings::review, filings::show))
        .route("/capacity-factors", page(capacity_factors::show))
        .route("/rules", page(rulebook::show))
        .route("/rules/rulebook", page(rulebook::editor))
        .route("/rules/rulebook", action(rulebook::put_rulebook, rulebook::editor))
        .route("/thresholds", page(rulebook::thresholds))
        .route("/thresholds", action(rulebook::recommend, rulebook::thresholds))
        .route("/thresholds/approve", action(rulebook::approve, rulebook::thresholds))
        .route("/thresholds/announce", action(rulebook::announce, rulebook::thresholds))
        .route("/review/{key}", page(review::show))
        .route("/reports", page(notices::reports))
        .route("/reports/{day}", table(downloads::report));
}

fn admin_routes(config: &mut ServiceConfig) {
    config
        .route("/users", page(users::list))
        .route("/users", post().to(users::invite))
        .route("/users/second-factor", action(users::require_second_factor, users::list))
        .route("/users/{id}/second-factor", action(users::reset_second_factor, users::show))
        .route("/users/{id}", page(users::show))
        .route("/users/{id}", action(users::amend, users::show))
        .route("/users/{id}/invite", post().to(users::invite_again))
        .route("/users/{id}/revoke", action(users::revoke, users::show))
        .route("/subscribers", page(mailing_list::subscribers))
        .route("/subscribers", action(mailing_list::subscribe, mailing_list::subscribers))
        .route("/subscribers/remove", action(mailing_list::unsubscribe, mailing_list::subscribers))
        .route("/mail", page(record::outbox))
        .route("/mail/retry", action(record::retry_mail, record::outbox))
        .route("/mail/discard", action(record::discard_mail, record::outbox))
        .route("/events", page(record::events))
        .route("/sandbox", page(sandbox::show))
        .route("/sandbox/clock", post().to(sandbox::set_clock));
}
