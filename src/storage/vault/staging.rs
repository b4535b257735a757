//! Files on their way into the vault. Dropped, they leave nothing behind.

use std::{
    io::{self, Write},
    path::Path,
};

use sha2::{Digest, Sha256};
use tempfile::{NamedTempFile, TempPath};

/// What the record keeps of a file's bytes.
#[derive(Debug, Clone)]
pub struct Contents {
    pub sha256: String,
    pub bytes: u64,
}

/// A file that is still arriving.
pub struct Incoming {
    file: NamedTempFile,
    hasher: Sha256,
    bytes: u64,
}

impl Incoming {
    pub fn new_in(folder: &Path) -> io::Result<Self> {
        Ok(Self { file: NamedTempFile::new_in(folder)?, hasher: Sha256::new(), bytes: 0 })
    }

    pub fn append(&mut self, chunk: &[u8]) -> io::Result<()> {
        self.hasher.update(chunk);
        self.bytes += chunk.len() as u64;
        self.file.write_all(chunk)
    }

    /// Called now and then, this spares the database's commits a wait behind one great flush at the end.
    pub fn flush(&self) -> io::Result<()> {
        self.file.as_file().sync_data()
    }

    pub fn finish(self) -> io::Result<Staged> {
        self.file.as_file().sync_all()?;
        let contents = Contents { sha256: hex::encode(self.hasher.finalize()), bytes: self.bytes };
        Ok(Staged { path: self.file.into_temp_path(), contents })
    }
}

/// A whole file that no record refers to yet.
pub struct Staged {
    pub path: TempPath,
    pub contents: Contents,
}

impl Staged {
    pub fn path(&self) -> &Path {
        &self.path
    }
}
