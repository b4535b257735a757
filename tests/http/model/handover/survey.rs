//! The replies that are read after a step.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{
    model::Model,
    stage::{Person, Stage},
    terms::{ClaimId, DAYS, Day, HOURS, Qse, UNIT, date},
};
use crate::support::{Reply, ledgers::unzip};

/// A kind of reply.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    Caps,
    CapsPage,
    Costs,
    CostsList,
    Cases,
    Case,
    CaseHistory,
    CaseDossier,
    Findings,
    Ledgers,
    LedgerList,
    PriceList,
    Receipts,
    Filings,
    Filing,
    FilingHistory,
    FilingDossier,
    Document,
    Claims,
    Events,
    Feed,
    Mail,
    /// The reply to the action itself.
    Acknowledgement,
}

impl Place {
    /// Whether it shows only how things stand. The others also keep every attempt, or tell the time.
    pub fn is_steady(self) -> bool {
        use Place::{CapsPage, CaseDossier, CaseHistory, Events, FilingDossier, Receipts};
        !matches!(self, CapsPage | CaseDossier | CaseHistory | Events | FilingDossier | Receipts)
    }
}

pub struct Sighting {
    pub place: Place,
    pub status: u16,
    pub text: String,
}

/// By reader and path.
pub type Survey = BTreeMap<(Person, String), Sighting>;

type Errand = (Place, String);

pub fn caps_path(day: Day) -> String {
    format!("/resources/{UNIT}/moc/{}", date(day))
}

/// What the model is compared with.
fn essentials() -> Vec<Errand> {
    let caps = DAYS.map(|day| (Place::Caps, caps_path(day)));
    caps.into_iter().chain([(Place::Claims, "/claims".into())]).collect()
}

fn lists() -> Vec<Errand> {
    vec![
        (Place::Cases, "/cases".into()),
        (Place::Filings, "/filings".into()),
        (Place::Costs, format!("/resources/{UNIT}/verifiable-costs")),
    ]
}

/// Also of the rival's claims and documents, which must not be found.
fn details(model: &Model) -> Vec<Errand> {
    let mut errands = vec![
        (Place::Receipts, "/lists/receipts".into()),
        (Place::PriceList, "/lists/wafps".into()),
        (Place::LedgerList, "/lists/ledger".into()),
        (Place::CostsList, "/lists/verifiable-costs".into()),
    ];
    errands.extend(
        itertools::iproduct!(DAYS, HOURS)
            .map(|(day, hour)| (Place::CapsPage, format!("/resources/{UNIT}/caps/{}?hour={hour}", date(day)))),
    );
    errands.extend(model.claims.keys().flat_map(|id| of_claim(*id)));
    errands.extend((1..=model.documents.len()).map(|number| (Place::Document, format!("/documents/{number}"))));
    errands
}

fn of_claim(id: ClaimId) -> impl Iterator<Item = Errand> {
    let parts: &[_] = match id {
        ClaimId::Case(_) => &[
            (Place::Case, ""),
            (Place::CaseHistory, "/history"),
            (Place::Findings, "/findings"),
            (Place::Ledgers, "/ledger/versions"),
            (Place::CaseDossier, "/dossier"),
        ],
        ClaimId::Filing(_) => {
            &[(Place::Filing, ""), (Place::FilingHistory, "/history"), (Place::FilingDossier, "/dossier")]
        }
    };
    parts.iter().map(move |(place, part)| (*place, id.path() + part))
}

/// Wherever a draft could show.
fn of_ledgers(model: &Model) -> Vec<Errand> {
    let cases = model.claims.keys().filter(|id| matches!(id, ClaimId::Case(_))).flat_map(|id| of_claim(*id));
    cases.chain([(Place::LedgerList, "/lists/ledger".into()), (Place::Events, "/events".into())]).collect()
}

#[derive(Clone, Copy)]
pub enum Depth {
    Whole,
    /// The lists and caps, and the share of the details whose turn it is at this step.
    Turn(usize),
}

/// All the details after every step would take minutes.
const TURNS: usize = 4;

/// Reads as each QSE and as ERCOT. The `overseers` look for drafts.
pub fn take(stage: &Stage, model: &Model, depth: Depth, overseers: &[Person]) -> Survey {
    let details = match depth {
        Depth::Whole => details(model),
        Depth::Turn(step) => details(model).into_iter().skip(step % TURNS).step_by(TURNS).collect(),
    };
    let officers = Qse::BOTH.map(|qse| (Person::Officer(qse), [essentials(), lists(), details.clone()].concat()));
    let others = [(Person::Admin, essentials()), (Person::Roamer, vec![(Place::Cases, "/cases".into())])];
    let rounds = officers.into_iter().chain(others).chain(overseers.iter().map(|person| (*person, of_ledgers(model))));
    let errands = rounds.flat_map(|(person, errands)| errands.into_iter().map(move |errand| (person, errand)));
    errands.map(|(person, (place, path))| ((person, path.clone()), fetch(stage, person, place, &path))).collect()
}

fn fetch(stage: &Stage, person: Person, place: Place, path: &str) -> Sighting {
    let reply = match (place, person) {
        (Place::CapsPage, Person::Officer(qse)) => Reply::to(stage.browsers[&qse].request(reqwest::Method::GET, path)),
        _ => stage.client(person).get(path),
    };
    assert!(matches!(reply.status, 200 | 404), "{path} for {person:?}: {}", reply.text());
    let text = if reply.header("content-type") == "application/zip" {
        unzip(&reply.bytes).iter().map(|(name, bytes)| format!("{name}\n{}", String::from_utf8_lossy(bytes))).join("\n")
    } else {
        reply.text()
    };
    Sighting { place, status: reply.status, text }
}
