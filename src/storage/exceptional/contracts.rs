//! Supply contracts.

use diesel::prelude::*;

use crate::{
    platform::error::Result,
    rules::exceptional::contract::{Contract, ContractId, supplier_key},
    storage::db::{
        Db, Json, Page, next_id,
        rows::{self, row},
    },
    values::{Day, Line, QseCode},
};

diesel::table! {
    contracts {
        id -> BigInt,
        qse -> Text,
        supplier -> Text,
        last_day -> Text,
        contract -> Text,
    }
}

type Query<'a> = contracts::BoxedQuery<'a, <Db as Connection>::Backend>;

fn read(db: &mut Db, query: Query) -> Result<Vec<Contract>> {
    Ok(query.select(contracts::contract).load(db)?.into_iter().map(|Json(it)| it).collect())
}

fn of(qse: &QseCode) -> Query<'_> {
    contracts::table.filter(contracts::qse.eq(qse)).into_boxed()
}

pub fn free_id(db: &mut Db) -> Result<ContractId> {
    Ok(ContractId(next_id!(db, contracts)))
}

pub fn add(db: &mut Db, it: &Contract) -> Result<()> {
    use contracts as t;
    let found_by =
        (t::qse.eq(&it.qse), t::supplier.eq(supplier_key(&it.terms.supplier)), t::last_day.eq(it.terms.last_day));
    diesel::insert_into(t::table).values((t::id.eq(it.id.0), found_by, t::contract.eq(Json::text(it)?))).execute(db)?;
    rows::insert(db, "contract_resources", it.terms.resources.iter().map(|name| row![it.id.0, *name, it.qse]).collect())
}

/// Its terms and documents never change.
pub fn update(db: &mut Db, it: &Contract) -> Result<()> {
    diesel::update(contracts::table.find(it.id.0)).set(contracts::contract.eq(Json::text(it)?)).execute(db)?;
    Ok(())
}

pub fn load(db: &mut Db, id: ContractId) -> Result<Option<Contract>> {
    Ok(read(db, contracts::table.filter(contracts::id.eq(id.0)).into_boxed())?.pop())
}

/// Withdrawn ones too, oldest first.
pub fn with_supplier(db: &mut Db, qse: &QseCode, supplier: &Line) -> Result<Vec<Contract>> {
    read(db, of(qse).filter(contracts::supplier.eq(supplier_key(supplier))).order(contracts::id))
}

/// Those that are not withdrawn, and whose term lasts until `day` or longer.
pub fn standing(db: &mut Db, qse: &QseCode, day: Day) -> Result<Vec<Contract>> {
    let mut all = read(db, of(qse).filter(contracts::last_day.ge(day)).order(contracts::id))?;
    all.retain(|it| it.withdrawn_at.is_none());
    Ok(all)
}

/// Newest first.
pub fn list(db: &mut Db, qse: Option<&QseCode>, before: Option<ContractId>, size: u16) -> Result<Page<Contract>> {
    let query = qse.map_or_else(|| contracts::table.into_boxed(), of);
    let query = query.filter(contracts::id.lt(before.map_or(i64::MAX, |id| id.0)));
    let items = read(db, query.order(contracts::id.desc()).limit(i64::from(size) + 1))?;
    Ok(Page::cut(items, size, |it| it.id.to_string()))
}
