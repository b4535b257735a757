//! Nobody reads a mark that is not theirs to read, and everybody does read their own.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    marks::{Kind, Mark, Marks},
    model::Model,
    stage::Person,
    survey::Place,
    terms::Qse,
};

#[derive(Default)]
pub struct Watch {
    pub marks: Marks,
    /// The QSE that entered each mark or was told it.
    pub confidants: BTreeMap<Mark, Qse>,
    pub seen: Seen,
}

/// What was found where it may be. A place that never shows a mark would keep any secret.
#[derive(Default)]
pub struct Seen {
    by_qses: BTreeSet<(Place, Kind)>,
    ledgers_by_overseers: BTreeSet<(Person, Place)>,
}

impl Watch {
    #[track_caller]
    pub fn inspect(&mut self, model: &Model, reader: Person, place: Place, path: &str, text: &str) {
        let qse = match reader {
            Person::Officer(qse) => Some(qse),
            Person::Roamer => Some(model.employer),
            _ => None,
        };
        for (kind, mark) in self.marks.found_in(text) {
            let is_allowed = match (qse, kind) {
                (Some(qse), _) => {
                    self.seen.by_qses.insert((place, kind));
                    self.confidants.get(&mark) == Some(&qse)
                        || (matches!(kind, Kind::Om | Kind::HeatRate | Kind::Startup) && model.may_read(qse, mark))
                }
                (None, Kind::Purchase) => {
                    self.seen.ledgers_by_overseers.insert((reader, place));
                    model.is_disclosed(mark)
                }
                (None, _) => true,
            };
            assert!(
                is_allowed,
                "{reader:?} reads {kind:?} {} of {mark:?} in {place:?} {path}:\n{text}",
                mark.word(kind)
            );
        }
    }
}

impl Seen {
    pub fn merge(&mut self, other: Self) {
        self.by_qses.extend(other.by_qses);
        self.ledgers_by_overseers.extend(other.ledgers_by_overseers);
    }

    /// The caps, the queue and the feed hold no marks. They are compared with the model instead.
    pub fn missing(&self) -> Vec<String> {
        use Kind::{Answer, Document, HeatRate, Mix, Om, Price, Purchase, Question, Reason, Signature, Startup};
        let case: &[_] = &[Price, Document, Signature, Question, Answer, Reason];
        let filing: &[_] = &[Om, HeatRate, Startup, Question, Answer, Reason];
        let expected: [(Place, &[Kind]); _] = [
            (Place::CapsPage, &[Price, Mix, Om, HeatRate]),
            (Place::Costs, &[Om, HeatRate, Startup]),
            (Place::CostsList, &[Om, HeatRate]),
            (Place::Cases, case),
            (Place::Case, case),
            (Place::CaseHistory, &[Price, Purchase, Document, Signature, Question, Answer, Reason]),
            (Place::CaseDossier, &[Price, Mix, Purchase, Om, HeatRate, Document, Signature, Question, Answer, Reason]),
            (Place::Findings, &[Price, Purchase, HeatRate]),
            (Place::Ledgers, &[Purchase]),
            (Place::LedgerList, &[Purchase]),
            (Place::PriceList, &[Price]),
            (Place::Receipts, &[Price]),
            (Place::Filings, filing),
            (Place::Filing, filing),
            (Place::FilingHistory, &[Om, HeatRate, Startup, Document, Question, Answer]),
            (Place::FilingDossier, &[Om, HeatRate, Startup, Document, Question, Answer, Reason]),
            (Place::Document, &[Document]),
            (Place::Mail, &[Question]),
            (Place::Acknowledgement, &[Price, Om, Document, Signature, Answer]),
        ];
        let by_qses = expected.into_iter().flat_map(|(place, kinds)| kinds.iter().map(move |kind| (place, *kind)));
        let by_overseers = itertools::iproduct!(
            [Person::SteadyValidator, Person::Monitor],
            [Place::CaseHistory, Place::CaseDossier, Place::Findings, Place::Ledgers, Place::LedgerList, Place::Events]
        );
        let by_qses = by_qses.filter(|it| !self.by_qses.contains(it)).map(|it| format!("{it:?}"));
        by_qses
            .chain(by_overseers.filter(|it| !self.ledgers_by_overseers.contains(it)).map(|it| format!("{it:?}")))
            .collect()
    }
}
