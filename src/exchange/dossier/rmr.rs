//! An RMR filing's part of a dossier.

use askama::Template;

use super::{Enclosures, Kept, Record};
use crate::{
    exchange::exports::enclosures,
    platform::error::Result,
    rules::{
        claims::Claim,
        rmr::{RmrFiling, filing::DueFor},
    },
    values::{Instant, Labelled},
    workflow::{
        action::Tx,
        rmr::filings::{self, Finding},
    },
};

#[derive(Template)]
#[template(path = "dossier/rmr.html")]
struct Summary<'a> {
    filing: &'a RmrFiling,
    findings: Vec<Finding>,
    now: Instant,
    record: &'a Record<'a>,
}

impl Kept for RmrFiling {
    fn files(&self, tx: &mut Tx, record: &Record) -> Result<Vec<(String, Vec<u8>)>> {
        let summary = Summary { filing: self, findings: filings::examine(tx, self)?.findings, now: tx.now, record };
        Ok(vec![
            ("summary.html".into(), summary.render()?.into_bytes()),
            ("filing.json".into(), serde_json::to_vec_pretty(&self.record)?),
        ])
    }

    fn enclosures(&self, _: &mut Tx) -> Result<Enclosures> {
        let particulars = vec![
            ("Claim", "Actual costs of a Reliability Must-Run unit, Nodal Protocol 3.14.1.17".to_owned()),
            ("Total", self.brief().figure),
        ];
        Ok(Enclosures { particulars, sheets: vec![enclosures::rmr_costs(self.costs())], files: Vec::new() })
    }
}
