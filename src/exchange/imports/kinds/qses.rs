//! QSEs.

use crate::{
    exchange::imports::{Batch, Kind, Reading},
    platform::error::Result,
    rules::accounts::access::Permission,
    sheet::{Column, Value},
    storage::market::registry::Qse,
    workflow::{action::Tx, market::registry},
};

const CODE: Column = Column::required("code", "QSE code", &["qse code", "qse short name", "short name", "qse"]);
const NAME: Column =
    Column::required("name", "Name", &["qse name", "long name", "company name", "company", "entity name"]);

pub const KIND: Kind = Kind {
    code: "qses",
    label: "QSEs",
    about: "A row for each QSE, with its code and its name.",
    columns: &[CODE, NAME],
    permission: Permission::Administer,
    store,
    list,
};

fn store(tx: &mut Tx, batch: &mut Batch) -> Result<()> {
    let entries = batch.read(|row| {
        let qse = Qse { code: row.text(&CODE)?, name: row.text(&NAME)? };
        Ok(Reading::entry(qse.code.clone(), qse.name.clone(), qse))
    })?;
    batch.store(&entries, |entry| registry::put_qse(tx, &entry.value))
}

fn list(tx: &mut Tx) -> Result<Vec<Vec<Value>>> {
    Ok(registry::qses(tx)?.into_iter().map(|qse| vec![Value::text(qse.code), Value::text(qse.name)]).collect())
}
