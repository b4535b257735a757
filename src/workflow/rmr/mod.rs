use crate::{platform::error::Result, workflow::action::Tx};

pub fn open_month(tx: &mut Tx, month: crate::values::Month) -> Result<()> {
    crate::storage::record::jobs::cancel(tx.db, crate::storage::record::jobs::Job::RmrMonth(month))
}
