//! Documents' bytes, named by their SHA-256, in a folder or an S3 bucket.
//!
//! Everything here blocks, and a bucket may be slow, so none of it belongs inside a write transaction.

mod address;
mod bucket;
mod staging;

use std::{
    fs,
    io::{self, ErrorKind, Read},
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::Context;
use sha2::{Digest, Sha256};

use self::bucket::Bucket;
pub use self::staging::{Contents, Incoming, Staged};
use crate::platform::{disk, settings::Settings};

/// No upload is still arriving after this long.
const ABANDONED: Duration = Duration::from_hours(24);

pub struct Vault {
    shelf: Shelf,
    incoming: PathBuf,
}

enum Shelf {
    Folder(PathBuf),
    Bucket(Bucket),
}

impl Shelf {
    fn of(settings: &Settings) -> anyhow::Result<Self> {
        Ok(match &settings.documents_url {
            Some(url) => Self::Bucket(Bucket::at(url).context("documents_url cannot be used")?),
            None => Self::Folder(settings.data_dir.join("documents")),
        })
    }
}

impl Vault {
    /// Does not call on the bucket: prices must be taken even while that is down.
    pub fn open(settings: &Settings) -> anyhow::Result<Self> {
        let vault = Self { shelf: Shelf::of(settings)?, incoming: settings.data_dir.join("incoming") };
        let create = |folder: &Path| {
            disk::create_private_folder(folder)
                .with_context(|| format!("cannot use the data folder {}", settings.data_dir.display()))
        };
        create(&vault.incoming)?;
        if let Shelf::Folder(folder) = &vault.shelf {
            create(folder)?;
        }
        Ok(vault)
    }

    /// Says where the settings put documents, and creates nothing.
    pub fn probe(settings: &Settings) -> anyhow::Result<String> {
        match Shelf::of(settings)? {
            Shelf::Folder(folder) => Ok(format!("the folder {}", folder.display())),
            Shelf::Bucket(bucket) => Ok(bucket.probe().map(|()| "the bucket answers".to_owned())?),
        }
    }

    /// Removes the uploads that a crash cut short.
    pub fn sweep(&self) -> io::Result<()> {
        for entry in fs::read_dir(&self.incoming)? {
            let entry = entry?;
            // A server beside this one may finish with a file at any moment.
            let modified = entry.metadata().and_then(|it| it.modified());
            if modified.is_ok_and(|at| at.elapsed().is_ok_and(|age| age > ABANDONED)) {
                fs::remove_file(entry.path())?;
            }
        }
        Ok(())
    }

    pub fn receive(&self) -> io::Result<Incoming> {
        Incoming::new_in(&self.incoming)
    }

    /// Stages bytes that are already at hand.
    pub fn stage(&self, source: impl Read) -> io::Result<Staged> {
        let mut incoming = self.receive()?;
        each_chunk(source, |chunk| incoming.append(chunk))?;
        incoming.finish()
    }

    /// Call this before the commit that refers to the file, so that no record ever points at nothing.
    /// A file of the same name has the same bytes, or else is damaged, so it is replaced.
    pub fn keep(&self, staged: Staged) -> io::Result<Contents> {
        let Staged { path, contents } = staged;
        match &self.shelf {
            Shelf::Folder(folder) => {
                path.persist(folder.join(&contents.sha256))?;
                disk::sync_folder(folder)?;
            }
            Shelf::Bucket(bucket) => bucket.put(&contents.sha256, fs::File::open(&path)?)?,
        }
        Ok(contents)
    }

    pub fn read(&self, sha256: &str) -> io::Result<Box<dyn Read + Send>> {
        // The name may have come from a backup, so it must not be able to lead out of the folder.
        if !is_digest(sha256) {
            return Err(io::Error::new(ErrorKind::InvalidData, "its name is not a SHA-256"));
        }
        match &self.shelf {
            Shelf::Folder(folder) => Ok(Box::new(fs::File::open(folder.join(sha256))?)),
            Shelf::Bucket(bucket) => bucket.get(sha256),
        }
    }

    /// Whether the file still has the digest and the size that it arrived with.
    pub fn is_intact(&self, sha256: &str, bytes: i64) -> io::Result<bool> {
        let (mut hasher, mut size) = (Sha256::new(), 0);
        each_chunk(self.read(sha256)?, |chunk| {
            hasher.update(chunk);
            size += chunk.len();
            Ok(())
        })?;
        Ok(hex::encode(hasher.finalize()) == sha256 && i64::try_from(size) == Ok(bytes))
    }
}

/// Whether the bucket as a whole is out of reach, which says nothing of any one document.
pub fn is_outage(error: &io::Error) -> bool {
    error.kind() == bucket::OUTAGE
}

/// Whether `text` is a SHA-256 as we write them.
pub fn is_digest(text: &str) -> bool {
    text.len() == 64 && text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'))
}

/// The next `most` bytes of `source`, or all that are left.
pub fn next_chunk(source: &mut impl Read, most: usize) -> io::Result<Vec<u8>> {
    let mut chunk = Vec::with_capacity(most);
    source.take(most as u64).read_to_end(&mut chunk)?;
    Ok(chunk)
}

fn each_chunk(mut source: impl Read, mut take: impl FnMut(&[u8]) -> io::Result<()>) -> io::Result<()> {
    while let chunk @ [_, ..] = next_chunk(&mut source, 1 << 16)?.as_slice() {
        take(chunk)?;
    }
    Ok(())
}
