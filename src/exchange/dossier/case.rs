//! A case's part of a dossier.

use askama::Template;
use itertools::Itertools;

use super::{Enclosures, Kept, Record, csv};
use crate::{
    exchange::{
        exports::{cases, enclosures},
        imports,
    },
    platform::error::Result,
    rules::{
        claims::{Claim, Document, DocumentKind},
        exceptional::{case::Case, contract::ContractFile, decision::DecidedHour},
    },
    sheet::Sheet,
    values::{Hour, Instant, Labelled, hour_runs},
    workflow::{
        action::Tx,
        caps::{self, DayCaps, HourCaps},
        exceptional::{
            findings::{self, HourReview, Review},
            ledger,
        },
    },
};

#[derive(Template)]
#[template(path = "dossier/case.html")]
struct Summary<'a> {
    case: &'a Case,
    now: Instant,
    review: &'a Review,
    caps: &'a DayCaps,
    record: &'a Record<'a>,
}

impl Kept for Case {
    fn files(&self, tx: &mut Tx, record: &Record) -> Result<Vec<(String, Vec<u8>)>> {
        let (review, caps) = (findings::review(tx, self)?, caps::of_case(tx, self)?);
        let summary = Summary { case: self, now: tx.now, review: &review, caps: &caps, record }.render()?;
        let sheets = [
            cases::prices(self, &review),
            cases::findings(self, &review),
            cases::cap_working(&caps),
            imports::sheet_of_ledgers(tx, std::slice::from_ref(self))?,
            cases::caps([caps]),
        ];
        let mut files: Vec<_> = sheets.iter().map(csv).try_collect()?;
        files.push(("summary.html".into(), summary.into_bytes()));
        for it in ledger::versions(tx, self)? {
            files.push((format!("ledger-version-{}.json", it.version), serde_json::to_vec_pretty(&it.ledger.0)?));
        }
        if !review.contracts.is_empty() {
            files.push(("contracts.json".into(), serde_json::to_vec_pretty(&review.contracts)?));
        }
        Ok(files)
    }

    fn enclosures(&self, tx: &mut Tx) -> Result<Enclosures> {
        let (review, brief) = (findings::review(tx, self)?, self.brief());
        Ok(Enclosures {
            particulars: vec![
                ("Claim", "Exceptional Fuel Cost, Nodal Protocol 4.4.9.4.1".to_owned()),
                ("Hours ending", hour_runs(self.day, self.prices.keys().copied())),
                ("Weighted average fuel price", brief.figure),
            ],
            sheets: vec![
                enclosures::calculation(self, &review),
                imports::sheet_of_ledgers(tx, std::slice::from_ref(self))?,
            ],
            files: Vec::new(),
        })
    }

    fn cited(&self, tx: &mut Tx) -> Result<Vec<Document>> {
        let mut documents = Vec::new();
        for contract in findings::review(tx, self)?.contracts {
            documents.extend(contract.documents.into_iter().map(|ContractFile { id, name, bytes, sha256 }| Document {
                id,
                kind: DocumentKind::Contract,
                name,
                bytes,
                sha256,
                uploaded_by: contract.lodged_by.clone(),
                received_at: contract.lodged_at,
                request: None,
            }));
        }
        Ok(documents)
    }

    fn index(claims: &[Self], now: Instant) -> Option<Sheet> {
        Some(cases::summaries(claims, now))
    }
}

impl Summary<'_> {
    fn rows(&self) -> impl Iterator<Item = (&HourReview, Option<&DecidedHour>, &HourCaps)> {
        let caps = self.caps.hours.iter().filter(|caps| self.case.prices.contains_key(&caps.hour.hour()));
        self.review.hours.iter().zip(caps).map(|(checked, caps)| {
            (checked, self.case.decision.as_ref().and_then(|it| it.hours.get(&checked.hour)), caps)
        })
    }

    fn hours(&self, hours: &[Hour]) -> String {
        crate::values::hours_ending(self.case.day, hours.iter().copied())
    }
}
