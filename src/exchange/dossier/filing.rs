//! A cost filing's part of a dossier.

use askama::Template;

use super::{Kept, Record};
use crate::{
    platform::error::Result,
    rules::{claims::Claim, costs::filed::CostFiling},
    values::{Instant, Labelled},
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
}
