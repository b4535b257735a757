//! An S3 bucket, behind a blocking interface.

use std::{
    io::{self, ErrorKind, Read},
    sync::OnceLock,
};

use futures_util::{StreamExt, TryStreamExt};
use object_store::{MultipartUpload, ObjectStore, ObjectStoreExt, aws::AmazonS3, path::Path};
use tokio::runtime::{Handle, Runtime};
use tokio_util::io::{StreamReader, SyncIoBridge};

use super::{address::Address, next_chunk};

/// The least that S3 takes as a part, and all of a file that is in memory at once.
const PART: usize = 5 << 20;
pub const OUTAGE: ErrorKind = ErrorKind::HostUnreachable;

pub struct Bucket {
    store: AmazonS3,
    /// For a file that is sent in one piece.
    whole: AmazonS3,
    prefix: Path,
    runtime: Handle,
}

impl Bucket {
    pub fn at(url: &str) -> anyhow::Result<Self> {
        let address = Address::read(url)?;
        crate::platform::tls::install_provider();
        let store = address.client()?;
        let whole = address.client_for_whole_files(&store)?;
        Ok(Self { store, whole, prefix: address.prefix, runtime: runtime()? })
    }

    pub fn probe(&self) -> io::Result<()> {
        let first = self.runtime.block_on(self.store.list(Some(&self.prefix)).next());
        first.transpose().map(drop).map_err(outage)
    }

    pub fn put(&self, name: &str, mut file: impl Read) -> io::Result<()> {
        let (path, first) = (self.path(name), next_chunk(&mut file, PART)?);
        self.runtime.block_on(async {
            if first.len() < PART {
                return self.whole.put(&path, first.into()).await.map(drop).map_err(outage);
            }
            let mut upload = self.store.put_multipart(&path).await.map_err(outage)?;
            let sent = send_parts(&mut *upload, first, file).await;
            if sent.is_err() {
                upload.abort().await.ok();
            }
            sent
        })
    }

    pub fn get(&self, name: &str) -> io::Result<Box<dyn Read + Send>> {
        let object = self.runtime.block_on(self.store.get(&self.path(name))).map_err(|error| match error {
            object_store::Error::NotFound { .. } => io::Error::new(ErrorKind::NotFound, "it is not in the bucket"),
            other => outage(other),
        })?;
        let reader = StreamReader::new(object.into_stream().map_err(outage));
        Ok(Box::new(SyncIoBridge::new_with_handle(reader, self.runtime.clone())))
    }

    fn path(&self, name: &str) -> Path {
        self.prefix.clone().join(name)
    }
}

async fn send_parts(upload: &mut dyn MultipartUpload, mut part: Vec<u8>, mut rest: impl Read) -> io::Result<()> {
    while !part.is_empty() {
        upload.put_part(part.into()).await.map_err(outage)?;
        part = next_chunk(&mut rest, PART)?;
    }
    upload.complete().await.map(drop).map_err(outage)
}

fn outage(error: object_store::Error) -> io::Error {
    io::Error::new(OUTAGE, format!("the bucket cannot be used: {error}"))
}

/// Never dropped, since the last holder of a vault may be async code, where that would panic.
fn runtime() -> io::Result<Handle> {
    static RUNTIME: OnceLock<io::Result<Runtime>> = OnceLock::new();
    let build =
        || tokio::runtime::Builder::new_multi_thread().worker_threads(1).thread_name("bucket").enable_all().build();
    RUNTIME.get_or_init(build).as_ref().map(|runtime| runtime.handle().clone()).map_err(|error| error.kind().into())
}
