//! QSEs.

use crate::{
    exchange::imports::{Action, Batch, Kind, Plan, Reading, Rows, screen::STATUS},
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
    columns: &[CODE, NAME, STATUS],
    permission: Permission::Maintain,
    plan,
    list,
};

fn plan<'a>(_: &mut Tx, batch: &mut Batch<'a>) -> Result<Plan<'a>> {
    let entries = batch.read(|row| {
        let qse = Qse { code: row.text(&CODE)?, name: row.text(&NAME)? };
        Ok(Reading::entry(qse.code.clone(), qse.name.clone(), Action::Qse(qse)))
    })?;
    Ok(Plan::actions(entries))
}

fn list(tx: &mut Tx, out: Rows) -> Result<()> {
    out(registry::qses(tx)?.into_iter().map(|qse| vec![Value::text(qse.code), Value::text(qse.name)]).collect())
}
