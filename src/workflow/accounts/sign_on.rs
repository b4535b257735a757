//! Single sign-on. The provider says who someone is; only an invitation gives them an account and a role.

use chrono::TimeDelta;
use serde_json::json;

use super::{credentials, second_factor, sign_in::SIGN_IN_LASTS};
use crate::{
    platform::{
        error::{Error, Result},
        secret,
    },
    rules::accounts::{
        CredentialKind,
        access::{Actor, Permission, User, UserId},
    },
    storage::accounts::{identities, provider::Identity, secrets, users},
    workflow::action::{App, Tx, throttle::throttle},
};

const CODE_DUE_WITHIN: TimeDelta = TimeDelta::minutes(10);
/// From when the user proved themselves to the provider.
const CONFIRMATION_LASTS: TimeDelta = TimeDelta::minutes(10);

/// The secret for the browser to hold.
pub enum Admission {
    SignedIn(String),
    /// It is good for nothing but [`pass_code`].
    CodeOwed(String),
}

pub fn admit(tx: &mut Tx, identity: &Identity, peer: &str) -> Result<Admission> {
    let user = recognise(tx, identity)?;
    let actor = tx.app.actor(user.clone());
    let tx = &mut tx.acting_as(&actor);
    if !second_factor::is_on(tx, &user)? {
        return start(tx, &user, peer).map(Admission::SignedIn);
    }
    credentials::grant(tx, &user, CredentialKind::PendingSignIn, &format!("From {peer}"), Some(CODE_DUE_WITHIN))
        .map(Admission::CodeOwed)
}

/// An address counts only the first time, since it can be changed at the provider or pass to someone else.
fn recognise(tx: &mut Tx, Identity { issuer, subject, address, .. }: &Identity) -> Result<User> {
    let refused = |why: &str| Error::Forbidden(format!("{why} Ask an administrator of Fuelcase."));
    if let Some(id) = identities::user(tx.db, issuer, subject)? {
        return users::user(tx.db, id)?.filter(|it| it.active).ok_or_else(|| refused("Your account is deactivated."));
    }
    let address = address.as_ref().ok_or_else(|| refused("The sign-on provider gave no verified mail address."))?;
    let user = users::user_by_email(tx.db, address)?.filter(|user| user.active);
    let user = user.ok_or_else(|| refused(&format!("There is no account for {address}.")))?;
    if identities::users_of(tx.db, issuer)?.contains(&user.id) {
        return Err(refused(&format!("The account of {address} is linked to someone else at the sign-on provider.")));
    }
    identities::put(tx.db, user.id, issuer, subject)?;
    let (actor, detail) = (tx.app.actor(user.clone()), json!({ "issuer": issuer, "subject": subject }));
    tx.acting_as(&actor).record("sign_on.linked", None, format!("Linked {address} to single sign-on"), detail)?;
    Ok(user)
}

fn start(tx: &mut Tx, user: &User, peer: &str) -> Result<String> {
    let label = format!("From {peer}, by single sign-on");
    let secret = credentials::grant(tx, user, CredentialKind::SignIn, &label, Some(SIGN_IN_LASTS))?;
    // The provider may only have remembered them, so this confirms nothing yet.
    secrets::confirm_until(tx.db, &secret::digest(&secret), tx.real_now - CONFIRMATION_LASTS).map(|()| secret)
}

/// The user whom the provider has vouched for, and who still owes a code.
pub fn pending(tx: &mut Tx, secret: &str) -> Result<User> {
    let holder = secrets::holder(tx.db, CredentialKind::PendingSignIn, &secret::digest(secret), tx.real_now)?;
    holder.map(|it| it.user).ok_or_else(lapsed)
}

pub fn lapsed() -> Error {
    Error::conflict("sign_on_lapsed", "That sign-on has expired, or was not begun in this browser. Start it again.")
}

/// Returns the new sign-in's secret.
pub fn pass_code(app: &App, secret: &str, code: &str, peer: &str) -> Result<String> {
    app.write(&Actor::Nobody, |tx| pending(tx, secret).and_then(|user| throttle(tx, &user.email, peer)))?;
    app.write(&Actor::Nobody, |tx| {
        let user = pending(tx, secret)?;
        let actor = tx.app.actor(user.clone());
        let tx = &mut tx.acting_as(&actor);
        second_factor::check(tx, &user, code)?;
        secrets::clear_attempts(tx.db, &user.email)?;
        secrets::remove_credential(tx.db, &secret::digest(secret))?;
        start(tx, &user, peer)
    })
}

/// Lets the provider's word stand in for a password, for a short while, in the sign-in that has this `secret`.
pub fn confirm(tx: &mut Tx, identity: &Identity, secret: &str) -> Result<()> {
    if tx.actor.user()?.id != recognise(tx, identity)?.id {
        return Err(Error::Forbidden("You signed in at the provider as someone else.".into()));
    }
    let until = identity.proved_at.map(|at| at.min(tx.real_now) + CONFIRMATION_LASTS).filter(|&it| tx.real_now < it);
    let until = until.ok_or_else(|| {
        Error::Forbidden("The sign-on provider does not say that you have just signed in (auth_time).".into())
    })?;
    secrets::confirm_until(tx.db, &secret::digest(secret), until)?;
    tx.record("sign_on.confirmed", None, "Signed in again at the sign-on provider", identity.proved_at)
}

/// Those who have signed in through today's provider.
pub fn linked(tx: &mut Tx) -> Result<Vec<UserId>> {
    tx.actor.require(Permission::Administer)?;
    tx.app.settings.oidc_issuer.as_ref().map_or(Ok(Vec::new()), |issuer| identities::users_of(tx.db, issuer))
}

/// Signs the user out. Whoever next comes with their address is linked anew.
pub fn unlink(tx: &mut Tx, id: UserId) -> Result<()> {
    tx.actor.require(Permission::Administer)?;
    let user = super::users::get(tx, id)?;
    if !identities::remove(tx.db, id)? {
        return Ok(());
    }
    secrets::remove_credentials(tx.db, id, &[CredentialKind::SignIn, CredentialKind::PendingSignIn])?;
    tx.record("sign_on.unlinked", None, format!("Unlinked {} from single sign-on", user.email), ())
}
