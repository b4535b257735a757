//! Encrypts the secrets that must be read back, under a key that is not in the database.
//!
//! The key is read afresh each time, so putting a lost file back needs no restart.

use std::{
    fs,
    io::{self, ErrorKind, Write},
    path::PathBuf,
};

use anyhow::{Context, Result, anyhow, ensure};
use ring::aead::{AES_256_GCM, Aad, LessSafeKey, NONCE_LEN, Nonce, UnboundKey};
use sha2::{Digest, Sha256};

use super::{disk, secret, settings::Settings};

pub const FILE: &str = "second-factor.key";
/// What lacks this was stored in the clear.
const SEALED: &str = "aes-256-gcm:";

/// The setting's key, then the file's. The first seals and either opens, which is how one gives way to the other.
#[derive(Default)]
pub struct Keyring(Vec<LessSafeKey>);

impl Keyring {
    pub fn load(settings: &Settings) -> Result<Self> {
        let key = |text: String| {
            let key = UnboundKey::new(&AES_256_GCM, &Sha256::digest(text.trim()));
            key.map(LessSafeKey::new).map_err(|_| anyhow!("AES refuses the key"))
        };
        settings
            .second_factor_key
            .clone()
            .into_iter()
            .chain(read_file(settings)?)
            .map(key)
            .collect::<Result<_>>()
            .map(Self)
    }

    /// Makes the file if there is no key, unless other servers might not see it.
    pub fn load_or_make(settings: &Settings) -> Result<Self> {
        if settings.second_factor_key.is_none() && !may_be_unshared(settings) && read_file(settings)?.is_none() {
            keep_file(settings, &secret::random()?)?;
        }
        Self::load(settings)
    }

    /// Binds `plain` to its `owner`, so that it cannot be moved to another's row. With no key it stays as it is.
    pub fn seal(&self, plain: &str, owner: &str) -> Result<String> {
        let Some(key) = self.0.first() else { return Ok(plain.to_owned()) };
        let (nonce, mut bytes) = (secret::random_bytes::<NONCE_LEN>()?, plain.as_bytes().to_vec());
        key.seal_in_place_append_tag(Nonce::assume_unique_for_key(nonce), Aad::from(owner), &mut bytes)
            .map_err(|_| anyhow!("AES refuses the secret"))?;
        Ok(format!("{SEALED}{}{}", hex::encode(nonce), hex::encode(bytes)))
    }

    /// `None` if it was sealed under a key that is not here.
    pub fn open(&self, stored: &str, owner: &str) -> Option<String> {
        if !stored.starts_with(SEALED) {
            return Some(stored.to_owned());
        }
        self.0.iter().find_map(|key| open_with(key, stored, owner))
    }

    /// Whether sealing it again would change nothing that matters.
    pub fn is_current(&self, stored: &str, owner: &str) -> bool {
        self.0.first().is_none_or(|key| open_with(key, stored, owner).is_some())
    }
}

fn open_with(key: &LessSafeKey, stored: &str, owner: &str) -> Option<String> {
    let mut bytes = hex::decode(stored.strip_prefix(SEALED)?).ok()?;
    let (nonce, sealed) = bytes.split_first_chunk_mut::<NONCE_LEN>()?;
    let plain = key.open_in_place(Nonce::assume_unique_for_key(*nonce), Aad::from(owner), sealed).ok()?;
    String::from_utf8(plain.to_vec()).ok()
}

pub(super) fn is_long_enough(key: &str) -> bool {
    key.trim().len() >= 32
}

/// Servers must share their data folder, unless they have a bucket.
pub fn may_be_unshared(settings: &Settings) -> bool {
    settings.second_factor_key.is_none() && settings.documents_url.is_some()
}

pub fn path(settings: &Settings) -> PathBuf {
    settings.data_dir.join(FILE)
}

pub fn read_file(settings: &Settings) -> Result<Option<String>> {
    let path = path(settings);
    let key = match fs::read_to_string(&path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        read => read.with_context(|| format!("cannot read {}", path.display()))?,
    };
    ensure!(is_long_enough(&key), "{} is damaged: put it back from a backup, or delete it", path.display());
    Ok(Some(key))
}

/// Writes the file whole, for its owner alone. One that is there already stays.
pub fn keep_file(settings: &Settings, key: &str) -> Result<()> {
    let write = || -> io::Result<()> {
        let mut file = tempfile::NamedTempFile::new_in(&settings.data_dir)?;
        writeln!(file, "{}", key.trim())?;
        file.as_file().sync_all()?;
        match file.persist_noclobber(path(settings)) {
            Err(failure) if failure.error.kind() != ErrorKind::AlreadyExists => Err(failure.error),
            _ => disk::sync_folder(&settings.data_dir),
        }
    };
    write().with_context(|| format!("cannot write {}", path(settings).display()))
}

/// Where the key is, for `fuelcase config check`.
pub fn probe(settings: &Settings) -> Result<String> {
    let file = path(settings).display().to_string();
    Ok(match (&settings.second_factor_key, read_file(settings)?) {
        (Some(_), _) => "from the settings".to_owned(),
        (None, Some(_)) => format!("in {file}, and in every backup"),
        (None, None) if may_be_unshared(settings) => {
            "none, so they are not encrypted: set second_factor_key".to_owned()
        }
        (None, None) => format!("to be made at {file}"),
    })
}
