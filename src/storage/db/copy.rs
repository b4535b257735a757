//! A private copy of a part of the record, on which a change can be tried while others go on writing.

use anyhow::{Context, Result};
use diesel::{connection::SimpleConnection, dsl::sql, prelude::*, sql_types::Text};
use itertools::Itertools;

use super::{
    BATCH, Db, migrations,
    snapshot::{self, Table},
};
use crate::{rules::exceptional::case::CaseId, values::ResourceName};

/// No change of an input reads these, and they may be long.
const HISTORY: &[&str] = &[
    "attempts",
    "billed_amounts",
    "cap_changes",
    "claim_events",
    "credentials",
    "events",
    "ews_nonces",
    "ews_notifications",
    "held_prices",
    "import_choices",
    "invoice_trades",
    "invoices",
    "metered_generation",
    "news",
    "other_revenues",
    "outbox",
    "receipt_lines",
    "receipt_parts",
    "replies",
    "settlement_prices",
    "short_pay_steps",
    "short_pays",
    "spread_deals",
    "statement_runs",
    "statement_workings",
    "statements",
    "submissions",
    "subscription_requests",
    "trade_uses",
    "undertaking_steps",
    "undertakings",
    "unsubscribe_links",
];

/// What a copy holds, beside all that belongs to no Resource.
pub enum Extract<'a> {
    /// Everything of one Resource.
    Resource(&'a ResourceName),
    /// Every Resource's inputs, and these cases.
    Fleet(&'a [CaseId]),
}

impl Extract<'_> {
    /// Which rows of the table, in SQL.
    fn condition(&self, table: &Table) -> String {
        let (own, cases, claims, ledgers) = match self {
            Self::Resource(name) => {
                let own = format!("resource = '{}'", name.replace('\'', "''"));
                (own.clone(), own.clone(), own.clone(), own)
            }
            Self::Fleet(cases) => {
                let ids = cases.iter().copied().chain([CaseId(0)]).join(", ");
                (
                    "TRUE".into(),
                    format!("id IN ({ids})"),
                    format!("kind = 'case' AND number IN ({ids})"),
                    "FALSE".into(),
                )
            }
        };
        let of_claims = format!("claim_id IN (SELECT id FROM claims WHERE {claims})");
        match table.name.as_str() {
            "cases" => cases,
            "claims" => claims,
            "ledgers" | "filings" => ledgers,
            "documents" => format!("id IN (SELECT document_id FROM claim_documents WHERE {of_claims})"),
            "jobs" => "job NOT LIKE 'claim:%'".into(),
            // A train's other configurations are found by these.
            "designations" => "TRUE".into(),
            _ if table.has("case_id") => format!("case_id IN (SELECT id FROM cases WHERE {cases})"),
            _ if table.has("claim_id") => of_claims,
            _ if table.has("resource") => own,
            _ => "TRUE".into(),
        }
    }
}

/// The copy is inside a transaction, and is gone when it is dropped.
pub fn of(db: &mut Db, extract: &Extract) -> Result<Db> {
    let (mut copy, blank) = (Db::Sqlite(SqliteConnection::establish(":memory:")?), Blank::get()?);
    copy.batch_execute("PRAGMA foreign_keys = OFF")?;
    copy.mark()?;
    copy.batch_execute(&blank.schema)?;
    for table in blank.tables.iter().filter(|table| !HISTORY.contains(&table.name.as_str())) {
        let mut rows = Vec::new();
        table.each_row_where(db, &extract.condition(table), &mut |row| {
            rows.push(row);
            if rows.len() == BATCH { table.insert(&mut copy, &std::mem::take(&mut rows)) } else { Ok(()) }
        })?;
        table.insert(&mut copy, &rows)?;
    }
    Ok(copy)
}

/// Today's tables, without the time that it takes to migrate to them.
struct Blank {
    schema: String,
    tables: Vec<Table>,
}

impl Blank {
    fn get() -> Result<&'static Self> {
        static BLANK: std::sync::LazyLock<Option<Blank>> = std::sync::LazyLock::new(|| Blank::read().ok());
        BLANK.as_ref().context("the migrations do not make a database")
    }

    fn read() -> Result<Self> {
        let query = "SELECT sql FROM sqlite_schema WHERE sql IS NOT NULL ORDER BY rowid";
        let statements: Vec<String> = sql::<Text>(query).load(&mut migrations::scratch(None)?)?;
        Ok(Self { schema: statements.join(";"), tables: snapshot::tables(None)? })
    }
}
