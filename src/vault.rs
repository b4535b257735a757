//! Documents' bytes, in files named by their SHA-256 and never overwritten.

use std::{
    fs,
    io::{self, BufRead, BufReader, ErrorKind, Read, Write},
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

    /// Stages bytes that are already at hand.
    pub fn stage(&self, source: impl Read) -> io::Result<Staged> {
        let mut file = NamedTempFile::new_in(&self.incoming)?;
        let (sha256, bytes) = copy_hashing(source, &mut file)?;
        file.as_file().sync_all()?;
        Ok(Staged { path: file.into_temp_path(), sha256, bytes })
    }

    /// Call this before the commit that refers to the file, so that no record ever points at nothing.
    pub fn keep(&self, staged: Staged) -> io::Result<()> {
        match staged.path.persist_noclobber(self.path(&staged.sha256)?) {
            Err(failure) if failure.error.kind() != ErrorKind::AlreadyExists => Err(failure.error),
            _ => sync_folder(&self.documents),
        }
    }

    /// Like [`Self::keep`], but replaces a file of the same name: after a disaster, that one may be damaged.
    pub fn reinstate(&self, staged: Staged) -> io::Result<()> {
        staged.path.persist(self.path(&staged.sha256)?)?;
        sync_folder(&self.documents)
    }

    pub fn read(&self, sha256: &str) -> io::Result<fs::File> {
        fs::File::open(self.path(sha256)?)
    }

    /// Whether the file still has the digest and the size that it arrived with.
    pub fn is_intact(&self, sha256: &str, bytes: i64) -> io::Result<bool> {
        let (digest, size) = copy_hashing(self.read(sha256)?, io::sink())?;
        Ok(digest == sha256 && size.cast_signed() == bytes)
    }

    /// The name may have come from a backup, so it must not be able to lead out of the folder.
    fn path(&self, sha256: &str) -> io::Result<PathBuf> {
        let path = is_digest(sha256).then(|| self.documents.join(sha256));
        path.ok_or_else(|| io::Error::new(ErrorKind::InvalidData, "its name is not a SHA-256"))
    }
}

/// Whether `text` is a SHA-256 as we write them.
pub fn is_digest(text: &str) -> bool {
    text.len() == 64 && text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'))
}

/// Returns the SHA-256 and the size of what it copied.
fn copy_hashing(source: impl Read, mut out: impl Write) -> io::Result<(String, u64)> {
    let (mut source, mut hasher, mut bytes) = (BufReader::with_capacity(1 << 16, source), Sha256::new(), 0);
    while let chunk @ [_, ..] = source.fill_buf()? {
        hasher.update(chunk);
        out.write_all(chunk)?;
        let length = chunk.len();
        source.consume(length);
        bytes += length as u64;
    }
    Ok((hex::encode(hasher.finalize()), bytes))
}

/// A file's new name is durable only once its folder is.
pub fn sync_folder(path: &Path) -> io::Result<()> {
    if cfg!(unix) { fs::File::open(path)?.sync_all() } else { Ok(()) }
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
