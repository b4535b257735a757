//! Market Notices and their mailing list.

use serde::Serialize;

use super::{Call, Public, Reply};
use crate::{
    app::Tx,
    error::{Error, Result},
    rules::{Email, Instant, notice::Notice},
    store::Page,
    workflow::notices,
};

pub async fn list(Public(call): Public) -> Reply {
    let (cursor, size) = (call.query.optional("cursor")?, call.page_size()?);
    call.show(move |tx| notices::list(tx, cursor, size)).await
}

#[derive(Serialize)]
struct DraftView {
    #[serde(flatten)]
    notice: Notice,
    goes_out_at: Instant,
}

pub async fn draft(call: Call) -> Reply {
    call.show(|tx| {
        let draft = notices::draft(tx)?.ok_or(Error::NotFound("draft"))?;
        Ok(DraftView { notice: draft.notice, goes_out_at: draft.goes_out_at })
    })
    .await
}

pub async fn issue(call: Call) -> Reply {
    call.act(|tx| notices::issue(tx, None)).await
}

fn mailing_list(tx: &mut Tx) -> Result<Page<Email>> {
    notices::subscribers(tx).map(Page::whole)
}

pub async fn subscribers(call: Call) -> Reply {
    call.show(mailing_list).await
}

pub async fn subscribe(call: Call) -> Reply {
    let email = call.param("email")?;
    call.act(move |tx| notices::subscribe(tx, &email).and_then(|()| mailing_list(tx))).await
}

pub async fn unsubscribe(call: Call) -> Reply {
    let email = call.param("email")?;
    call.act(move |tx| notices::unsubscribe(tx, &email).and_then(|()| mailing_list(tx))).await
}
