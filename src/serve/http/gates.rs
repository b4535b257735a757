//! Bounds on the memory that all requests together can take. Each request's own limits cannot give that.

use std::sync::Arc;

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use crate::platform::error::{Error, Result};

/// A body up to this size is always taken, so that no crowd of large ones keeps a price out.
pub const SMALL_BODY: usize = 64 << 10;
const LARGE_BODIES: usize = 96 << 20;

/// A share of memory, given back when dropped.
pub type Pass = OwnedSemaphorePermit;

pub struct Gates {
    body_bytes: Arc<Semaphore>,
    tables: Arc<Semaphore>,
    messages: Arc<Semaphore>,
}

impl Default for Gates {
    fn default() -> Self {
        let gate = |permits| Arc::new(Semaphore::new(permits));
        Self { body_bytes: gate(LARGE_BODIES), tables: gate(1), messages: gate(3) }
    }
}

impl Gates {
    /// Refuses and never waits, since half-read bodies that waited for each other would wait for good.
    pub(super) fn body_bytes(&self, bytes: usize) -> Result<Pass> {
        let pass = u32::try_from(bytes).ok().map(|bytes| Arc::clone(&self.body_bytes).try_acquire_many_owned(bytes));
        pass.and_then(Result::ok).ok_or(Error::Busy)
    }

    /// The turn to unpack a table, which may grow to many times its size.
    pub async fn table(&self) -> Result<Pass> {
        Arc::clone(&self.tables).acquire_owned().await.map_err(|_| Error::Busy)
    }

    /// The turn to unpack a SOAP message.
    pub async fn message(&self) -> Result<Pass> {
        Arc::clone(&self.messages).acquire_owned().await.map_err(|_| Error::Busy)
    }
}
