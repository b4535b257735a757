//! Undoing an import inside its transaction.

use diesel::connection::SimpleConnection;

use super::Db;
use crate::error::Result;

pub fn set_savepoint(db: &mut Db) -> Result<()> {
    Ok(db.batch_execute("SAVEPOINT before_import")?)
}

pub fn return_to_savepoint(db: &mut Db) -> Result<()> {
    Ok(db.batch_execute("ROLLBACK TO SAVEPOINT before_import")?)
}
