//! Documents' bytes, in files named by their SHA-256 and never overwritten.

use std::{
    fs,
    io::{self, ErrorKind},
    path::{Path, PathBuf},
    time::Duration,
};

use sha2::{Digest, Sha256};
use tempfile::{NamedTempFile, TempPath};
use tokio::io::{AsyncWriteExt, BufWriter};

/// No upload is still arriving after this long.
const ABANDONED: Duration = Duration::from_hours(24);

pub struct Vault {
    documents: PathBuf,
    incoming: PathBuf,
}

impl Vault {
    pub fn open(data_dir: &Path) -> io::Result<Self> {
        let vault = Self { documents: data_dir.join("documents"), incoming: data_dir.join("incoming") };
        create_private_folder(&vault.documents)?;
        create_private_folder(&vault.incoming)?;
        Ok(vault)
    }

    /// Removes the uploads that a crash cut short.
    pub fn sweep(&self) -> io::Result<()> {
        for entry in fs::read_dir(&self.incoming)? {
            let entry = entry?;
            if entry.metadata()?.modified()?.elapsed().is_ok_and(|age| age > ABANDONED) {
                fs::remove_file(entry.path())?;
            }
        }
        Ok(())
    }

    pub fn receive(&self) -> io::Result<Incoming> {
        let (file, path) = NamedTempFile::new_in(&self.incoming)?.into_parts();
        Ok(Incoming { file: BufWriter::with_capacity(1 << 18, file.into()), path, hasher: Sha256::new(), bytes: 0 })
    }

    /// Stages bytes that are already in memory.
    pub fn stage(&self, bytes: &[u8]) -> io::Result<Staged> {
        let mut file = NamedTempFile::new_in(&self.incoming)?;
        io::Write::write_all(&mut file, bytes)?;
        file.as_file().sync_all()?;
        Ok(Staged { path: file.into_temp_path(), sha256: crate::secret::digest(bytes), bytes: bytes.len() as u64 })
    }

    /// Call this before the commit that refers to the file, so that no record ever points at nothing.
    pub fn keep(&self, staged: Staged) -> io::Result<()> {
        match staged.path.persist_noclobber(self.path(&staged.sha256)) {
            Err(failure) if failure.error.kind() != ErrorKind::AlreadyExists => Err(failure.error),
            // The new name is durable only once its folder is.
            _ if cfg!(unix) => fs::File::open(&self.documents)?.sync_all(),
            _ => Ok(()),
        }
    }

    pub fn read(&self, sha256: &str) -> io::Result<fs::File> {
        fs::File::open(self.path(sha256))
    }

    fn path(&self, sha256: &str) -> PathBuf {
        self.documents.join(sha256)
    }
}

/// Creates a folder, and any above it, that other accounts on the machine cannot read.
pub fn create_private_folder(path: &Path) -> io::Result<()> {
    let mut builder = fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path)
}

/// A file that is still arriving. Dropped, it leaves nothing behind.
pub struct Incoming {
    file: BufWriter<tokio::fs::File>,
    path: TempPath,
    hasher: Sha256,
    pub bytes: u64,
}

impl Incoming {
    pub async fn append(&mut self, chunk: &[u8]) -> io::Result<()> {
        self.hasher.update(chunk);
        self.bytes += chunk.len() as u64;
        self.file.write_all(chunk).await
    }

    pub async fn finish(mut self) -> io::Result<Staged> {
        self.file.flush().await?;
        self.file.get_ref().sync_all().await?;
        Ok(Staged { path: self.path, sha256: hex::encode(self.hasher.finalize()), bytes: self.bytes })
    }
}

/// A whole file that no record refers to yet. Dropped, it leaves nothing behind.
pub struct Staged {
    path: TempPath,
    pub sha256: String,
    pub bytes: u64,
}

impl Staged {
    pub fn open(&self) -> io::Result<fs::File> {
        fs::File::open(&self.path)
    }
}
