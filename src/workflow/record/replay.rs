//! A case as its events tell it, held against the case as it is stored.

use std::collections::BTreeSet;

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use serde_json::{Value, to_value};

use crate::{
    platform::error::{Error, Result},
    rules::{
        claims::{Attestation, DocumentId},
        exceptional::{
            case::{CaseId, Change, PriceChange},
            decision::Decision,
            history::prices_in_force,
            mitigation::MitigatedHours,
        },
    },
    storage::{
        claims::records,
        db::Db,
        exceptional::{case_records, cases, submissions::JudgedBid},
        record::events::{self, Event},
    },
    values::{Day, Hour, Instant, ResourceName},
    workflow::exceptional::mitigation,
};

/// The parts of a stored case that its events do not bear out.
pub fn disagreements(db: &mut Db, id: CaseId) -> Result<Vec<&'static str>> {
    let case = cases::load(db, id)?.ok_or(Error::NotFound("case"))?;
    let mut told = Told::default();
    for event in events::of_case(db, id)? {
        told.follow(&event)?;
    }
    let facts = |changes: &[PriceChange]| {
        changes
            .iter()
            .filter(|it| it.change != Change::Repeated)
            .map(|it| (it.hour, it.change, it.wafp, it.at, it.sent_at))
            .collect_vec()
    };
    let changes = cases::price_changes(db, &[id])?.remove(&id).unwrap_or_default();
    let documents = case.documents.iter().map(|it| (it.id, it.sha256.clone(), it.received_at)).collect();
    let curves = case_records::validated_caps(db, id)?;
    let caps = curves.iter().map(|it| (&it.hours, it.curve.points.iter().map(|at| (at.mw, at.cap)).collect_vec()));
    let parts = [
        (
            "its Resource or Operating Day",
            told.subject == Some((case.resource.clone(), case.day))
                && cases::heads(db, Some(&case.resource), case.day, case.day)?.iter().any(|it| it.id == id),
        ),
        ("its prices", facts(&told.changes) == facts(&changes)),
        ("its mitigated hours", told.mitigated == case.mitigated),
        ("its documents", told.documents == documents),
        ("its attestation", told.attestations.are(&records::attestations(db, case.key)?, case.attestation.as_ref())?),
        ("its decision", told.decisions.are(&case_records::decisions(db, id)?, case.decision.as_ref())?),
        ("its validated caps", Value::Array(told.caps) == to_value(caps.collect_vec())?),
    ];
    Ok(parts.into_iter().filter(|(_, agrees)| !agrees).map(|(part, _)| part).collect())
}

#[derive(Default)]
struct Told {
    subject: Option<(ResourceName, Day)>,
    changes: Vec<PriceChange>,
    documents: BTreeSet<(DocumentId, String, Instant)>,
    attestations: Succession<Attestation>,
    decisions: Succession<Decision>,
    caps: Vec<Value>,
    mitigated: Option<MitigatedHours>,
}

#[derive(Deserialize)]
struct Uploaded {
    document: DocumentId,
    sha256: String,
}

impl Told {
    fn follow(&mut self, Event { action, detail, at, .. }: &Event) -> serde_json::Result<()> {
        use serde_json::from_str;
        match action.as_str() {
            "prices.submitted" => self.submit(from_str(detail)?, *at),
            "prices.withdrawn" => self.turn(from_str(detail)?, Change::Withdrawn, *at),
            "prices.struck" => self.turn(from_str(detail)?, Change::Struck, *at),
            "prices.suspended" => self.turn(from_str(detail)?, Change::Suspended, *at),
            "prices.reinstated" => self.turn(from_str(detail)?, Change::Reinstated, *at),
            "document.uploaded" => {
                let Uploaded { document, sha256 } = from_str(detail)?;
                self.documents.insert((document, sha256, *at));
            }
            "attestation.made" => self.attestations.add(from_str(detail)?),
            "attestation.voided" => self.attestations.last_stands = false,
            "case.decided" => self.decisions.add(from_str(detail)?),
            "case.reopened" => self.decisions.last_stands = false,
            mitigation::RECORDED => self.mitigated = from_str(detail)?,
            "cap.validated" => self.caps = from_str(detail)?,
            _ => {}
        }
        Ok(())
    }

    fn submit(&mut self, bid: JudgedBid, at: Instant) {
        let changes = bid.changes(&prices_in_force(&self.changes), &self.changes, at);
        self.changes.extend(changes);
        self.subject = Some((bid.resource, bid.operating_day));
    }

    fn turn(&mut self, hours: Vec<Hour>, change: Change, at: Instant) {
        let prices = prices_in_force(&self.changes);
        let turned = |hour| Some(PriceChange::new(hour, change, prices.get(&hour)?.wafp, at));
        self.changes.extend(hours.into_iter().filter_map(turned));
    }
}

/// Records that follow one another, of which only the last can still stand.
struct Succession<T> {
    all: Vec<T>,
    last_stands: bool,
}

impl<T> Default for Succession<T> {
    fn default() -> Self {
        Self { all: Vec::new(), last_stands: false }
    }
}

impl<T: Serialize> Succession<T> {
    fn add(&mut self, record: T) {
        self.all.push(record);
        self.last_stands = true;
    }

    fn are(&self, all: &[T], standing: Option<&T>) -> serde_json::Result<bool> {
        Ok(to_value((&self.all, self.all.last().filter(|_| self.last_stands)))? == to_value((all, standing))?)
    }
}
