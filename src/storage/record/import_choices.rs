//! The options that someone last gave for a file with certain headings.

use diesel::prelude::*;

use crate::{
    platform::error::Result,
    storage::db::{Db, schema::import_choices as t},
    values::Instant,
};

pub struct Key {
    pub owner: String,
    pub kind: &'static str,
    pub headings_sha256: String,
}

impl Key {
    fn parts(&self) -> (&str, &str, &str) {
        (&self.owner, self.kind, &self.headings_sha256)
    }
}

pub fn get(db: &mut Db, key: &Key) -> Result<Option<String>> {
    Ok(t::table.find(key.parts()).select(t::choices).first(db).optional()?)
}

pub fn put(db: &mut Db, key: &Key, choices: &str, at: Instant) -> Result<()> {
    remove(db, key)?;
    let whose = (t::owner.eq(&key.owner), t::kind.eq(key.kind), t::headings_sha256.eq(&key.headings_sha256));
    Ok(diesel::insert_into(t::table)
        .values((whose, t::choices.eq(choices), t::chosen_at.eq(at)))
        .execute(db)
        .map(drop)?)
}

pub fn remove(db: &mut Db, key: &Key) -> Result<()> {
    Ok(diesel::delete(t::table.find(key.parts())).execute(db).map(drop)?)
}

pub fn remove_before(db: &mut Db, at: Instant) -> Result<()> {
    Ok(diesel::delete(t::table.filter(t::chosen_at.lt(at))).execute(db).map(drop)?)
}
