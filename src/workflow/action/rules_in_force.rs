//! The rulebooks, parsed once each.

use std::sync::Arc;

use anyhow::Context;

use super::Tx;
use crate::{
    platform::error::Result,
    rules::rulebook::Rulebook,
    storage::rulebook::{self, Edition},
    values::Instant,
};

impl Tx<'_> {
    pub fn rulebook(&mut self) -> Result<Arc<Rulebook>> {
        let edition = rulebook::editions(self.db)?.pop().context("there is no rulebook")?;
        self.parsed(&edition)
    }

    /// Each with the instant it came into force, oldest first.
    pub fn rulebooks(&mut self) -> Result<Vec<(Instant, Arc<Rulebook>)>> {
        rulebook::editions(self.db)?.iter().map(|edition| Ok((edition.recorded_at, self.parsed(edition)?))).collect()
    }

    fn parsed(&mut self, edition: &Edition) -> Result<Arc<Rulebook>> {
        if let Some(known) = self.app.rulebooks.lock().get(&edition.digest) {
            return Ok(Arc::clone(known));
        }
        let rulebook = Arc::new(
            Rulebook::parse(&rulebook::texts(self.db, edition.id)?.1).context("a stored rulebook cannot be read")?,
        );
        self.app.rulebooks.lock().insert(edition.digest.clone(), Arc::clone(&rulebook));
        Ok(rulebook)
    }
}
