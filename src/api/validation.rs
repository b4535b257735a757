//! What a validator does to a case.

use serde::{Deserialize, Serialize};

use super::{Call, Reply, case_view::CaseView};
use crate::{
    rules::{
        Instant, Prose,
        case::{RequestId, UserId},
    },
    workflow::case::{assign, decide, extend, monitor, requests},
};

#[derive(Deserialize)]
struct Assignment {
    validator: Option<UserId>,
}

pub async fn assign(call: Call) -> Reply {
    let target = call.target()?;
    call.act_on(move |tx, Assignment { validator }| Ok(CaseView::new(&assign::assign(tx, target, validator)?, tx.now)))
        .await
}

#[derive(Deserialize)]
struct Question {
    question: Prose,
}

#[derive(Serialize)]
struct Asked {
    id: RequestId,
    due: Instant,
}

pub async fn ask(call: Call) -> Reply {
    let target = call.target()?;
    call.act_on(move |tx, Question { question }| {
        requests::ask(tx, target, &question).map(|(id, due)| Asked { id, due })
    })
    .await
}

pub async fn extend(call: Call) -> Reply {
    let target = call.target()?;
    call.act_on(move |tx, grant| Ok(CaseView::new(&extend::extend(tx, target, &grant)?, tx.now))).await
}

pub async fn decide(call: Call) -> Reply {
    let target = call.target()?;
    call.act_on(move |tx, ruling| Ok(CaseView::new(&decide::decide(tx, target, ruling)?, tx.now))).await
}

#[derive(Deserialize)]
struct Reopening {
    reason: Prose,
}

pub async fn reopen(call: Call) -> Reply {
    let target = call.target()?;
    call.act_on(move |tx, Reopening { reason }| Ok(CaseView::new(&decide::reopen(tx, target, &reason)?, tx.now))).await
}

pub async fn notify_monitor(call: Call) -> Reply {
    let target = call.target()?;
    call.act(move |tx| Ok(CaseView::new(&monitor::notify(tx, target)?, tx.now))).await
}
