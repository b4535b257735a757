//! Each statement, held against its digest in the trail and worked out again from the inputs that it was issued on.

use std::collections::BTreeMap;

use itertools::Itertools;
use serde::Deserialize;

use crate::{
    platform::error::{Error, Result},
    rules::settlement::statement::Body,
    storage::{
        db::Db,
        record::events,
        settlement::statements::{self, Head},
    },
    workflow::statements::{ISSUED, basis::Basis},
};

#[derive(Deserialize)]
struct Told {
    id: i64,
    sha256: String,
}

/// Returns how many there are.
pub fn check(db: &mut Db, faults: &mut Vec<String>) -> Result<usize> {
    // An event that cannot be read has already failed its hash.
    let told = events::of_action(db, ISSUED)?.into_iter().filter_map(|it| serde_json::from_str(&it.detail).ok());
    let mut digests: BTreeMap<_, _> = told.map(|Told { id, sha256 }| (id, sha256)).collect();
    let (ids, mut before) = (statements::ids(db)?, None);
    for &id in &ids {
        match flaw(db, id, digests.remove(&id), &mut before) {
            Ok(flaw) => faults.extend(flaw.map(|flaw| format!("statement {id} {flaw}"))),
            Err(Error::Internal(cause)) => faults.push(format!("statement {id} cannot be read: {cause}")),
            Err(error) => return Err(error),
        }
    }
    faults.extend(digests.keys().map(|id| format!("statement {id} is missing")));
    Ok(ids.len())
}

fn flaw(db: &mut Db, id: i64, told: Option<String>, before: &mut Option<(Head, Body)>) -> Result<Option<&'static str>> {
    let sealed = statements::sealed(db, id)?;
    let (head, body): (_, Body) = (&sealed.head, serde_json::from_str(&sealed.body)?);
    let earlier = before.replace((head.clone(), body.clone()));
    let earlier = earlier.filter(|(it, _)| (&it.qse, it.day) == (&head.qse, head.day)).map(|(_, it)| it.lines);
    match told {
        None => return Ok(Some("is not in the trail")),
        Some(digest) if digest != sealed.digest()? => return Ok(Some("has been changed since it was issued")),
        Some(_) => {}
    }
    let parts = sealed.inputs.iter().map(|it| serde_json::from_str(it).map(|it: Basis| it.part())).try_collect()?;
    // The gaps are left out, since a later release may word them otherwise.
    Ok(if Body::of(parts, &earlier.unwrap_or_default()).lines != body.lines {
        Some("does not follow from its inputs and the statement before")
    } else {
        let listed = Head::of(id, head.qse.clone(), head.day, head.run, head.issued_at, &body);
        (listed != *head).then_some("is listed under the wrong totals")
    })
}
