//! Passwords: signing in, and setting a new one.
//!
//! These take the [`App`], not a transaction: argon2 is slow, and must not hold up the one writer.

use chrono::TimeDelta;

use super::{credentials, second_factor};
use crate::{
    platform::{
        error::{Error, Result},
        gather::Faults,
        secret,
    },
    rules::{
        accounts::{
            CredentialKind, Proof,
            access::{Actor, User},
        },
        mail::Class,
    },
    storage::accounts::{secrets, users},
    values::Email,
    workflow::{
        action::{App, Tx, throttle::throttle},
        mail::mailroom::{self, Letter},
    },
};

pub(super) const SIGN_IN_LASTS: TimeDelta = TimeDelta::hours(24);
const RESET_LASTS: TimeDelta = TimeDelta::hours(1);

pub fn require_passwords(app: &App) -> Result<()> {
    if app.settings.oidc_required {
        return Err(Error::Forbidden("Passwords are turned off here. Sign in with single sign-on.".into()));
    }
    Ok(())
}

/// Whoever holds the sign-in's `secret`, and how they can prove it again.
pub fn identify(tx: &mut Tx, secret: &str) -> Result<(Actor, Proof)> {
    let Some(holder) = secrets::holder(tx.db, CredentialKind::SignIn, &secret::digest(secret), tx.real_now)? else {
        return Ok((Actor::Nobody, Proof::Password));
    };
    let settings = &tx.app.settings;
    let proof = match holder.confirmed_until.filter(|_| settings.oidc_issuer.is_some()) {
        Some(until) if tx.real_now < until => Proof::Confirmed,
        None if !settings.oidc_required => Proof::Password,
        _ => Proof::Provider,
    };
    Ok((tx.app.actor(holder.user), proof))
}

/// Runs `then` as the user, if the password is theirs.
fn with_password<T>(
    app: &App,
    email: &Email,
    password: &str,
    peer: &str,
    then: impl FnOnce(&mut Tx, &User) -> Result<T>,
) -> Result<Option<T>> {
    require_passwords(app)?;
    let hash = app.write(&Actor::Nobody, |tx| {
        throttle(tx, email, peer)?;
        users::password_hash(tx.db, email)
    })?;
    if !secret::verify_password(password, hash.as_deref()) {
        return Ok(None);
    }
    app.write(&Actor::Nobody, |tx| {
        // The password may have been reset while it was being checked.
        let unchanged = users::password_hash(tx.db, email)? == hash;
        let Some(user) = users::user_by_email(tx.db, email)?.filter(|_| unchanged) else { return Ok(None) };
        secrets::clear_attempts(tx.db, email)?;
        then(&mut tx.acting_as(&tx.app.actor(user.clone())), &user).map(Some)
    })
}

fn start(tx: &mut Tx, user: &User, peer: &str) -> Result<String> {
    credentials::grant(tx, user, CredentialKind::SignIn, &format!("From {peer}"), Some(SIGN_IN_LASTS))
}

/// Returns the new sign-in's secret.
pub fn sign_in(app: &App, email: &Email, password: &str, code: &str, peer: &str) -> Result<String> {
    // A wrong code undoes the clearing of attempts, so it counts as one.
    with_password(app, email, password, peer, |tx, user| {
        second_factor::check(tx, user, code).and_then(|()| start(tx, user, peer))
    })?
    .ok_or_else(|| Error::invalid("", "That mail address and password do not match an account."))
}

/// Runs `then` once a signed-in user has given their password again, or the provider's word. The demo asks for neither.
pub fn confirm<T>(
    app: &App,
    user: &User,
    proof: Proof,
    password: &str,
    peer: &str,
    then: impl FnOnce(&mut Tx) -> Result<T>,
) -> Result<T> {
    if app.settings.demo {
        return app.write(&app.actor(user.clone()), then);
    }
    match proof {
        // Counted like a password, since `then` may be checking a guess at a code.
        Proof::Confirmed if password.is_empty() => {
            app.write(&Actor::Nobody, |tx| throttle(tx, &user.email, peer))?;
            return app.write(&app.actor(user.clone()), |tx| {
                secrets::clear_attempts(tx.db, &user.email).and_then(|()| then(tx))
            });
        }
        Proof::Provider if password.is_empty() => {
            return Err(Error::invalid("identity", "confirm that it is you, then send this again"));
        }
        _ => {}
    }
    with_password(app, &user.email, password, peer, |tx, _| then(tx))?
        .ok_or_else(|| Error::invalid("password", "this is not your password"))
}

/// The demo's way in.
pub fn enter_without_password(tx: &mut Tx, email: &Email, peer: &str) -> Result<String> {
    let user = users::user_by_email(tx.db, email)?.filter(|_| tx.app.settings.demo).ok_or(Error::NotFound("page"))?;
    start(&mut tx.acting_as(&tx.app.actor(user.clone())), &user, peer)
}

/// Answers alike whether or not the account exists.
pub fn request_reset(tx: &mut Tx, email: &Email, peer: &str) -> Result<()> {
    require_passwords(tx.app)?;
    throttle(tx, &format!("reset {email}"), peer)?;
    let Some(user) = users::user_by_email(tx.db, email)?.filter(|user| user.active) else { return Ok(()) };
    let link = credentials::password_link(tx, &user, RESET_LASTS)?;
    let body = format!(
        "Someone asked to reset the Fuelcase password of {email}. The link works once, for an hour.\n\n{link}\n\n\
         If that was not you, ignore this mail: your password stays as it is."
    );
    mailroom::post(tx, email, Letter::new(Class::Account, "Reset your Fuelcase password", &body).with_secret())
}

pub fn link_holder(tx: &mut Tx, link: &str) -> Result<User> {
    require_passwords(tx.app)?;
    match credentials::identify(tx, CredentialKind::Link, link)? {
        Actor::User(user) | Actor::Staff(user, _) => Ok(user),
        _ => Err(Error::conflict(
            "link_expired",
            "This link has been used or has expired. Ask for a new one on the sign-in page.",
        )),
    }
}

/// Sets the password through a one-time link, and returns a new sign-in's secret.
pub fn set_password(app: &App, link: &str, password: &str, code: &str, peer: &str) -> Result<String> {
    app.write(&Actor::Nobody, |tx| {
        let user = link_holder(tx, link)?;
        // Reading someone's mail must not be enough to guess at their second factor.
        if second_factor::is_on(tx, &user)? { throttle(tx, &format!("code {}", user.email), peer) } else { Ok(()) }
    })?;
    let hash = secret::hash_password(password)?;
    app.write(&Actor::Nobody, |tx| {
        let user = link_holder(tx, link)?;
        second_factor::check(tx, &user, code)?;
        replace_password(&mut tx.acting_as(&tx.app.actor(user.clone())), &user, &hash, peer)
    })
}

/// Returns a new sign-in's secret.
pub fn change_password(app: &App, user: &User, current: &str, password: &str, peer: &str) -> Result<String> {
    let mut faults = Faults::default();
    let hash = faults.note(secret::hash_password(password))?;
    let replace = |tx: &mut Tx, user: &User| hash.map(|hash| replace_password(tx, user, &hash, peer)).transpose();
    let replaced = with_password(app, &user.email, current, peer, replace)?
        .ok_or_else(|| Error::invalid("current_password", "this is not your current password"));
    faults.note(replaced)?.flatten().ok_or_else(|| faults.into_error())
}

/// Ends every sign-in and link that the old password could have led to.
fn replace_password(tx: &mut Tx, user: &User, hash: &str, peer: &str) -> Result<String> {
    users::set_password_hash(tx.db, user.id, hash)?;
    secrets::remove_credentials(tx.db, user.id, &[CredentialKind::SignIn, CredentialKind::Link])?;
    secrets::clear_attempts(tx.db, &user.email)?;
    tx.record("password.set", None, "Set a new password", ())?;
    start(tx, user, peer)
}

/// Whom the demo lets a visitor be. Anywhere else, nobody.
pub fn demo_cast(tx: &mut Tx) -> Result<Vec<User>> {
    let mut cast = if tx.app.settings.demo { users::users(tx.db)? } else { Vec::new() };
    cast.retain(|user| user.active);
    cast.sort_by_key(|user| user.id);
    Ok(cast)
}
