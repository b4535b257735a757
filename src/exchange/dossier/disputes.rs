//! A dispute's part of a dossier.

use askama::Template;
use itertools::Itertools;

use super::{Enclosures, Kept, Record};
use crate::{
    exchange::exports::enclosures,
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

    fn enclosures(&self, tx: &mut Tx) -> Result<Enclosures> {
        let (filing, mut sheets) = (&self.record.filing, Vec::new());
        for &day in self.record.days() {
            let latest = evidence::ledger_versions(tx, self, day)?.pop();
            sheets.extend(latest.iter().flat_map(|it| enclosures::dispute_ledger(day, &it.ledger)));
        }
        let particulars = vec![
            ("Claim", "Dispute of the RUC Make-Whole Payment, Nodal Protocol 9.14.7".to_owned()),
            ("Ground", filing.ground.label().to_owned()),
            ("Operating Days", self.record.days().iter().join(", ")),
            ("Amount", format!("${}", filing.amount)),
            ("Reasons", filing.reason.to_string()),
            ("Proof", self.record.proof.kind.label().to_owned()),
            ("Contact", filing.contact.to_string()),
        ];
        let files = vec![("proof.json".into(), serde_json::to_vec_pretty(&self.record.proof)?)];
        Ok(Enclosures { particulars, sheets, files })
    }
}
