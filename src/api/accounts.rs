//! Users and their credentials.

use serde::Serialize;

use super::{Call, Reply};
use crate::{
    access::User,
    app::Tx,
    error::Result,
    rules::{Instant, case::UserId},
    store::{Page, accounts::CredentialKind},
    workflow::accounts::{credentials, users},
};

pub async fn me(call: Call) -> Reply {
    call.show(|tx| tx.actor.user().cloned()).await
}

pub async fn list(call: Call) -> Reply {
    call.show(|tx| users::list(tx).map(Page::<User>::whole)).await
}

pub async fn invite(call: Call) -> Reply {
    call.act_on(users::invite).await
}

pub async fn amend(call: Call) -> Reply {
    let id = call.id()?;
    call.act_on(move |tx, amendment| users::amend(tx, id, amendment)).await
}

#[derive(Serialize)]
struct CredentialView {
    id: String,
    kind: CredentialKind,
    label: String,
    created_at: Instant,
}

fn credentials_of(tx: &mut Tx, user: UserId) -> Result<Page<CredentialView>> {
    let all = Page::whole(credentials::list(tx, user)?);
    Ok(all.map(|it| CredentialView { id: it.digest, kind: it.kind, label: it.label, created_at: it.created_at }))
}

pub async fn credentials(call: Call) -> Reply {
    let id = call.id()?;
    call.show(move |tx| credentials_of(tx, id)).await
}

pub async fn revoke(call: Call) -> Reply {
    let (id, digest): (_, String) = (call.id()?, call.param("credential")?);
    call.act(move |tx| credentials::revoke(tx, id, &digest).and_then(|()| credentials_of(tx, id))).await
}
