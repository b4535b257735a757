//! Many rows in one statement. On PostgreSQL that is one round trip, however many they are.

use diesel::{
    pg::Pg,
    prelude::*,
    query_builder::{AstPass, QueryFragment, QueryId},
    sql_types::{Array, BigInt, Nullable, Text},
    sqlite::Sqlite,
};
use itertools::Itertools;

use super::Db;
use crate::platform::error::Result;

/// Where a statement's text names its rows.
const PLACE: &str = "{rows}";
/// SQLite prepares a statement for each number of rows, so it gets no more than this at once.
const SQLITE_ROWS: usize = 32;

pub enum Cell {
    Int(Option<i64>),
    Text(Option<String>),
}

/// A value as it is stored.
pub trait ToCell {
    const NULL: Cell;

    fn cell(&self) -> Cell;
}

impl ToCell for i64 {
    const NULL: Cell = Cell::Int(None);

    fn cell(&self) -> Cell {
        Cell::Int(Some(*self))
    }
}

impl ToCell for str {
    const NULL: Cell = Cell::Text(None);

    fn cell(&self) -> Cell {
        Cell::Text(Some(self.to_owned()))
    }
}

impl ToCell for String {
    const NULL: Cell = str::NULL;

    fn cell(&self) -> Cell {
        self.as_str().cell()
    }
}

impl<T: ToCell + ?Sized> ToCell for &T {
    const NULL: Cell = T::NULL;

    fn cell(&self) -> Cell {
        T::cell(self)
    }
}

impl<T: ToCell> ToCell for Option<T> {
    const NULL: Cell = T::NULL;

    fn cell(&self) -> Cell {
        self.as_ref().map_or(T::NULL, T::cell)
    }
}

macro_rules! row {
    ($($value:expr),+ $(,)?) => { vec![$($crate::storage::db::rows::ToCell::cell(&$value)),+] };
}
pub(crate) use row;

/// Runs `sql`, in which `{rows}` is a table of `rows` with the columns `column1`, `column2` and so on.
/// Returns how many rows it changed. It may be run on a few at a time, so no row may rest on another.
pub fn run(db: &mut Db, sql: &str, rows: Vec<Vec<Cell>>) -> Result<usize> {
    let (before, after) = sql.split_once(PLACE).unwrap_or((sql, ""));
    Ok(match db {
        _ if rows.is_empty() => 0,
        Db::Postgres(conn) => Around { before, rows: Columns::of(rows), after }.execute(conn)?,
        Db::Sqlite(conn) => {
            let run = |rows| Around { before, rows: Values(rows), after }.execute(conn);
            rows.chunks(SQLITE_ROWS).map(run).sum::<QueryResult<_>>()?
        }
    })
}

/// `into` is a table's name, with its columns if the rows do not fill them all.
pub fn insert(db: &mut Db, into: &str, rows: Vec<Vec<Cell>>) -> Result<()> {
    run(db, &format!("INSERT INTO {into} SELECT * FROM {PLACE}"), rows).map(drop)
}

struct Around<'a, Rows> {
    before: &'a str,
    rows: Rows,
    after: &'a str,
}

struct Values<'a>(&'a [Vec<Cell>]);

struct Columns(Vec<Column>);

enum Column {
    Ints(Vec<Option<i64>>),
    Texts(Vec<Option<String>>),
}

impl Columns {
    fn of(rows: Vec<Vec<Cell>>) -> Self {
        let mut columns = Vec::new();
        for (index, cell) in rows.into_iter().flat_map(|row| row.into_iter().enumerate()) {
            match (columns.get_mut(index), cell) {
                (Some(Column::Ints(column)), Cell::Int(value)) => column.push(value),
                (Some(Column::Texts(column)), Cell::Text(value)) => column.push(value),
                (_, Cell::Int(value)) => columns.push(Column::Ints(vec![value])),
                (_, Cell::Text(value)) => columns.push(Column::Texts(vec![value])),
            }
        }
        Self(columns)
    }
}

impl QueryFragment<Pg> for Around<'_, Columns> {
    fn walk_ast<'b>(&'b self, mut out: AstPass<'_, 'b, Pg>) -> QueryResult<()> {
        out.push_sql(self.before);
        for (index, column) in self.rows.0.iter().enumerate() {
            out.push_sql(if index == 0 { "unnest(" } else { ", " });
            match column {
                Column::Ints(values) => out.push_bind_param::<Array<Nullable<BigInt>>, _>(values)?,
                Column::Texts(values) => out.push_bind_param::<Array<Nullable<Text>>, _>(values)?,
            }
        }
        let names = (1..=self.rows.0.len()).format_with(", ", |number, write| write(&format_args!("column{number}")));
        out.push_sql(&format!(") AS given ({names}){}", self.after));
        Ok(())
    }
}

impl QueryFragment<Sqlite> for Around<'_, Values<'_>> {
    fn walk_ast<'b>(&'b self, mut out: AstPass<'_, 'b, Sqlite>) -> QueryResult<()> {
        out.push_sql(self.before);
        for (index, row) in self.rows.0.iter().enumerate() {
            for (place, cell) in row.iter().enumerate() {
                out.push_sql(match (index, place) {
                    (0, 0) => "(VALUES (",
                    (_, 0) => "), (",
                    _ => ", ",
                });
                match cell {
                    Cell::Int(value) => out.push_bind_param::<Nullable<BigInt>, _>(value)?,
                    Cell::Text(value) => out.push_bind_param::<Nullable<Text>, _>(value)?,
                }
            }
        }
        out.push_sql(")) AS given");
        out.push_sql(self.after);
        Ok(())
    }
}

/// Diesel then caches it by its text.
impl<Rows> QueryId for Around<'_, Rows> {
    type QueryId = ();
    const HAS_STATIC_QUERY_ID: bool = false;
}

impl<Rows, Conn> RunQueryDsl<Conn> for Around<'_, Rows> {}
