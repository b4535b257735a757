//! The parts of migrations that SQL cannot do on both databases.
//!
//! A step runs straight after its migration, in the same transaction. Once released it is as fixed as the SQL,
//! so it uses no table definition or query that a later release may change.

mod claims;
mod filed_costs;
mod owners;
mod receipts;

use super::Db;

type Step = fn(&mut Db) -> anyhow::Result<()>;

pub const STEPS: &[(&str, Step)] = &[
    ("0007", |db| {
        claims::enter_filings(db)?;
        claims::index_ledgers(db)?;
        owners::replay(db)
    }),
    ("0011", filed_costs::carry_over),
    ("0020", receipts::index),
];
