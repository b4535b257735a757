//! What a validator does to a case.

use serde::Deserialize;
use utoipa::ToSchema;

use super::case_view::CaseView;
use crate::{
    rules::accounts::access::Permission,
    serve::api::frame::{
        call::{Call, Reply},
        endpoint::{Endpoint, post},
    },
    values::Prose,
    workflow::exceptional::{decide, monitor},
};

pub fn endpoints() -> Vec<Endpoint> {
    vec![
        post("/cases/{id}/decision", decide, "Approve or reject each hour")
            .detail("An unassigned case becomes the caller's.")
            .needs(Permission::Validate)
            .versioned()
            .takes::<decide::Ruling>()
            .gives::<CaseView>(),
        post("/cases/{id}/reopening", reopen, "Reopen a decided case")
            .needs(Permission::Validate)
            .versioned()
            .takes::<Reopening>()
            .gives::<CaseView>(),
        post("/cases/{id}/monitor-notice", notify_monitor, "Tell the market monitor of a case")
            .needs(Permission::IssueNotices)
            .versioned()
            .gives::<CaseView>(),
    ]
}

async fn decide(call: Call) -> Reply {
    let target = call.target()?;
    call.act_on(move |tx, ruling| Ok(CaseView::new(&decide::decide(tx, target, ruling)?, tx.now))).await
}

#[derive(Deserialize, ToSchema)]
struct Reopening {
    reason: Prose,
}

async fn reopen(call: Call) -> Reply {
    let target = call.target()?;
    call.act_on(move |tx, Reopening { reason }| Ok(CaseView::new(&decide::reopen(tx, target, &reason)?, tx.now))).await
}

async fn notify_monitor(call: Call) -> Reply {
    let target = call.target()?;
    call.act(move |tx| Ok(CaseView::new(&monitor::notify(tx, target)?, tx.now))).await
}
