//! Random secrets, digests and password hashes.

use std::fmt::Display;

use anyhow::anyhow;
use argon2::{
    Algorithm, Argon2, Block, Params, Version,
    password_hash::phc::{Output, PasswordHash, Salt},
};
use parking_lot::Mutex;
use sha2::{Digest, Sha256};

use crate::platform::error::{Error, Result};

pub const PASSWORD_LENGTH: std::ops::RangeInclusive<usize> = 12..=256;

const SALT_BYTES: usize = 16;

/// Each hash takes 19 MiB, so all take turns in one block. An allocator would keep a freed one for each thread.
static MEMORY: Mutex<Vec<Block>> = Mutex::new(Vec::new());

/// 192 random bits, in hex.
pub fn random() -> Result<String> {
    random_bytes::<24>().map(hex::encode)
}

pub(super) fn random_bytes<const N: usize>() -> Result<[u8; N]> {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes).map_err(|error| anyhow!("no randomness: {error}"))?;
    Ok(bytes)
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
    let (params, salt) = (Params::default(), Salt::new(&random_bytes::<SALT_BYTES>()?).map_err(failed)?);
    let hash = PasswordHash {
        algorithm: Algorithm::Argon2id.ident(),
        version: Some(Version::V0x13.into()),
        params: (&params).try_into().map_err(failed)?,
        hash: Some(derive(password, &salt, params)?),
        salt: Some(salt),
    };
    Ok(hash.to_string())
}

/// Takes as long without a hash as with one, so timing does not tell which accounts exist.
pub fn verify_password(password: &str, hash: Option<&str>) -> bool {
    let stored = hash.and_then(|hash| PasswordHash::new(hash).ok());
    match stored.and_then(|it| Some((Params::try_from(&it).ok()?, it.salt?, it.hash?))) {
        // `Output` compares in constant time.
        Some((params, salt, hash)) => derive(password, &salt, params).is_ok_and(|derived| derived == hash),
        None => {
            std::hint::black_box(derive(password, &[0; SALT_BYTES], Params::default()).ok());
            false
        }
    }
}

fn derive(password: &str, salt: &[u8], params: Params) -> Result<Output> {
    let (mut memory, mut output) = (MEMORY.lock(), [0; Params::DEFAULT_OUTPUT_LEN]);
    memory.resize(params.block_count(), Block::new());
    let argon2 = Argon2::new(Algorithm::Argon2id, Version::V0x13, params);
    argon2.hash_password_into_with_memory(password.as_bytes(), salt, &mut output, &mut *memory).map_err(failed)?;
    Output::new(&output).map_err(failed)
}

fn failed(error: impl Display) -> Error {
    anyhow!("argon2: {error}").into()
}

#[cfg(test)]
mod tests {
    use argon2::{PasswordHasher, PasswordVerifier};

    use super::*;

    #[test]
    fn a_hash_is_the_one_that_argon2_itself_writes_and_reads() {
        let (password, argon2) = ("seven invented herons", Argon2::default());
        let theirs = argon2.hash_password(password.as_bytes()).unwrap().to_string();
        assert!(verify_password(password, Some(&theirs)) && !verify_password("eight invented herons", Some(&theirs)));
        let ours = PasswordHash::new(&hash_password(password).unwrap()).unwrap();
        assert!(argon2.verify_password(password.as_bytes(), &ours).is_ok());
    }
}
