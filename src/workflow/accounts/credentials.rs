//! Sign-ins, API tokens and password links: random secrets that can be revoked.

use chrono::TimeDelta;
use serde::Serialize;

use super::users;
use crate::{
    platform::{
        error::{Error, Result},
        secret,
    },
    rules::accounts::{
        CredentialKind,
        access::{Actor, User, UserId},
    },
    storage::accounts::secrets::{self, Credential},
    values::{Instant, Labelled, Line},
    workflow::action::{App, Tx},
};

/// Whoever holds `secret`, or nobody.
pub fn identify(tx: &mut Tx, kind: CredentialKind, secret: impl AsRef<[u8]>) -> Result<Actor> {
    Ok(secrets::holder(tx.db, kind, &secret::digest(secret), tx.real_now)?
        .map_or(Actor::Nobody, |user| tx.app.actor(user)))
}

/// Like [`identify`], with no transaction: every call to the API begins with it.
pub fn look_up(app: &App, kind: CredentialKind, secret: &[u8]) -> Result<Actor> {
    let digest = secret::digest(secret);
    Ok(app.look_up(|db, now| secrets::holder(db, kind, &digest, now))?.map_or(Actor::Nobody, |user| app.actor(user)))
}

/// Returns the secret, which is never shown again.
pub fn grant(tx: &mut Tx, user: &User, kind: CredentialKind, label: &str, lasts: Option<TimeDelta>) -> Result<String> {
    // The prefix lets secret scanners recognise a leaked token.
    let secret = format!("{}{}", if kind == CredentialKind::Token { "fc_" } else { "" }, secret::random()?);
    let expires_at = lasts.map_or(Instant::END, |lasts| tx.real_now + lasts);
    let (digest, label) = (secret::digest(&secret), label.to_owned());
    keep(tx, user, &Credential { digest, user_id: user.id, kind, label, created_at: tx.real_now, expires_at }, kind)?;
    Ok(secret)
}

/// Stores a new credential, with `detail` for the audit trail.
pub fn keep(tx: &mut Tx, user: &User, credential: &Credential, detail: impl Serialize) -> Result<()> {
    if !user.active {
        return Err(Error::conflict("user_deactivated", format!("{} is deactivated.", user.email)));
    }
    secrets::add_credential(tx.db, credential)?;
    tx.record("credential.granted", None, format!("{} granted to {}", credential.kind.label(), user.email), detail)
}

pub(super) fn password_link(tx: &mut Tx, user: &User, lasts: TimeDelta) -> Result<String> {
    let secret = grant(tx, user, CredentialKind::Link, "Sets a password", Some(lasts))?;
    Ok(tx.app.settings.link(&format!("/password/{secret}")))
}

/// A token acts as its user, so only they, or whoever runs the server, can make one.
pub fn create_token(tx: &mut Tx, user: &User, label: &Line) -> Result<String> {
    if !matches!(tx.actor, Actor::Operator) && tx.actor.user()?.id != user.id {
        return Err(Error::Forbidden("You can make API tokens only for yourself.".into()));
    }
    grant(tx, user, CredentialKind::Token, label, None)
}

/// Returns the address of a new private calendar feed.
pub fn create_feed(tx: &mut Tx) -> Result<String> {
    let secret = grant(tx, tx.actor.user()?, CredentialKind::Feed, "Shows your deadlines", None)?;
    Ok(tx.app.settings.link(&format!("/calendar/{secret}.ics")))
}

pub fn list(tx: &mut Tx, user: UserId) -> Result<Vec<Credential>> {
    users::get(tx, user)?;
    secrets::credentials_of(tx.db, user, tx.real_now)
}

pub fn revoke(tx: &mut Tx, user: UserId, digest: &str) -> Result<()> {
    let credential = list(tx, user)?
        .into_iter()
        .find(|it| it.digest == digest)
        .ok_or(Error::NotFound("sign-in, token or certificate"))?;
    secrets::remove_credential(tx.db, digest)?;
    let summary = format!("{} of {} revoked", credential.kind.label(), users::get(tx, user)?.email);
    tx.record("credential.revoked", None, summary, credential.label)
}
