//! Random secrets, digests and password hashes.

use std::sync::LazyLock;

use anyhow::anyhow;
use argon2::{Argon2, PasswordHasher, PasswordVerifier, password_hash::phc::PasswordHash};
use parking_lot::Mutex;
use sha2::{Digest, Sha256};

use crate::platform::error::{Error, Result};

pub const PASSWORD_LENGTH: std::ops::RangeInclusive<usize> = 12..=256;

/// Each hash takes 19 MiB, so a flood of sign-ins waits its turn instead of filling memory.
static ARGON2: LazyLock<Mutex<Argon2<'static>>> = LazyLock::new(Mutex::default);

/// 192 random bits, in hex.
pub fn random() -> Result<String> {
    let mut bytes = [0; 24];
    getrandom::fill(&mut bytes).map_err(|error| anyhow!("no randomness: {error}"))?;
    Ok(hex::encode(bytes))
}

/// SHA-256, in hex.
pub fn digest(bytes: impl AsRef<[u8]>) -> String {
    hex::encode(Sha256::digest(bytes))
}

pub fn hash_password(password: &str) -> Result<String> {
    if !PASSWORD_LENGTH.contains(&password.chars().count()) {
        let (least, most) = PASSWORD_LENGTH.into_inner();
        return Err(Error::invalid("password", format!("use {least} to {most} characters")));
    }
    let hash = ARGON2.lock().hash_password(password.as_bytes()).map_err(|error| anyhow!("argon2: {error}"))?;
    Ok(hash.to_string())
}

/// Takes as long without a hash as with one, so timing does not tell which accounts exist.
pub fn verify_password(password: &str, hash: Option<&str>) -> bool {
    let argon2 = ARGON2.lock();
    match hash.and_then(|hash| PasswordHash::new(hash).ok()) {
        Some(hash) => argon2.verify_password(password.as_bytes(), &hash).is_ok(),
        None => {
            std::hint::black_box(argon2.hash_password(password.as_bytes()).ok());
            false
        }
    }
}
