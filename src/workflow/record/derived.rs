//! What is kept only for lists and the dashboard, held against the facts that it follows from.

use chrono::TimeDelta;
use itertools::Itertools;

use crate::{
    platform::error::Result,
    rules::exceptional::history::prices_in_force,
    storage::{
        claims::dockets,
        db::{BATCH, Db},
        exceptional::{cases, receipt_lines, totals},
        kinds,
        record::jobs::{self, Job},
    },
    values::Instant,
};

pub fn faults(db: &mut Db) -> Result<Vec<String>> {
    let mut faults = Vec::new();
    for heads in &dockets::all(db)?.into_iter().chunks(BATCH) {
        for claim in kinds::fill(db, heads.collect())? {
            // A listing is good until the claim's next alarm, which may be overdue.
            let until =
                jobs::due_at(db, Job::Claim(claim.key))?.map_or(Instant::END, |due| due - TimeDelta::microseconds(1));
            if claim.listed != claim.place(until) {
                faults.push(format!("{} {} is listed under the wrong state or deadline", claim.kind, claim.number));
            }
        }
    }
    for (id, listed) in cases::listed_tops(db)? {
        let changes = cases::price_changes(db, &[id])?.into_values().concat();
        if listed != cases::top_wafp_cents(&prices_in_force(&changes)) {
            faults.push(format!("case {id} is listed under the wrong highest price"));
        }
    }
    faults
        .extend(totals::disagreements(db)?.iter().map(|day| format!("the totals of {day} are not those of the cases")));
    faults.extend(receipt_lines::disagreements(db)?.iter().map(|id| format!("receipt {id} is listed wrongly")));
    Ok(faults)
}
