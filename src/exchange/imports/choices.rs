//! How someone had a file read, kept for their next file with the same headings.

use chrono::TimeDelta;
use itertools::Itertools;

use super::Import;
use crate::{
    platform::{error::Result, fields::Fields, secret},
    rules::accounts::access::Actor,
    sheet::{Column, Options},
    storage::record::import_choices::{self, Key},
    workflow::action::Tx,
};

const KEPT_FOR: TimeDelta = TimeDelta::days(400);

/// As the query that made them.
pub fn remembered(tx: &mut Tx, import: &Import) -> Result<Option<Fields>> {
    let Some(key) = key(tx.actor, import) else { return Ok(None) };
    Ok(import_choices::get(tx.db, &key)?.map(|query| Fields::decode(query.as_bytes())))
}

/// For a program, which sees no preview. Earlier choices count only if it makes none, and the headings leave open a
/// column that they settle.
pub fn recall(tx: &mut Tx, mut import: Import) -> Result<Import> {
    let given = &import.table.options;
    let Some(query) = remembered(tx, &import)?.filter(|_| made(given).names().next().is_none()) else {
        return Ok(import);
    };
    let Options { mut columns, only, hours, dates, .. } = Options::from_fields(&query)?;
    columns.retain(|chosen| given.values.iter().all(|fixed| fixed.key != chosen.key));
    let options = Options { columns, only, hours, dates, ..given.clone() };
    let is_settled =
        |it: &Column| import.table.source(it).is_none() && options.choice(it).is_some_and(|at| at != "none");
    if !import.table.questions().is_empty() || import.kind.columns.iter().any(is_settled) {
        let shown = query.pairs().map(|(name, value)| format!("{name}={value}")).join(", ");
        import.note = Some(format!("The file was read as your last one with these headings was: {shown}."));
        import.table = tx.aside(|_| import.table.with(options))?;
    }
    Ok(import)
}

pub(super) fn remember(tx: &mut Tx, import: &Import) -> Result<()> {
    let query = made(&import.table.options).encode();
    let Some(key) = key(tx.actor, import).filter(|_| !query.is_empty()) else { return Ok(()) };
    import_choices::remove_before(tx.db, tx.real_now - KEPT_FOR)?;
    import_choices::put(tx.db, &key, &query, tx.real_now)
}

/// For a user who has seen them, and has taken them all back.
pub fn forget_if_none(tx: &mut Tx, import: &Import) -> Result<()> {
    let key = key(tx.actor, import).filter(|_| made(&import.table.options).names().next().is_none());
    key.map_or(Ok(()), |key| import_choices::remove(tx.db, &key))
}

/// Those that say what a column is. A fixed value, such as a day, is seldom right for the next file.
fn made(options: &Options) -> Fields {
    let mut fields = Fields::default();
    options.columns.iter().for_each(|it| fields.push("column", it.to_string()));
    options.only.iter().for_each(|it| fields.push("only", it.to_string()));
    options.hours.inspect(|it| fields.set("hours", it));
    options.dates.inspect(|it| fields.set("dates", it));
    fields
}

/// `None` for the watched folder, which has its own setting, and for a file with no headings.
fn key(actor: &Actor, Import { kind, table, .. }: &Import) -> Option<Key> {
    let owner = match actor {
        Actor::User(user) | Actor::Staff(user, _) => user.id.to_string(),
        Actor::Operator => "operator".to_owned(),
        _ => return None,
    };
    let headings = table.headings().iter().map(|it| &it.text).join("\n");
    (!headings.trim().is_empty()).then(|| Key { owner, kind: kind.code, headings_sha256: secret::digest(headings) })
}
