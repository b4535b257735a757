//! How long the sender of a body may keep us waiting.

use std::{fmt::Display, time::Duration};

use futures_util::{Stream, StreamExt};
use tokio::time::{Instant, timeout};

use crate::platform::error::{Error, Result};

/// What a byte earns back, which makes the slowest lasting pace 1,000 bytes a second.
const PER_BYTE: Duration = Duration::from_millis(1);

/// Waiting uses it up and bytes restore it, so a trickle runs out just as silence does.
pub struct Patience {
    full: Duration,
    left: Duration,
}

impl Patience {
    pub fn new(full: Duration) -> Self {
        Self { full, left: full }
    }

    /// The next item of a body, unless its sender has stalled or garbled it.
    pub async fn next<T, E: Display>(
        &mut self,
        stream: &mut (impl Stream<Item = Result<T, E>> + Unpin),
    ) -> Result<Option<T>> {
        let unreadable = |why: &dyn Display| Error::Malformed(format!("The request's body could not be read: {why}."));
        let began = Instant::now();
        let next = timeout(self.left, stream.next()).await;
        self.left = self.left.saturating_sub(began.elapsed());
        let next = next.map_err(|_| unreadable(&"it stalled, or came at under 1,000 bytes a second"))?;
        next.transpose().map_err(|error| unreadable(&error))
    }

    /// Like [`Self::next`], for the bytes themselves.
    pub async fn next_chunk<T: AsRef<[u8]>, E: Display>(
        &mut self,
        stream: &mut (impl Stream<Item = Result<T, E>> + Unpin),
    ) -> Result<Option<T>> {
        let chunk = self.next(stream).await?;
        let bytes = chunk.as_ref().map_or(0, |chunk| chunk.as_ref().len());
        self.left = self.full.min(self.left + PER_BYTE * u32::try_from(bytes).unwrap_or(u32::MAX));
        Ok(chunk)
    }
}
