//! The packages that an in-house claim has gone to ERCOT in.

use diesel::prelude::*;
use itertools::Itertools;

use super::dockets::{ByClaim, Head};
use crate::{
    platform::error::Result,
    rules::claims::{
        ClaimId, State,
        dispatch::{Dispatch, DispatchId},
    },
    storage::db::{Db, Json, next_id, schema::claims},
};

diesel::table! {
    claim_dispatches (id) {
        id -> BigInt,
        claim_id -> BigInt,
        dispatch -> Text,
        taken_back -> Bool,
    }
}

use claim_dispatches as t;

pub fn free_id(db: &mut Db) -> Result<DispatchId> {
    Ok(DispatchId(next_id!(db, t)))
}

pub fn add(db: &mut Db, claim: ClaimId, dispatch: &Dispatch) -> Result<()> {
    let row = (
        t::id.eq(dispatch.id.0),
        t::claim_id.eq(claim),
        t::dispatch.eq(Json::text(dispatch)?),
        t::taken_back.eq(false),
    );
    diesel::insert_into(t::table).values(row).execute(db)?;
    Ok(())
}

pub fn take_back(db: &mut Db, id: DispatchId) -> Result<()> {
    diesel::update(t::table.find(id.0)).set(t::taken_back.eq(true)).execute(db)?;
    Ok(())
}

pub(super) fn of_claims(db: &mut Db, keys: Vec<ClaimId>) -> Result<ByClaim<Dispatch>> {
    if keys.is_empty() {
        return Ok(ByClaim::new());
    }
    let standing = t::table.filter(t::claim_id.eq_any(keys)).filter(t::taken_back.eq(false)).order(t::id);
    let rows = standing.select((t::claim_id, t::dispatch)).load(db)?;
    Ok(rows.into_iter().map(|(claim, Json(it))| (claim, it)).into_group_map())
}

/// The open in-house claims, soonest due first.
pub fn open_claims(db: &mut Db) -> Result<Vec<Head>> {
    let open = claims::table.filter(claims::state.eq_any(State::OPEN)).filter(claims::in_house);
    Ok(open.order((claims::due_at, claims::day, claims::resource, claims::id)).load(db)?)
}

/// Marks a claim that has just been stored.
pub fn keep_in_house(db: &mut Db, claim: ClaimId) -> Result<()> {
    diesel::update(claims::table.find(claim)).set(claims::in_house.eq(true)).execute(db)?;
    Ok(())
}
