//! A cost filing's part of a dossier.

use askama::Template;

use super::{Enclosures, Kept, Record};
use crate::{
    platform::error::Result,
    rules::{claims::Claim, costs::filed::CostFiling},
    values::Instant,
    workflow::action::Tx,
};

#[derive(Template)]
#[template(path = "dossier/filing.html")]
struct Summary<'a> {
    filed: &'a CostFiling,
    now: Instant,
    record: &'a Record<'a>,
}

impl Kept for CostFiling {
    fn files(&self, tx: &mut Tx, record: &Record) -> Result<Vec<(String, Vec<u8>)>> {
        Ok(vec![
            ("summary.html".into(), Summary { filed: self, now: tx.now, record }.render()?.into_bytes()),
            ("filing.json".into(), serde_json::to_vec_pretty(&self.record)?),
        ])
    }

    fn enclosures(&self, _: &mut Tx) -> Result<Enclosures> {
        let particulars = vec![
            ("Claim", "Verifiable costs, Nodal Protocol 5.6.1".to_owned()),
            ("To apply from", self.day.long().to_string()),
        ];
        let files = vec![("costs.json".into(), serde_json::to_vec_pretty(&self.record.filing)?)];
        Ok(Enclosures { particulars, sheets: Vec::new(), files })
    }
}
