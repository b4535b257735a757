//! Every rulebook that has been in force, and TAC's changes to the threshold.

use diesel::prelude::*;

use crate::{
    platform::error::Result,
    rules::rulebook::threshold::ThresholdChange,
    storage::db::{
        Db, Stamp, next_id,
        schema::{rulebooks, thresholds},
    },
    values::{Adder, Day, Instant},
};

#[derive(Debug, Queryable, Selectable)]
#[diesel(table_name = rulebooks)]
pub struct Edition {
    pub id: i64,
    /// The setting that it came from. `None` if an administrator saved it.
    pub setting: Option<String>,
    /// Of its flattened text.
    pub digest: String,
    pub recorded_at: Instant,
    pub recorded_by: String,
}

/// Oldest first.
pub fn editions(db: &mut Db) -> Result<Vec<Edition>> {
    Ok(rulebooks::table.order(rulebooks::id).select(Edition::as_select()).load(db)?)
}

/// As it was written, and flattened.
pub fn texts(db: &mut Db, id: i64) -> Result<(String, String)> {
    Ok(rulebooks::table.find(id).select((rulebooks::written, rulebooks::flattened)).first(db)?)
}

pub fn add(db: &mut Db, setting: Option<&str>, written: &str, flattened: &str, stamp: Stamp) -> Result<()> {
    use rulebooks as t;
    let row = (
        t::id.eq(next_id!(db, t)),
        t::setting.eq(setting),
        t::digest.eq(crate::platform::secret::digest(flattened)),
        t::written.eq(written),
        t::flattened.eq(flattened),
    );
    diesel::insert_into(t::table)
        .values((row, t::recorded_at.eq(stamp.at), t::recorded_by.eq(stamp.by)))
        .execute(db)?;
    Ok(())
}

/// For a sandbox whose clock goes back: the rulebook in force must not lie in its future.
pub fn date_no_later_than(db: &mut Db, at: Instant) -> Result<()> {
    diesel::update(rulebooks::table.filter(rulebooks::recorded_at.gt(at)))
        .set(rulebooks::recorded_at.eq(at))
        .execute(db)?;
    Ok(())
}

/// Oldest first.
pub fn threshold_changes(db: &mut Db) -> Result<Vec<ThresholdChange>> {
    let change = |(id, value, recommended_on, approved_on, intended_on, notice, effective_on)| ThresholdChange {
        id,
        value,
        recommended_on,
        approved_on,
        intended_on,
        notice,
        effective_on,
    };
    Ok(thresholds::table.order(thresholds::id).load(db)?.into_iter().map(change).collect())
}

pub fn add_threshold_change(db: &mut Db, value: Adder, recommended_on: Day) -> Result<ThresholdChange> {
    let change = ThresholdChange {
        id: next_id!(db, thresholds),
        value,
        recommended_on,
        approved_on: None,
        intended_on: None,
        notice: None,
        effective_on: None,
    };
    let row =
        (thresholds::id.eq(change.id), thresholds::value.eq(value), thresholds::recommended_on.eq(recommended_on));
    diesel::insert_into(thresholds::table).values(row).execute(db)?;
    Ok(change)
}

pub fn update_threshold_change(db: &mut Db, change: &ThresholdChange) -> Result<()> {
    use thresholds as t;
    let approval = (t::approved_on.eq(change.approved_on), t::intended_on.eq(change.intended_on));
    diesel::update(t::table.find(change.id))
        .set((approval, t::notice.eq(&change.notice), t::effective_on.eq(change.effective_on)))
        .execute(db)?;
    Ok(())
}
