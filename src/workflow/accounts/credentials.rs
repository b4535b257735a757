//! Sign-ins, API tokens and password links: random secrets that can be revoked.

use std::str::FromStr;

use chrono::TimeDelta;
use serde::Serialize;
use serde_json::json;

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
    values::{BadValue, Instant, Labelled, Line},
    workflow::action::{App, Tx},
};

const MOST_TOKEN_DAYS: u16 = 3650;

/// How many days a token lasts.
#[derive(Debug, Clone, Copy)]
pub struct Lifetime(u16);

impl FromStr for Lifetime {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        let days = text.parse().ok().filter(|days| (1..=MOST_TOKEN_DAYS).contains(days));
        days.map(Self).ok_or_else(|| BadValue::quoting(text, format_args!("is not from 1 to {MOST_TOKEN_DAYS} days")))
    }
}

pub struct TokenTerms {
    pub label: Line,
    /// `None` for one that lasts until it is revoked.
    pub lifetime: Option<Lifetime>,
    pub read_only: bool,
}

/// Whoever holds `secret`, or nobody.
pub fn identify(tx: &mut Tx, kind: CredentialKind, secret: impl AsRef<[u8]>) -> Result<Actor> {
    Ok(secrets::holder(tx.db, kind, &secret::digest(secret), tx.real_now)?
        .map_or(Actor::Nobody, |it| tx.app.actor(it.user)))
}

/// Like [`identify`], with no transaction: every call to the API begins with it. Also says if they may only read.
pub fn look_up(app: &App, kind: CredentialKind, secret: &[u8]) -> Result<(Actor, bool)> {
    let digest = secret::digest(secret);
    let holder = app.look_up(|db, now| secrets::holder(db, kind, &digest, now))?;
    Ok(holder.map_or((Actor::Nobody, false), |it| (app.actor(it.user), it.read_only)))
}

/// The answer to a read-only token that asks for a change.
pub fn read_only() -> Error {
    Error::Forbidden("This API token is read-only, so nothing was changed.".into())
}

/// Returns the secret, which is never shown again.
pub fn grant(tx: &mut Tx, user: &User, kind: CredentialKind, label: &str, lasts: Option<TimeDelta>) -> Result<String> {
    let (secret, credential) = mint(tx, user, kind, label, lasts)?;
    keep(tx, user, &credential, kind).map(|()| secret)
}

fn mint(
    tx: &Tx,
    user: &User,
    kind: CredentialKind,
    label: &str,
    lasts: Option<TimeDelta>,
) -> Result<(String, Credential)> {
    // The prefix lets secret scanners recognise a leaked token.
    let secret = format!("{}{}", if kind == CredentialKind::Token { "fc_" } else { "" }, secret::random()?);
    let credential = Credential {
        digest: secret::digest(&secret),
        user_id: user.id,
        kind,
        label: label.to_owned(),
        created_at: tx.real_now,
        expires_at: lasts.map_or(Instant::END, |lasts| tx.real_now + lasts),
        read_only: false,
        confirmed_until: None,
    };
    Ok((secret, credential))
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
pub fn create_token(tx: &mut Tx, user: &User, TokenTerms { label, lifetime, read_only }: TokenTerms) -> Result<String> {
    if !matches!(tx.actor, Actor::Operator) && tx.actor.user()?.id != user.id {
        return Err(Error::Forbidden("You can make API tokens only for yourself.".into()));
    }
    let lasts = lifetime.map(|Lifetime(days)| TimeDelta::days(days.into()));
    let (secret, token) = mint(tx, user, CredentialKind::Token, &label, lasts)?;
    let detail = match (token.expiry(), read_only) {
        (None, false) => json!(token.kind),
        (expires_at, _) => json!({ "kind": token.kind, "expires_at": expires_at, "read_only": read_only }),
    };
    keep(tx, user, &Credential { read_only, ..token }, detail).map(|()| secret)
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
