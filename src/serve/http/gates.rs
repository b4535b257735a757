//! Bounds on the memory and threads that all requests together can take. Each request's own limits cannot give that.
//!
//! A request waits at a gate without a thread. All that may be slow has a gate narrower than the threads', so no
//! crowd keeps a price out.

use std::sync::Arc;

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use crate::{
    exchange::imports::Kind,
    platform::error::{Error, Result},
};

/// A body up to this size is always taken, and never waits behind larger ones.
pub const SMALL_BODY: usize = 64 << 10;
const LARGE_BODIES: usize = 96 << 20;

/// A share of something scarce, given back when dropped.
pub type Pass = OwnedSemaphorePermit;

#[derive(Clone)]
pub struct Gate(Arc<Semaphore>);

impl Gate {
    fn new(passes: usize) -> Self {
        Self(Arc::new(Semaphore::new(passes)))
    }

    pub async fn enter(&self) -> Result<Pass> {
        Arc::clone(&self.0).acquire_owned().await.map_err(|_| Error::Busy)
    }
}

pub struct Gates {
    body_bytes: Gate,
    pub(super) threads: Gate,
    /// For the actions that may have to wait for an import.
    pub(super) ercot: Gate,
    pub(super) dossiers: Gate,
    pub exports: Gate,
    pub passwords: Gate,
    /// For the sheets that are read in a page.
    pub previews: Gate,
    /// For short files of prices, and for the rest.
    tables: [Gate; 2],
    /// For small bodies, and for large ones.
    messages: [Gate; 2],
}

impl Default for Gates {
    fn default() -> Self {
        Self {
            body_bytes: Gate::new(LARGE_BODIES),
            threads: Gate::new(48),
            ercot: Gate::new(8),
            dossiers: Gate::new(16),
            exports: Gate::new(3),
            passwords: Gate::new(2),
            previews: Gate::new(1),
            tables: [1, 1].map(Gate::new),
            messages: [3, 2].map(Gate::new),
        }
    }
}

impl Gates {
    /// Refuses and never waits, since half-read bodies that waited for each other would wait for good.
    pub(super) fn body_bytes(&self, bytes: usize) -> Result<Pass> {
        let pass = u32::try_from(bytes).ok().map(|bytes| Arc::clone(&self.body_bytes.0).try_acquire_many_owned(bytes));
        pass.and_then(Result::ok).ok_or(Error::Busy)
    }

    /// The turn to unpack a table of so many `bytes`, which may grow to many times its size.
    pub async fn table(&self, kind: Kind, bytes: usize) -> Result<Pass> {
        let [prices, others] = &self.tables;
        if kind.is_of_prices() && bytes <= SMALL_BODY { prices } else { others }.enter().await
    }

    /// The turn to unpack a SOAP message of so many `bytes`.
    pub async fn message(&self, bytes: usize) -> Result<Pass> {
        let [small, large] = &self.messages;
        if bytes <= SMALL_BODY { small } else { large }.enter().await
    }
}
