//! Whole tables, read and written in a form that either database takes.
//!
//! Nothing here lists the tables. They are read off a scratch database that the migrations have just built,
//! so a new one cannot be forgotten, and another program's tables in the same schema are never touched.

use std::{thread, time::Duration};

use anyhow::{Context, Result, ensure};
use diesel::{
    connection::{DefaultLoadingMode, SimpleConnection},
    dsl::sql,
    pg::PgRowByRowLoadingMode,
    prelude::*,
    sql_types::{BigInt, Bool, Text},
};
use itertools::Itertools;
use serde_json::Value;

pub use super::migrations::versions as migrations;
use super::{Db, migrations, on_either};

/// Uploads that still await confirmation are no part of the record.
const LEFT_OUT: &[&str] = &["import_drafts", "import_draft_parts"];

/// These fill by themselves, in an installation that nobody has used.
const SELF_FILLING: &[&str] = &["installation", "rulebooks", "cap_changes", "events", "jobs", "sightings", "attempts"];

/// One value for each column: an integer, a string, a boolean or null.
pub type Row = Vec<Value>;

pub struct Table {
    pub name: String,
    columns: Vec<Column>,
}

#[derive(Queryable)]
struct Column {
    name: String,
    sql_type: String,
    /// Its place in the primary key, from 1; or 0.
    key: i64,
}

impl Column {
    fn takes(&self, value: &Value) -> bool {
        match self.sql_type.as_str() {
            _ if value.is_null() => true,
            "BIGINT" => value.is_i64(),
            "BOOLEAN" => value.is_boolean(),
            "TEXT" => value.is_string(),
            _ => false,
        }
    }
}

/// The tables of the record as they stood after the migration `through`, each after those that it refers to.
pub fn tables(through: Option<&str>) -> Result<Vec<Table>> {
    let mut tables = all_tables(through)?;
    tables.retain(|table| !LEFT_OUT.contains(&table.name.as_str()));
    Ok(tables)
}

fn all_tables(through: Option<&str>) -> Result<Vec<Table>> {
    let query = "SELECT t.name, c.name, c.type, c.pk FROM sqlite_schema t, pragma_table_info(t.name) c \
        WHERE t.type = 'table' AND t.name != '__diesel_schema_migrations' ORDER BY t.rowid, c.cid";
    let columns: Vec<(String, Column)> =
        sql::<(Text, (Text, Text, BigInt))>(query).load(&mut migrations::scratch(through)?)?;
    let tables = columns.into_iter().chunk_by(|(table, _)| table.clone());
    Ok(tables.into_iter().map(|(name, columns)| Table { name, columns: columns.map(|it| it.1).collect() }).collect())
}

impl Table {
    pub fn column_names(&self) -> Vec<String> {
        self.columns.iter().map(|column| column.name.clone()).collect()
    }

    pub(super) fn has(&self, column: &str) -> bool {
        self.columns.iter().any(|it| it.name == column)
    }

    /// Hands over the rows one at a time, in the same order on either database.
    pub fn each_row(&self, db: &mut Db, mut take: impl FnMut(Row) -> Result<()>) -> Result<()> {
        self.each_row_where(db, "TRUE", &mut take)
    }

    pub(super) fn each_row_where(
        &self,
        db: &mut Db,
        condition: &str,
        take: &mut dyn FnMut(Row) -> Result<()>,
    ) -> Result<()> {
        let mut take = |json: QueryResult<String>| take(self.parse(&json?)?);
        match db {
            Db::Postgres(conn) => sql::<Text>(&self.select(condition, "json_build_array", "\"C\""))
                .load_iter::<String, PgRowByRowLoadingMode>(conn)?
                .try_for_each(&mut take),
            Db::Sqlite(conn) => sql::<Text>(&self.select(condition, "json_array", "BINARY"))
                .load_iter::<String, DefaultLoadingMode>(conn)?
                .try_for_each(&mut take),
        }
    }

    fn select(&self, condition: &str, json_array: &str, bytewise: &str) -> String {
        let key = self.columns.iter().filter(|column| column.key > 0).sorted_by_key(|column| column.key);
        let order = key.map(|Column { name, sql_type, .. }| match sql_type.as_str() {
            "TEXT" => format!("\"{name}\" COLLATE {bytewise}"),
            _ => format!("\"{name}\""),
        });
        let (table, columns) = (&self.name, self.quoted_columns());
        format!(
            "SELECT CAST({json_array}({columns}) AS TEXT) FROM \"{table}\" WHERE {condition} ORDER BY {}",
            order.format(", ")
        )
    }

    fn parse(&self, json: &str) -> Result<Row> {
        let mut row: Row = serde_json::from_str(json)?;
        for (column, value) in self.columns.iter().zip(&mut row) {
            // SQLite keeps booleans as numbers.
            if let ("BOOLEAN", Some(number)) = (column.sql_type.as_str(), value.as_i64()) {
                *value = Value::Bool(number != 0);
            }
        }
        self.check(&row).map(|()| row)
    }

    /// SQLite would store any value in any column, so the types are checked here.
    fn check(&self, row: &Row) -> Result<()> {
        ensure!(row.len() == self.columns.len(), "a row has {} values, not {}", row.len(), self.columns.len());
        for (column, value) in self.columns.iter().zip(row) {
            ensure!(column.takes(value), "a value of {}.{} is not a {}", self.name, column.name, column.sql_type);
        }
        Ok(())
    }

    /// The rows travel as one bound JSON value, so none of their text becomes SQL.
    pub fn insert(&self, db: &mut Db, rows: &[Row]) -> Result<()> {
        rows.iter().try_for_each(|row| self.check(row))?;
        let source = match db {
            Db::Postgres(_) => "jsonb_array_elements(CAST($1 AS jsonb))",
            Db::Sqlite(_) => "json_each(?)",
        };
        let cast = |(index, column): (usize, &Column)| format!("CAST(value ->> {index} AS {})", column.sql_type);
        let values = self.columns.iter().enumerate().map(cast).join(", ");
        let insert = format!("INSERT INTO \"{}\" ({}) SELECT {values} FROM {source}", self.name, self.quoted_columns());
        let rows = serde_json::to_string(rows)?;
        on_either!(db, |conn| diesel::sql_query(insert).bind::<Text, _>(rows).execute(conn))?;
        Ok(())
    }

    fn quoted_columns(&self) -> String {
        self.columns.iter().map(|column| format!("\"{}\"", column.name)).join(", ")
    }
}

/// The tables that hold something a person has entered.
pub fn tables_in_use(db: &mut Db) -> Result<Vec<String>> {
    let mut used = Vec::new();
    for Table { name, .. } in all_tables(None)?.into_iter().filter(|it| !SELF_FILLING.contains(&it.name.as_str())) {
        // An in-house installation registers its own QSE.
        let entered =
            if name == "qses" { "WHERE code NOT IN (SELECT COALESCE(in_house, '') FROM installation)" } else { "" };
        let query = format!("SELECT EXISTS (SELECT 1 FROM \"{name}\" {entered})");
        if on_either!(&mut *db, |conn| sql::<Bool>(&query).get_result::<bool>(conn))? {
            used.push(name);
        }
    }
    Ok(used)
}

/// Builds the database anew as it stood after the migration `through`, lets `fill` load it, and migrates the rest
/// of the way. Old rows thus pass through the same migrations as those of an installation that was upgraded.
pub fn rebuild(db: &mut Db, through: &str, fill: impl FnOnce(&mut Db) -> Result<()>) -> Result<()> {
    let names = all_tables(None)?.iter().rev().map(|table| format!("\"{}\"", table.name)).collect_vec();
    let mut clear = names.iter().map(|name| format!("DROP TABLE {name};")).join("");
    if matches!(db, Db::Postgres(_)) {
        lock_all(db, &names)?;
        clear += "DROP FUNCTION refuse_change;";
    }
    db.batch_execute(&format!("{clear} DELETE FROM __diesel_schema_migrations")).context("cannot clear the tables")?;
    migrations::migrate(db, Some(through))?;
    fill(db)?;
    migrations::migrate(db, None)
}

/// All or none, since waiting for one while holding others would deadlock with a server that reads them.
fn lock_all(db: &mut Db, tables: &[String]) -> Result<()> {
    let lock = format!("LOCK TABLE {} NOWAIT", tables.join(", "));
    let mut attempt = || db.transaction(|db| db.batch_execute(&lock));
    for _ in 0..1500 {
        if attempt().is_ok() {
            return Ok(());
        }
        thread::sleep(Duration::from_millis(20));
    }
    attempt().context("another program is using the tables")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_table_has_a_key_and_only_columns_that_a_backup_can_carry() {
        for Table { name, columns } in tables(None).unwrap() {
            assert!(columns.iter().any(|column| column.key > 0), "{name}");
            assert!(columns.iter().all(|it| ["BIGINT", "BOOLEAN", "TEXT"].contains(&it.sql_type.as_str())), "{name}");
        }
    }

    #[test]
    fn every_table_comes_after_those_that_it_refers_to() {
        let (mut scratch, mut earlier) = (migrations::scratch(None).unwrap(), Vec::new());
        for Table { name, .. } in tables(None).unwrap() {
            let query = format!("SELECT \"table\" FROM pragma_foreign_key_list('{name}')");
            let parents: Vec<String> = sql::<Text>(&query).load(&mut scratch).unwrap();
            assert!(parents.iter().all(|parent| earlier.contains(parent)), "{name} refers to {parents:?}");
            earlier.push(name);
        }
    }
}
