//! Connections, migrations, and what every query is built from.

pub mod snapshot;
pub mod upgrade;

pub mod columns;
pub mod connection;
pub mod copy;
mod database;
mod import_lock;
mod location;
mod migrations;
mod pulse;
mod readers;
pub mod rows;
pub mod schema;
pub mod statement;
mod writer;

pub use self::{
    columns::Json,
    connection::Db,
    database::Database,
    writer::{Precedence, Turn},
};
use crate::values::{Instant, ResourceName};

/// Who recorded a row, and when.
#[derive(Debug, Clone, Copy)]
pub struct Stamp<'a> {
    pub at: Instant,
    pub by: &'a str,
}

/// One stretch of a list, and the cursor for the next.
#[derive(Debug, serde::Serialize)]
pub struct Page<T> {
    pub items: Vec<T>,
    pub next: Option<String>,
}

impl<T> Page<T> {
    /// Cuts `items`, loaded with a limit of one more than `size`, down to a page.
    pub fn cut(mut items: Vec<T>, size: u16, cursor: impl Fn(&T) -> String) -> Self {
        let more = items.len() > usize::from(size);
        items.truncate(size.into());
        Self { next: items.last().filter(|_| more).map(cursor), items }
    }

    pub fn whole(items: Vec<T>) -> Self {
        Self { items, next: None }
    }

    pub fn map<U>(self, f: impl FnMut(T) -> U) -> Page<U> {
        Page { items: self.items.into_iter().map(f).collect(), next: self.next }
    }
}

/// The next free id of a table. There is one writer at a time, so nobody else can take it.
macro_rules! next_id {
    ($db:expr, $table:ident) => {
        $table::table.select(diesel::dsl::max($table::id)).first::<Option<i64>>($db)?.unwrap_or(0) + 1
    };
}
pub(crate) use next_id;

/// Which Resources a query is about.
#[derive(Debug, Clone, Copy)]
pub enum Among<'a> {
    All,
    /// At most [`BATCH`].
    Only(&'a [ResourceName]),
}

impl<'a> From<Option<&'a ResourceName>> for Among<'a> {
    fn from(only: Option<&'a ResourceName>) -> Self {
        only.map_or(Self::All, |name| Self::Only(std::slice::from_ref(name)))
    }
}

/// A query of `$table`, narrowed to some Resources, to one, or with `None` not at all.
macro_rules! of_resource {
    ($table:ident, $among:expr) => {
        match $crate::storage::db::Among::from($among) {
            $crate::storage::db::Among::All => $table::table.into_boxed(),
            // Diesel prepares a list anew each time.
            $crate::storage::db::Among::Only([one]) => $table::table.filter($table::resource.eq(one)).into_boxed(),
            $crate::storage::db::Among::Only(some) => $table::table.filter($table::resource.eq_any(some)).into_boxed(),
        }
    };
}
pub(crate) use of_resource;

/// Expands a query once for each database: diesel cannot express upserts and batch inserts for both at once.
macro_rules! on_either {
    ($db:expr, |$conn:ident| $query:expr) => {
        match $db {
            $crate::storage::db::Db::Postgres($conn) => $query,
            $crate::storage::db::Db::Sqlite($conn) => $query,
        }
    };
}
pub(crate) use on_either;

/// Well under either database's limit on bound values.
pub const BATCH: usize = 500;
