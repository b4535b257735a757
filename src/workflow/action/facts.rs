//! Recording a fact of a Resource.

use serde_json::json;

use super::{Effect, Tx};
use crate::{
    platform::error::Result,
    storage::market::facts::{self, Fact},
    values::{Day, ResourceName},
};

/// Stores the `fact` and enters it in the audit trail, unless it already stands. `None` takes the day's fact back.
pub fn put<F: Fact>(tx: &mut Tx, name: &ResourceName, day: Day, fact: Option<&F>, summary: String) -> Result<Effect> {
    let effect = match (facts::on::<F>(tx.db, name, day)?.as_ref(), fact) {
        (before, after) if before == after => return Ok(Effect::Unchanged),
        (None, _) => Effect::New,
        (Some(_), _) => Effect::Changed,
    };
    let stamp = tx.stamp();
    facts::add(tx.db, name, day, fact, stamp)?;
    let detail = json!({ "resource": name, "day": day, "fact": fact });
    tx.record(&format!("{}.put", F::KIND), None, summary, detail).map(|()| effect)
}
