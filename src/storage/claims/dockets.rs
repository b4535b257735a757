//! Loads claims, and keeps the row that heads each.

use std::collections::HashMap;

use diesel::prelude::*;
use itertools::Itertools;

use super::{dispatches, documents, records};
use crate::{
    platform::error::Result,
    rules::{
        accounts::access::{Owned, UserId},
        claims::{Claim, ClaimId, ClaimKind, Docket, Place, State},
    },
    storage::db::{
        BATCH, Db, Json, next_id,
        rows::{self, row},
        schema::claims,
    },
    values::{Day, Instant, QseCode, ResourceName},
};

pub type ByClaim<T> = HashMap<ClaimId, Vec<T>>;

/// How a kind of claim is read from its own tables.
pub trait Stored: Claim + Owned + Sized + Send + 'static {
    const KIND: ClaimKind;

    /// Adds the kind's own facts to at most [`BATCH`] dockets, and keeps their order.
    fn complete(db: &mut Db, dockets: Vec<Docket>) -> Result<Vec<Self>>;

    /// Stores what a [`Claim::turn`] has changed.
    fn keep_turn(&self, _db: &mut Db) -> Result<()> {
        Ok(())
    }

    /// Brings whatever the kind derives up to date. Each claim comes with the state that it was listed under.
    fn relist(_db: &mut Db, _claims: &[(&Self, State)]) -> Result<()> {
        Ok(())
    }
}

#[derive(Debug, Queryable)]
pub struct Head {
    pub key: ClaimId,
    pub kind: ClaimKind,
    pub number: i64,
    qse: QseCode,
    resource: ResourceName,
    day: Day,
    version: i64,
    assignee: Option<UserId>,
    attestation_id: Option<i64>,
    lapsed_at: Option<Instant>,
    state: State,
    pub due_at: Instant,
    in_house: bool,
}

pub fn head(db: &mut Db, key: ClaimId) -> Result<Head> {
    Ok(claims::table.find(key).first(db)?)
}

pub fn load<C: Stored>(db: &mut Db, number: i64) -> Result<Option<C>> {
    let heads = claims::table.filter(claims::number.eq(number).and(claims::kind.eq(C::KIND))).load(db)?;
    Ok(fill(db, heads)?.pop())
}

/// In order of number.
pub fn load_all<C: Stored>(db: &mut Db, numbers: &[i64]) -> Result<Vec<C>> {
    let mut heads: Vec<Head> = Vec::new();
    for batch in numbers.chunks(BATCH) {
        heads.extend(claims::table.filter(claims::number.eq_any(batch).and(claims::kind.eq(C::KIND))).load(db)?);
    }
    fill(db, heads.into_iter().sorted_by_key(|head| head.number).collect())
}

/// Adds the facts to heads of one kind, in the same few queries however many there are.
pub fn fill<C: Stored>(db: &mut Db, heads: Vec<Head>) -> Result<Vec<C>> {
    let mut filled = Vec::with_capacity(heads.len());
    for batch in &heads.into_iter().chunks(BATCH) {
        let dockets = dockets(db, batch.collect())?;
        filled.extend(C::complete(db, dockets)?);
    }
    Ok(filled)
}

fn dockets(db: &mut Db, heads: Vec<Head>) -> Result<Vec<Docket>> {
    let keys = heads.iter().map(|head| head.key).collect_vec();
    let mut documents = documents::of_claims(db, &keys)?;
    let mut requests = records::load_requests(db, &keys)?;
    let mut answers = if requests.is_empty() { HashMap::new() } else { records::load_answers(db, &keys)? };
    let mut extensions = records::load_extensions(db, &keys)?;
    let mut attestations =
        records::load_attestations(db, heads.iter().filter_map(|head| head.attestation_id).collect())?;
    let mut dispatches = dispatches::of_claims(db, heads.iter().filter(|it| it.in_house).map(|it| it.key).collect())?;
    let docket = |head: Head| Docket {
        version: head.version,
        assignee: head.assignee,
        lapsed_at: head.lapsed_at,
        listed: Place { state: head.state, due_at: head.due_at },
        documents: documents.remove(&head.key).unwrap_or_default(),
        attestation: attestations.remove(&head.key).map(|Json(it)| it),
        requests: requests.remove(&head.key).unwrap_or_default(),
        answers: answers.remove(&head.key).unwrap_or_default(),
        extensions: extensions.remove(&head.key).unwrap_or_default(),
        dispatches: head.in_house.then(|| dispatches.remove(&head.key).unwrap_or_default()),
        ..Docket::new(head.key, head.kind, head.number, head.qse, head.resource, head.day)
    };
    Ok(heads.into_iter().map(docket).collect())
}

/// The key of the next claim, of any kind. [`file_under`] stores it.
pub fn free_key(db: &mut Db) -> Result<ClaimId> {
    Ok(ClaimId(next_id!(db, claims)))
}

/// Keeps each claim's version, and its place in lists.
pub fn file_under<'a, C: Stored>(db: &mut Db, claims: impl IntoIterator<Item = (&'a mut C, Place)>) -> Result<()> {
    let (mut in_place, mut moved, mut filed) = (Vec::new(), Vec::new(), Vec::new());
    for (it, place) in claims {
        let before = std::mem::replace(&mut it.listed, place);
        if before == place {
            in_place.push(row![it.key, it.version]);
        } else {
            moved.push(row![
                it.key,
                it.kind,
                it.number,
                it.qse,
                it.resource,
                it.day,
                it.version,
                place.state,
                place.due_at
            ]);
        }
        filed.push((&*it, before.state));
    }
    // Apart, since SQLite would rewrite every index for a place that is set to what it was.
    rows::run(db, "UPDATE claims SET version = column2 FROM {rows} WHERE id = column1", in_place)?;
    let upsert = "INSERT INTO claims (id, kind, number, qse, resource, day, version, state, due_at)
        SELECT * FROM {rows} WHERE TRUE
        ON CONFLICT (id) DO UPDATE SET version = excluded.version, state = excluded.state, due_at = excluded.due_at";
    rows::run(db, upsert, moved)?;
    C::relist(db, &filed)
}

pub fn assign(db: &mut Db, claim: ClaimId, validator: Option<UserId>) -> Result<()> {
    diesel::update(claims::table.find(claim)).set(claims::assignee.eq(validator)).execute(db)?;
    Ok(())
}

/// The open claims that a validator has.
pub fn assigned_to(db: &mut Db, validator: UserId) -> Result<Vec<Head>> {
    let own = claims::table.filter(claims::assignee.eq(validator));
    Ok(own.filter(claims::state.eq_any(State::OPEN)).order(claims::id).load(db)?)
}

pub fn mark_lapsed(db: &mut Db, claim: ClaimId, at: Instant) -> Result<()> {
    diesel::update(claims::table.find(claim)).set(claims::lapsed_at.eq(at)).execute(db)?;
    Ok(())
}

pub fn all(db: &mut Db) -> Result<Vec<Head>> {
    Ok(claims::table.order(claims::id).load(db)?)
}
