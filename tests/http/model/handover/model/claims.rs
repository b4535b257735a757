//! Cases and filings. No deadline falls within the play.

use std::collections::BTreeMap;

use super::{Changed, Costs, Model, Outcome, Price, Refused, Unchanged, set};
use crate::model::handover::{
    action::{Standing, Verdict},
    marks::Mark,
    terms::{Book, ClaimId, Day, Hour, Qse, Validator, at},
};

#[derive(Clone)]
pub struct Claim {
    pub qse: Qse,
    subject: Subject,
    pub assignee: Option<Validator>,
    is_attested: bool,
    is_decided: bool,
    /// The approved price of each hour at the last decision, which a reopening leaves standing.
    pub(super) validated: BTreeMap<Hour, Option<Mark>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Subject {
    Prices(Day),
    Costs(Mark),
}

impl Model {
    pub fn case_of(&self, book: Book) -> Option<ClaimId> {
        self.claims.keys().copied().find(|id| self.book_of(*id) == Some(book))
    }

    pub fn book_of(&self, id: ClaimId) -> Option<Book> {
        let Claim { qse, subject: Subject::Prices(day), .. } = self.claims[&id] else { return None };
        Some(Book { qse, day })
    }

    pub fn prices_of(&self, id: ClaimId) -> BTreeMap<Hour, Mark> {
        let own = self.inputs.prices.iter().filter(|((book, _), _)| Some(*book) == self.book_of(id));
        own.map(|((_, hour), price)| (*hour, price.mark)).collect()
    }

    fn is_withdrawn(&self, id: ClaimId) -> bool {
        matches!(id, ClaimId::Case(_)) && self.prices_of(id).is_empty()
    }

    pub fn is_open(&self, id: ClaimId) -> bool {
        !self.claims[&id].is_decided && !self.is_withdrawn(id)
    }

    fn claim(&mut self, id: ClaimId) -> &mut Claim {
        self.claims.get_mut(&id).unwrap()
    }

    fn open(&mut self, numbered: fn(usize) -> ClaimId, qse: Qse, subject: Subject) -> ClaimId {
        let id = (1..=self.claims.len() + 1).map(numbered).find(|id| !self.claims.contains_key(id)).unwrap();
        let validated = BTreeMap::new();
        self.claims
            .insert(id, Claim { qse, subject, assignee: None, is_attested: false, is_decided: false, validated });
        id
    }

    pub(super) fn submit(&mut self, book: Book, hour: Hour, mark: Mark) -> Outcome {
        if !self.represents(book) || !self.is_adjustable(book.day, hour) || mark.price() <= self.price_to_beat(book.day)
        {
            return Refused;
        }
        let prices = &mut self.inputs.prices;
        let rivals = prices.get(&(Book { qse: book.qse.rival(), ..book }, hour)).copied();
        if let Some(own) = prices.get_mut(&(book, hour)).filter(|own| own.mark == mark) {
            if rivals.is_none_or(|it| it.submitted < own.submitted) {
                return Unchanged;
            }
            own.submitted = self.now;
            return Changed("same price takes the hour back");
        }
        prices.insert((book, hour), Price { mark, submitted: self.now, suspended: false });
        self.last_accepted.insert(book, self.now);
        self.disclosed.extend(self.ledgers.get(&book).into_iter().flatten());
        let id = self.case_of(book).unwrap_or_else(|| self.open(ClaimId::Case, book.qse, Subject::Prices(book.day)));
        let case = self.claim(id);
        (case.is_attested, case.is_decided) = (false, false);
        self.release_claims();
        Changed(if rivals.is_some() { "price over a rival's" } else { "price" })
    }

    pub(super) fn withdraw(&mut self, id: ClaimId, hour: Hour) -> Outcome {
        let book = self.book_of(id).unwrap();
        if !self.is_open(id)
            || !self.is_adjustable(book.day, hour)
            || self.inputs.prices.remove(&(book, hour)).is_none()
        {
            return Refused;
        }
        self.claim(id).is_attested = false;
        Changed("withdrawal")
    }

    pub(super) fn save_ledger(&mut self, book: Book, mark: Mark) -> Outcome {
        let change = match self.case_of(book) {
            Some(id) if self.is_open(id) => {
                self.disclosed.insert(mark);
                if self.represents(book) { "ledger" } else { "ledger for a lost day" }
            }
            Some(id) if !self.is_withdrawn(id) => return Refused,
            _ if !self.represents(book) || self.now >= at(book.day, 22) => return Refused,
            Some(_) => "draft after a withdrawal",
            None => "draft",
        };
        let versions = self.ledgers.entry(book).or_default();
        if versions.last() == Some(&mark) {
            return Unchanged;
        }
        versions.push(mark);
        Changed(change)
    }

    pub(super) fn file(&mut self, qse: Qse, mark: Mark) -> Outcome {
        let has_one_waiting =
            self.claims.iter().any(|(id, it)| matches!(id, ClaimId::Filing(_)) && it.qse == qse && !it.is_decided);
        if has_one_waiting || self.representation.days_of(qse).all(|day| day < self.today()) {
            return Refused;
        }
        self.open(ClaimId::Filing, qse, Subject::Costs(mark));
        Changed("filing")
    }

    pub(super) fn upload(&mut self, id: ClaimId, mark: Mark) -> Outcome {
        if self.documents.contains(&(id, mark)) {
            return Unchanged;
        }
        let change = match id {
            _ if self.has_documents(id) => "further document",
            ClaimId::Case(_) => "document for a case",
            ClaimId::Filing(_) => "document for a filing",
        };
        self.documents.push((id, mark));
        Changed(change)
    }

    fn has_documents(&self, id: ClaimId) -> bool {
        self.documents.iter().any(|(claim, _)| *claim == id)
    }

    pub(super) fn attest(&mut self, id: ClaimId) -> Outcome {
        if std::mem::replace(&mut self.claim(id).is_attested, true) { Refused } else { Changed("attestation") }
    }

    pub(super) fn assign(&mut self, id: ClaimId, to: Validator) -> Outcome {
        if to == Validator::Passing && self.standing != Standing::Validator {
            return Refused;
        }
        set(&mut self.claim(id).assignee, Some(to), "assignment")
    }

    pub(super) fn set_standing(&mut self, standing: Standing) -> Outcome {
        let outcome = set(&mut self.standing, standing, "change of role");
        match (self.release_claims(), standing) {
            (0, _) => outcome,
            (_, Standing::Deactivated) => Changed("deactivation frees a claim"),
            _ => Changed("change of role frees a claim"),
        }
    }

    /// No open claim stays with someone who has stopped validating. Returns how many were freed.
    fn release_claims(&mut self) -> usize {
        let is_stranded = |id: &ClaimId| {
            self.standing != Standing::Validator
                && self.claims[id].assignee == Some(Validator::Passing)
                && self.is_open(*id)
        };
        let stranded: Vec<_> = self.claims.keys().copied().filter(is_stranded).collect();
        for id in &stranded {
            self.claim(*id).assignee = None;
        }
        stranded.len()
    }

    pub(super) fn ask(&mut self, id: ClaimId) -> Outcome {
        self.claim(id).assignee.get_or_insert(Validator::Steady);
        self.requests.push(id);
        Changed(if matches!(id, ClaimId::Case(_)) { "request on a case" } else { "request on a filing" })
    }

    /// Returns whether the steady validator could decide the claim, which a colleague may have.
    fn close(&mut self, id: ClaimId) -> bool {
        let claim = self.claim(id);
        claim.is_decided = *claim.assignee.get_or_insert(Validator::Steady) == Validator::Steady;
        claim.is_decided
    }

    pub(super) fn decide(&mut self, id: ClaimId, verdict: Verdict) -> Outcome {
        let (book, prices, approves) = (self.book_of(id).unwrap(), self.prices_of(id), verdict == Verdict::Approved);
        let is_proven = self.claims[&id].is_attested
            && (self.has_documents(id) || self.ledgers.contains_key(&book))
            && prices.values().all(|mark| mark.price() > self.price_to_beat(book.day));
        if prices.keys().any(|hour| self.is_adjustable(book.day, *hour)) || (approves && !is_proven) || !self.close(id)
        {
            return Refused;
        }
        self.claim(id).validated = prices.into_iter().map(|(hour, mark)| (hour, approves.then_some(mark))).collect();
        Changed(if approves { "case approved" } else { "case rejected" })
    }

    pub(super) fn reopen(&mut self, id: ClaimId) -> Outcome {
        if !std::mem::take(&mut self.claim(id).is_decided) {
            return Refused;
        }
        self.release_claims();
        Changed("reopening")
    }

    pub(super) fn approve_filing(&mut self, id: ClaimId, effective: Day) -> Outcome {
        let Claim { qse: owner, subject: Subject::Costs(mark), .. } = self.claims[&id] else { return Refused };
        if !self.has_documents(id) || self.costs.iter().any(|it| it.effective > effective) || !self.close(id) {
            return Refused;
        }
        self.adopt(Costs { mark, owner, effective, recorded: self.now, was_filed: true });
        Changed("filing approved")
    }
}
