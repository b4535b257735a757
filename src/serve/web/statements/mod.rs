//! Settlement Statements, the April reports and short pay.

mod issued;
mod reports;
mod short_pay_form;
mod short_pays;

use actix_web::web::ServiceConfig;

use super::frame::{action, page, table};

pub fn routes(config: &mut ServiceConfig) {
    config
        .route("/statements", page(issued::list))
        .route("/statements/{code}/{day}", page(issued::show))
        .route("/statements/{code}/{day}/lines", table(issued::lines))
        .route("/statements/{code}/{day}/working", page(issued::working))
        .route("/statements/{code}/{day}/billed/remove", action(issued::remove_billed, issued::show))
        .route("/annual-reports", page(reports::show))
        .route("/short-pays", page(short_pays::list))
        .route("/short-pays", action(short_pays::enter, short_pays::list))
        .route("/short-pays/{id}", page(short_pays::show))
        .route("/short-pays/{id}/recoveries", action(short_pays::recover, short_pays::show))
        .route("/short-pays/{id}/load-charge", action(short_pays::charge_load, short_pays::show))
        .route("/short-pays/{id}/take-back", action(short_pays::take_back, short_pays::show));
}
