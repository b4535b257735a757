//! The one source of real time.

use std::sync::Arc;

use chrono::{DateTime, Utc};
use parking_lot::Mutex;

use crate::{platform::error::Result, values::Instant};

/// The time as a server sees it. Clones share their time.
#[derive(Debug, Clone, Default)]
pub struct Clock {
    held: Arc<Mutex<Option<DateTime<Utc>>>>,
}

impl Clock {
    /// A clock that follows the machine's, until it is held.
    pub fn system() -> Self {
        Self::default()
    }

    /// Stops the clock at `now`.
    pub fn hold(&self, now: DateTime<Utc>) {
        *self.held.lock() = Some(now);
    }

    pub(crate) fn release(&self) {
        *self.held.lock() = None;
    }

    pub(crate) fn now(&self) -> Result<Instant> {
        #[expect(clippy::disallowed_methods, reason = "this is the clock")]
        let now = self.held.lock().unwrap_or_else(Utc::now);
        Ok(Instant::try_from(now).map_err(anyhow::Error::from)?)
    }
}
