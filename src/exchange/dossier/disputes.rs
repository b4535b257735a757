//! A dispute's part of a dossier.

use askama::Template;

use super::{Kept, Record};
use crate::{
    platform::error::Result,
    rules::{
        claims::Claim,
        disputes::{Dispute, findings::Review},
    },
    values::{Instant, Labelled},
    workflow::{
        action::Tx,
        disputes::{evidence, review},
    },
};

#[derive(Template)]
#[template(path = "dossier/dispute.html")]
struct Summary<'a> {
    dispute: &'a Dispute,
    review: &'a Review,
    now: Instant,
    record: &'a Record<'a>,
}

impl Kept for Dispute {
    fn files(&self, tx: &mut Tx, record: &Record) -> Result<Vec<(String, Vec<u8>)>> {
        let dispute = self.clone().brought_to(tx.now);
        let review = review::review(tx, &dispute)?;
        let summary = Summary { dispute: &dispute, review: &review, now: tx.now, record };
        let mut files = vec![
            ("summary.html".into(), summary.render()?.into_bytes()),
            ("dispute.json".into(), serde_json::to_vec_pretty(&dispute.record)?),
            ("findings.json".into(), serde_json::to_vec_pretty(&review.findings)?),
        ];
        for &day in dispute.record.days() {
            let versions = evidence::ledger_versions(tx, &dispute, day)?;
            files.push((format!("ledgers-{day}.json"), serde_json::to_vec_pretty(&versions)?));
        }
        Ok(files)
    }
}
