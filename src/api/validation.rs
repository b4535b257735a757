//! What a validator does to a case.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    Call, Endpoint, Reply,
    case_view::CaseView,
    endpoint::{post, put},
};
use crate::{
    access::Permission,
    rules::{
        Instant, Prose,
        case::{RequestId, UserId},
    },
    workflow::case::{assign, decide, extend, monitor, requests},
};

pub fn endpoints() -> Vec<Endpoint> {
    vec![
        put("/cases/{id}/assignee", assign, "Assign a case to a validator, or to nobody")
            .needs(Permission::Validate)
            .versioned()
            .takes::<Assignment>()
            .gives::<CaseView>(),
        post("/cases/{id}/requests", ask, "Request information from the QSE")
            .needs(Permission::Validate)
            .versioned()
            .takes::<Question>()
            .gives::<Asked>(),
        post("/cases/{id}/extensions", extend, "Extend a deadline")
            .needs(Permission::Validate)
            .versioned()
            .takes::<extend::Grant>()
            .gives::<CaseView>(),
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

#[derive(Deserialize, ToSchema)]
struct Assignment {
    validator: Option<UserId>,
}

async fn assign(call: Call) -> Reply {
    let target = call.target()?;
    call.act_on(move |tx, Assignment { validator }| Ok(CaseView::new(&assign::assign(tx, target, validator)?, tx.now)))
        .await
}

#[derive(Deserialize, ToSchema)]
struct Question {
    question: Prose,
}

#[derive(Serialize, ToSchema)]
struct Asked {
    id: RequestId,
    due: Instant,
}

async fn ask(call: Call) -> Reply {
    let target = call.target()?;
    call.act_on(move |tx, Question { question }| {
        requests::ask(tx, target, &question).map(|(id, due)| Asked { id, due })
    })
    .await
}

async fn extend(call: Call) -> Reply {
    let target = call.target()?;
    call.act_on(move |tx, grant| Ok(CaseView::new(&extend::extend(tx, target, &grant)?, tx.now))).await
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
