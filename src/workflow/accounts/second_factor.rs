//! The second factor at sign-in: a code from an authenticator app (RFC 6238), or a recovery code.

use anyhow::Context;
use itertools::Itertools;
use totp_rs::{Builder, Secret, Totp};

use super::{factor_keys, users};
use crate::{
    platform::{
        error::{Error, Result},
        secret,
    },
    rules::{
        accounts::{
            CredentialKind,
            access::{Permission, Role, User, UserId},
        },
        mail::Class,
    },
    storage::accounts::{
        second_factors::{self, SecondFactor},
        secrets,
    },
    workflow::{
        action::Tx,
        mail::mailroom::{self, Letter},
    },
};

const RECOVERY_CODES: usize = 10;

pub enum Status {
    Off,
    /// The app is yet to prove that it has this key.
    Starting {
        key: String,
        url: String,
    },
    On {
        recovery_codes: usize,
        /// Whether its key cannot be decrypted, so that only those codes work.
        is_lost: bool,
    },
}

/// `None` if its key cannot be decrypted.
fn totp(tx: &Tx, factor: &SecondFactor, user: &User) -> Result<Option<Totp>> {
    let Some(key) = factor_keys::read(tx, factor) else { return Ok(None) };
    let key = Secret::new(hex::decode(key).context("a second factor is not hex")?.into());
    let builder =
        Builder::new().with_secret(key).with_issuer(Some("Fuelcase")).with_account_name(user.email.replace(':', "_"));
    Ok(Some(builder.build().context("a second factor is unusable")?))
}

fn in_use(tx: &mut Tx, user: UserId) -> Result<Option<SecondFactor>> {
    Ok(second_factors::load(tx.db, user)?.filter(|factor| factor.last_step.is_some()))
}

pub fn is_on(tx: &mut Tx, user: &User) -> Result<bool> {
    Ok(in_use(tx, user.id)?.is_some())
}

pub fn status(tx: &mut Tx) -> Result<Status> {
    let user = tx.actor.user()?;
    Ok(match second_factors::load(tx.db, user.id)? {
        None => Status::Off,
        Some(factor) if factor.last_step.is_some() => Status::On {
            recovery_codes: factor.recovery.split_whitespace().count(),
            is_lost: factor_keys::read(tx, &factor).is_none(),
        },
        Some(factor) => {
            let Some(totp) = totp(tx, &factor, user)? else { return Ok(Status::Off) };
            Status::Starting {
                key: totp.secret().to_base32(),
                url: totp.to_url().context("a second factor has no address")?,
            }
        }
    })
}

pub fn is_required(tx: &mut Tx, user: &User) -> Result<bool> {
    Ok(second_factors::required_roles(tx.db)?.contains(&user.role))
}

/// Whether the actor must set one up before using any other page.
pub fn is_owed(tx: &mut Tx) -> Result<bool> {
    let Ok(user) = tx.actor.user() else { return Ok(false) };
    Ok(is_required(tx, user)? && !is_on(tx, user)?)
}

pub fn start(tx: &mut Tx) -> Result<()> {
    let user = tx.actor.user()?;
    if is_on(tx, user)? {
        return Err(Error::conflict("second_factor_on", "You already have a second factor."));
    }
    let secret = factor_keys::make(tx, user.id)?;
    second_factors::put(tx.db, &SecondFactor { user_id: user.id, secret, last_step: None, recovery: String::new() })
}

/// Turns it on, and returns the recovery codes, which are never shown again.
pub fn finish(tx: &mut Tx, code: &str) -> Result<Vec<String>> {
    let user = tx.actor.user()?;
    let factor = second_factors::load(tx.db, user.id)?.filter(|factor| factor.last_step.is_none());
    let factor =
        factor.ok_or_else(|| Error::conflict("second_factor_not_started", "No second factor is being set up."))?;
    let codes: Vec<String> =
        (0..RECOVERY_CODES).map(|_| secret::random().map(|hex| hex.chars().take(20).collect())).try_collect()?;
    spend(tx, user, SecondFactor { recovery: codes.iter().map(secret::digest).join(" "), ..factor }, code)?;
    announce(tx, user, "on")?;
    Ok(codes.iter().map(|code| code.chars().chunks(5).into_iter().map(String::from_iter).join("-")).collect())
}

/// Passes a user who has no second factor, and otherwise uses up `code`.
pub fn check(tx: &mut Tx, user: &User, code: &str) -> Result<()> {
    in_use(tx, user.id)?.map_or(Ok(()), |factor| spend(tx, user, factor, code))
}

fn spend(tx: &mut Tx, user: &User, mut factor: SecondFactor, code: &str) -> Result<()> {
    let code = code.replace([' ', '-'], "").to_lowercase();
    let (totp, now) = (totp(tx, &factor, user)?, tx.real_now.central().timestamp().unsigned_abs());
    let step = totp.as_ref().and_then(|totp| totp.check(&code, now)).map(u64::cast_signed);
    let digest = secret::digest(&code);
    if step > factor.last_step {
        factor.last_step = step;
    } else if factor.recovery.contains(&digest) {
        factor.recovery = factor.recovery.replace(&digest, "");
        tx.record("second_factor.recovered", None, format!("{} used a recovery code", user.email), ())?;
    } else {
        let why = if totp.is_none() {
            "this server has lost the key that checks your app. Enter a recovery code, or ask an administrator"
        } else if code.is_empty() {
            "enter the code from your authenticator app"
        } else {
            "this code is wrong, or has been used"
        };
        return Err(Error::invalid("code", why));
    }
    second_factors::put(tx.db, &factor)
}

pub fn turn_off(tx: &mut Tx, code: &str) -> Result<()> {
    let user = tx.actor.user()?;
    check(tx, user, code)?;
    second_factors::remove(tx.db, user.id)?;
    announce(tx, user, "off")
}

/// For a user who has lost both the app and the recovery codes. Whoever has them now is signed out.
pub fn reset(tx: &mut Tx, id: UserId) -> Result<()> {
    tx.actor.require(Permission::Administer)?;
    let user = users::get(tx, id)?;
    second_factors::remove(tx.db, id)?;
    secrets::remove_credentials(tx.db, id, &[CredentialKind::SignIn])?;
    announce(tx, &user, "off")
}

fn announce(tx: &mut Tx, user: &User, state: &str) -> Result<()> {
    let body = format!(
        "The second factor of your Fuelcase account was turned {state} by {}.\nIf you did not expect this, tell an administrator.",
        tx.actor.name()
    );
    mailroom::post(tx, &user.email, Letter::new(Class::Account, &format!("Your second factor is {state}"), &body))?;
    tx.record("second_factor.turned", None, format!("Turned the second factor of {} {state}", user.email), state)
}

pub fn required_roles(tx: &mut Tx) -> Result<Vec<Role>> {
    tx.actor.require(Permission::Administer)?;
    second_factors::required_roles(tx.db)
}

pub fn require_of(tx: &mut Tx, roles: &[Role]) -> Result<()> {
    tx.actor.require(Permission::Administer)?;
    second_factors::set_required_roles(tx.db, roles)?;
    let named = if roles.is_empty() { "no role".to_owned() } else { roles.iter().join(", ") };
    tx.record("second_factor.required", None, format!("Required a second factor of {named}"), roles)
}
