//! Everything that is kept in the database. SQL stays in this module, and each query serves both databases.

pub mod accounts;
pub mod cap_changes;
pub mod case_list;
pub mod case_records;
pub mod cases;
pub mod costs;
pub mod documents;
pub mod duties;
pub mod events;
pub mod ews;
pub mod filings;
pub mod fuel_prices;
pub mod gaps;
pub mod holidays;
pub mod imports;
pub mod inputs;
pub mod installation;
pub mod jobs;
pub mod ledgers;
pub mod notes;
pub mod notices;
pub mod outbox;
pub mod registry;
pub mod replies;
pub mod rulebooks;
pub mod second_factors;
pub mod snapshot;
pub mod submissions;
pub mod totals;

mod columns;
mod database;
mod location;
mod migrations;
mod schema;
mod statement;

use columns::Json;
pub use database::{Database, Db};

use crate::rules::Instant;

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
    fn cut(mut items: Vec<T>, size: u16, cursor: impl Fn(&T) -> String) -> Self {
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
use next_id;

/// A query of `$table`, narrowed to a Resource if there is one.
macro_rules! of_resource {
    ($table:ident, $resource:expr) => {
        match $resource {
            Some(resource) => $table::table.filter($table::resource.eq(resource)).into_boxed(),
            None => $table::table.into_boxed(),
        }
    };
}
use of_resource;

/// Expands a query once for each database: diesel cannot express upserts and batch inserts for both at once.
macro_rules! on_either {
    ($db:expr, |$conn:ident| $query:expr) => {
        match $db {
            $crate::store::Db::Postgres($conn) => $query,
            $crate::store::Db::Sqlite($conn) => $query,
        }
    };
}
use on_either;
