use crate::{platform::error::Result, workflow::action::Tx};

pub fn issue_due(tx: &mut Tx, day: crate::values::Day, _since: crate::values::Instant) -> Result<()> {
    crate::storage::record::jobs::cancel(tx.db, crate::storage::record::jobs::Job::Statements(day))
}
