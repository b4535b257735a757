//! Users and their credentials.

use actix_web::http::StatusCode;
use serde::Serialize;
use utoipa::ToSchema;

use super::frame::{
    call::{Call, Reply, json_reply},
    endpoint::{Endpoint, delete, get, post, put},
};
use crate::{
    platform::error::Result,
    rules::accounts::{
        CredentialKind,
        access::{Permission, User, UserId},
    },
    storage::db::Page,
    values::Instant,
    workflow::{
        accounts::{credentials, users},
        action::{Tx, once::once},
    },
};

pub fn endpoints() -> Vec<Endpoint> {
    vec![
        get("/me", me, "Read the caller's own account").gives::<User>(),
        get("/users", list, "List users").needs(Permission::Administer).lists::<User>(),
        post("/users", invite, "Invite a user")
            .detail(
                "With a mail server, the invitation is mailed. Without one, the reply has its link for you to pass on.",
            )
            .needs(Permission::Administer)
            .takes::<users::Invitation>()
            .gives::<InvitedUser>(),
        put("/users/{id}", amend, "Change or deactivate a user")
            .needs(Permission::Administer)
            .takes::<users::Amendment>()
            .gives::<User>(),
        get("/users/{id}/credentials", credentials, "List a user's sign-ins, tokens and certificates")
            .detail("One's own, or for an administrator anyone's.")
            .lists::<CredentialView>()
            .or(StatusCode::FORBIDDEN),
        delete("/users/{id}/credentials/{credential}", revoke, "Revoke a sign-in, token or certificate")
            .detail("One's own, or for an administrator anyone's.")
            .lists::<CredentialView>()
            .or(StatusCode::FORBIDDEN),
    ]
}

async fn me(call: Call) -> Reply {
    call.show(|tx| tx.actor.user().cloned()).await
}

async fn list(call: Call) -> Reply {
    call.show(|tx| users::list(tx).map(Page::<User>::whole)).await
}

#[derive(Serialize, ToSchema)]
struct InvitedUser {
    #[serde(flatten)]
    user: User,
    /// Whether the invitation goes by mail.
    mailed: bool,
    /// Only if it does not. The link is a secret and is not stored, so a repeat under an `Idempotency-Key` lacks it.
    link: Option<String>,
}

async fn invite(mut call: Call) -> Reply {
    let (invitation, key) = call.json_with_key().await?;
    let invite = |tx: &mut Tx| {
        let mut link = None;
        let user = once(tx, key, |tx| {
            let invited = users::invite(tx, invitation)?;
            link = invited.link;
            Ok(serde_json::to_string(&invited.user)?)
        })?;
        let (user, mailed) = (serde_json::from_str(&user)?, tx.app.settings.sends_mail());
        Ok(serde_json::to_string(&InvitedUser { user, mailed, link })?)
    };
    json_reply(call.write(invite).await?)
}

async fn amend(call: Call) -> Reply {
    let id = call.id()?;
    call.act_on(move |tx, amendment| users::amend(tx, id, amendment)).await
}

#[derive(Serialize, ToSchema)]
struct CredentialView {
    id: String,
    kind: CredentialKind,
    label: String,
    created_at: Instant,
    /// Null if it lasts until it is revoked.
    expires_at: Option<Instant>,
    read_only: bool,
}

fn credentials_of(tx: &mut Tx, user: UserId) -> Result<Page<CredentialView>> {
    let all = Page::whole(credentials::list(tx, user)?);
    Ok(all.map(|it| CredentialView {
        expires_at: it.expiry(),
        read_only: it.read_only,
        id: it.digest,
        kind: it.kind,
        label: it.label,
        created_at: it.created_at,
    }))
}

async fn credentials(call: Call) -> Reply {
    let id = call.id()?;
    call.show(move |tx| credentials_of(tx, id)).await
}

async fn revoke(call: Call) -> Reply {
    let (id, digest): (_, String) = (call.id()?, call.param("credential")?);
    call.act(move |tx| credentials::revoke(tx, id, &digest).and_then(|()| credentials_of(tx, id))).await
}
