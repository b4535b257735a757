//! Taking judged bids into their cases. In a storm this is what everyone waits for, so many bids share each statement.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::{change_all_prices, change_prices, decide, ledger, monitor};
use crate::{
    platform::error::Result,
    rules::{
        claims::{Claim, ClaimId, Docket},
        exceptional::case::{Case, CaseId, Change, PriceChange, SubmissionId, prices_after},
    },
    storage::{
        claims::dockets::{self, Stored},
        exceptional::{
            cases, ledgers,
            submissions::{JudgedBid, JudgedHour, Reason},
        },
        record::{
            events::Deed,
            jobs::{self, Job},
        },
    },
    values::{Day, ResourceName},
    workflow::{
        action::{Doer, Tx},
        claims::{self, attest, conclude},
        notices,
    },
};

const SUBMITTED: &str = "prices.submitted";

/// A bid on its way to its case, which it learns of.
pub struct Lodged<'a> {
    pub sender: Doer<'a>,
    pub receipt: SubmissionId,
    pub bid: &'a mut JudgedBid,
}

impl Lodged<'_> {
    fn subject(&self) -> Subject {
        (self.bid.operating_day, self.bid.resource.clone())
    }

    /// The hours that passed, as `change`s: those whose price is in force already, or the others.
    fn changes(&self, case: Option<&Case>, change: Change) -> Vec<PriceChange> {
        // The same price again changes nothing, so a retry neither restarts a clock nor voids an attestation.
        let is_repeat = |it: &JudgedHour| {
            case.and_then(|case| case.prices.get(&it.hour))
                .is_some_and(|price| price.wafp == it.wafp && !price.suspended)
        };
        let passed = self.bid.hours.iter().filter(|it| it.refusal.is_none());
        let (at, receipt) = (self.sender.at, Some(self.receipt));
        let chosen = passed.filter(|it| is_repeat(it) == (change == Change::Repeated));
        chosen.map(|it| PriceChange { hour: it.hour, change, wafp: it.wafp, at, receipt }).collect()
    }

    /// A long submission is taken in slices, and must not undo a correction that came between them.
    fn yield_to_later_prices(&mut self, case: &Case) {
        for it in self.bid.hours.iter_mut().filter(|it| it.refusal.is_none()) {
            let other = case.prices.get(&it.hour).filter(|price| price.wafp != it.wafp);
            it.refusal =
                other.and_then(|price| price.turn.1).filter(|later| *later > self.receipt).map(|later| Reason {
                    code: "superseded".into(),
                    message: format!("Receipt {later} came after this one, and its price for this hour stands."),
                });
        }
    }

    fn summary(&self) -> String {
        format!("Submitted prices for {}, receipt {}: {}", self.bid.resource, self.receipt, self.bid.outcome())
    }
}

type Subject = (Day, ResourceName);

/// In order, so that of two bids for one hour the later stands.
pub fn take_all(tx: &mut Tx, mut all: &mut [Lodged]) -> Result<()> {
    while !all.is_empty() {
        let mut seen = HashSet::new();
        let distinct = all.iter().take_while(|it| seen.insert(it.subject())).count();
        let (first, rest) = all.split_at_mut(distinct);
        let mut intake = Intake::load(tx, first)?;
        first.iter_mut().try_for_each(|lodged| intake.take(tx, lodged))?;
        intake.store(tx)?;
        all = rest;
    }
    Ok(())
}

/// Bids of which no two are for the same Resource and day.
#[derive(Default)]
struct Intake<'a> {
    /// Any QSE's.
    cases: HashMap<Subject, Vec<Case>>,
    with_ledgers: HashSet<Subject>,
    /// The alarms that are due, and that the scheduler has yet to ring.
    unrung: Vec<Job>,
    last_opened: Option<(CaseId, ClaimId)>,
    /// The cases as they will stand, with the changes that are yet to be stored.
    changed: Vec<(Doer<'a>, Case, Vec<PriceChange>)>,
    deeds: Vec<Deed<'a>>,
}

impl<'a> Intake<'a> {
    fn load(tx: &mut Tx, all: &[Lodged]) -> Result<Self> {
        let mut intake = Self::default();
        for (day, names) in all.iter().map(Lodged::subject).into_group_map() {
            for case in cases::of_day(tx.db, day, &names)? {
                intake.cases.entry((day, case.resource.clone())).or_default().push(case);
            }
            intake.with_ledgers.extend(ledgers::kept_for(tx.db, day, &names)?.into_iter().map(|name| (day, name)));
        }
        let alarms = intake.cases.values().flatten().map(|case| Job::Claim(case.key)).collect_vec();
        intake.unrung = jobs::due_among(tx.db, &alarms, all.iter().map(|it| it.sender.at).fold(tx.now, Ord::max))?;
        Ok(intake)
    }

    fn take(&mut self, tx: &mut Tx, lodged: &mut Lodged<'a>) -> Result<()> {
        let (sender, qse) = (lodged.sender, lodged.sender.actor.qse()?);
        let tx = &mut tx.on_behalf(sender);
        let mut cases = self.cases.remove(&lodged.subject()).unwrap_or_default();
        let before = cases.extract_if(.., |case| case.qse == *qse).next();
        if let Some(case) = &before {
            lodged.bid.case = Some(case.id);
            lodged.yield_to_later_prices(case);
            let (outranked, mut repeats) = (case.outranked_hours(&cases), lodged.changes(Some(case), Change::Repeated));
            repeats.retain(|it| outranked.contains(&it.hour));
            if !repeats.is_empty() {
                change_prices(tx, case, &repeats)?;
            }
        }
        let changes = lodged.changes(before.as_ref(), Change::Accepted);
        if changes.is_empty() {
            self.deeds.push(sender.deed("prices.unchanged", lodged.bid.case, lodged.summary(), &*lodged.bid)?);
            return Ok(());
        }
        lodged.bid.voided_attestation = before.as_ref().is_some_and(|case| case.attestation.is_some());
        let mut case = match before {
            Some(case) if self.has_more_to_undo(&case) => {
                make_way(tx, &case)?;
                change_prices(tx, &case, &changes)?;
                let case = conclude(tx, &case, SUBMITTED, lodged.summary(), &*lodged.bid)?;
                return announce(tx, &[(sender, &case)]);
            }
            Some(case) => case,
            None => self.open(tx, lodged)?,
        };
        case.prices = prices_after(std::mem::take(&mut case.prices), &changes);
        lodged.bid.case = Some(case.id);
        self.deeds.push(sender.deed(SUBMITTED, &*case, lodged.summary(), &*lodged.bid)?);
        self.changed.push((sender, case, changes));
        Ok(())
    }

    /// Whether new prices change more of the case than its prices.
    fn has_more_to_undo(&self, case: &Case) -> bool {
        case.ending().is_some() || case.attestation.is_some() || self.unrung.contains(&Job::Claim(case.key))
    }

    fn open(&mut self, tx: &mut Tx, lodged: &Lodged) -> Result<Case> {
        let (id, key) = match self.last_opened {
            Some((CaseId(id), ClaimId(key))) => (CaseId(id + 1), ClaimId(key + 1)),
            None => (cases::free_id(tx.db)?, dockets::free_key(tx.db)?),
        };
        self.last_opened = Some((id, key));
        let (day, resource) = lodged.subject();
        let mut case = Case::new(Docket::new(key, Case::KIND, id.0, tx.actor.qse()?.clone(), resource, day));
        if self.with_ledgers.contains(&lodged.subject()) {
            case.ledger_version = ledger::file_draft(tx, &case)?;
            case.ledger_since = case.ledger_version.map(|_| tx.now);
        }
        Ok(case)
    }

    fn store(mut self, tx: &mut Tx) -> Result<()> {
        let changes = self.changed.iter().map(|(_, case, changes)| (case, changes.as_slice())).collect_vec();
        cases::add(tx.db, &changes.iter().map(|(case, _)| *case).filter(|case| case.version == 0).collect_vec())?;
        change_all_prices(tx, &changes)?;
        let mut entered = self.changed.iter_mut().map(|(sender, case, _)| (*sender, case)).collect_vec();
        claims::enter_all(tx, &mut entered, self.deeds)?;
        announce(tx, &self.changed.iter().map(|(sender, case, _)| (*sender, case)).collect_vec())
    }
}

/// Readies the case for new prices, which no earlier attestation or decision covers.
fn make_way(tx: &mut Tx, case: &Case) -> Result<()> {
    if case.prices.is_empty() {
        let draft = ledger::file_draft(tx, case)?;
        cases::note_ledger(tx.db, case.id, draft, draft.map(|_| tx.now))?;
    }
    if case.decision.is_some() {
        decide::set_aside(tx, case, "a price was submitted for a further hour")?;
    }
    attest::void(tx, case)
}

/// To the invoices of their trades; to the market, in due course; and to the monitor if a setting asks for that.
fn announce(tx: &mut Tx, cases: &[(Doer, &Case)]) -> Result<()> {
    for (sender, case) in cases.iter().filter(|(_, case)| case.ledger_version.is_some()) {
        ledger::follow_invoices(&mut tx.on_behalf(*sender), case)?;
    }
    cases.iter().map(|(_, case)| case.day).unique().try_for_each(|day| notices::expect(tx, day))?;
    for (sender, case) in cases {
        if tx.app.settings.notify_monitor && case.monitor_notified_at.is_none() {
            monitor::send(&mut tx.on_behalf(*sender), case)?;
        }
    }
    Ok(())
}
