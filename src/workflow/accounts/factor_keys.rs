//! The keys that users' authenticator apps share with us, which are stored encrypted.

use crate::{
    platform::{
        error::Result,
        keyring::{self, Keyring},
        secret,
    },
    rules::accounts::access::{Actor, Permission, UserId},
    storage::accounts::second_factors::{self, SecondFactor},
    values::counted,
    workflow::action::{App, Tx},
};

/// A new key for the user's app, as it is stored.
pub(super) fn make(tx: &Tx, user: UserId) -> Result<String> {
    Ok(Keyring::load_or_make(&tx.app.settings)?.seal(&secret::random()?, &user.to_string())?)
}

/// In hex. `None` if this server lacks what decrypts it.
pub(super) fn read(tx: &Tx, factor: &SecondFactor) -> Option<String> {
    at_hand(tx).open(&factor.secret, &factor.user_id.to_string())
}

/// A key file that cannot be read counts as lost, so that recovery codes still work.
fn at_hand(tx: &Tx) -> Keyring {
    Keyring::load(&tx.app.settings).inspect_err(|error| tracing::error!("{error:#}")).unwrap_or_default()
}

/// Encrypts those that are stored in the clear, or under a key that has given way to another.
///
/// Only a starting server does this. A command might have another data folder, and leave its key there.
pub fn encrypt_all(app: &App) -> Result<()> {
    if app.write_at_once(&Actor::Operator, seal_all)? {
        app.look_up(|db, _| second_factors::forget_overwritten(db))?;
    }
    Ok(())
}

/// Returns whether any needed it.
fn seal_all(tx: &mut Tx) -> Result<bool> {
    let (mut factors, mut changed) = (second_factors::all(tx.db)?, 0);
    // With the key lost, a new file would stand in the way of the old one's return.
    if factors.iter().all(|factor| read(tx, factor).is_none()) {
        return Ok(false);
    }
    let keyring = Keyring::load_or_make(&tx.app.settings)?;
    for SecondFactor { user_id, secret, .. } in &mut factors {
        let owner = user_id.to_string();
        if let Some(key) = keyring.open(secret, &owner).filter(|_| !keyring.is_current(secret, &owner)) {
            *secret = keyring.seal(&key, &owner)?;
            changed += 1;
        }
    }
    if changed == 0 {
        return Ok(false);
    }
    second_factors::overwrite_all(tx.db, &factors)?;
    tx.record("second_factor.encrypted", None, format!("Encrypted {}", counted(changed, "second factor")), changed)?;
    Ok(true)
}

/// What whoever runs the installation must know of the keys, if anything.
pub fn warning(tx: &mut Tx) -> Result<Option<String>> {
    tx.actor.require(Permission::Administer)?;
    let (keyring, settings) = (at_hand(tx), &tx.app.settings);
    let mut factors = second_factors::all(tx.db)?;
    factors.retain(|factor| factor.last_step.is_some());
    let lost = factors.iter().filter(|it| keyring.open(&it.secret, &it.user_id.to_string()).is_none()).count();
    Ok(if lost > 0 {
        Some(format!(
            "The second factor of {} cannot be decrypted here. Set second_factor_key as it was, or put {} back. \
             Until then they need a recovery code, or `fuelcase user reset-second-factor EMAIL`.",
            counted(lost, "user"),
            keyring::path(settings).display()
        ))
    } else if keyring::may_be_unshared(settings) && !factors.is_empty() {
        Some(
            "Set second_factor_key, the same on every server. Servers with a bucket share no key file, so until \
             then second factors are stored unencrypted, or work only on a server that has the file."
                .to_owned(),
        )
    } else {
        None
    })
}
