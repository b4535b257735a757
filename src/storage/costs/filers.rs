//! Resource Entities' arrangements to file costs, and the filings that they have made.

use std::collections::{BTreeMap, HashMap};

use diesel::{prelude::*, sql_types::BigInt};

use crate::{
    platform::error::Result,
    rules::{
        accounts::access::UserId,
        claims::DocumentId,
        costs::{filed::CostFiling, filer::Arrangement},
    },
    storage::{
        claims::dockets,
        db::{Db, statement::statement},
        market::{
            facts::{self, Fact},
            representations,
        },
    },
    values::{Day, ResourceName},
};

diesel::table! {
    entity_filings (filing_id) {
        filing_id -> BigInt,
        user_id -> BigInt,
    }
}

/// An arrangement has no first day, so all of a Resource's are kept under this one.
pub const UNDATED: Day = Day::FIRST;

impl Fact for Arrangement {
    const KIND: &str = "cost_filer";
}

/// Those whose QSE has the Resource `today`, sworn by both or not.
pub fn arrangements(
    db: &mut Db,
    only: Option<&ResourceName>,
    today: Day,
) -> Result<BTreeMap<ResourceName, Arrangement>> {
    let mut standing = BTreeMap::new();
    for (name, (_, it)) in facts::in_force::<Arrangement>(db, only.into(), UNDATED)? {
        if representations::of(db, &name)?.on(today) == Some(&it.qse) {
            standing.insert(name, it);
        }
    }
    Ok(standing)
}

pub fn add_filing(db: &mut Db, filing: i64, entity: UserId) -> Result<()> {
    let row = (entity_filings::filing_id.eq(filing), entity_filings::user_id.eq(entity));
    Ok(diesel::insert_into(entity_filings::table).values(row).execute(db).map(drop)?)
}

pub(super) fn of_filings(db: &mut Db, filings: &[i64]) -> Result<HashMap<i64, UserId>> {
    Ok(entity_filings::table.filter(entity_filings::filing_id.eq_any(filings)).load(db)?.into_iter().collect())
}

pub(super) fn numbers_of(db: &mut Db, entity: UserId) -> Result<Vec<i64>> {
    Ok(entity_filings::table.filter(entity_filings::user_id.eq(entity)).select(entity_filings::filing_id).load(db)?)
}

pub fn filings_of(db: &mut Db, entity: UserId) -> Result<Vec<CostFiling>> {
    numbers_of(db, entity).and_then(|numbers| dockets::load_all(db, &numbers))
}

/// The Resource Entity's user whose filing has the document.
pub fn of_document(db: &mut Db, id: DocumentId) -> Result<Option<UserId>> {
    let sql = "SELECT user_id FROM claim_documents JOIN claims ON claims.id = claim_id
        JOIN entity_filings ON kind = 'filing' AND number = filing_id WHERE document_id = ?";
    Ok(statement::<BigInt>(sql).int(id).load(db)?.pop())
}
