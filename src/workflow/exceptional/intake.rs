//! Taking judged bids into their cases. In a storm this is what everyone waits for, so many bids share each statement.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::{change_all_prices, change_prices, decide, ledger, mitigation, monitor};
use crate::{
    platform::error::Result,
    rules::{
        claims::{Claim, ClaimId, Docket},
        exceptional::{
            case::{Case, CaseId, Change, PriceChange, Prices, SubmissionId},
            history::{prices_after, prices_in_force},
        },
    },
    storage::{
        claims::dockets::{self, Stored},
        exceptional::{
            cases::{self, ByCase},
            ledgers,
            submissions::{JudgedBid, Reason},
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

    /// What it changes of these `prices`, and the prices that then stand. There is a `history` only in house.
    fn apply(&mut self, prices: &Prices, history: &[PriceChange]) -> (Vec<PriceChange>, Prices) {
        let mut changes = self.bid.changes(prices, history, self.sender.at);
        changes.iter_mut().for_each(|it| it.receipt = Some(self.receipt));
        if !self.bid.is_in_house {
            let after = prices_after(prices.clone(), &changes.iter().collect_vec());
            return (changes, after);
        }
        let after = prices_in_force(history.iter().chain(&changes));
        if self.bid.sent_at.is_some() {
            for it in self.bid.hours.iter_mut().filter(|it| it.refusal.is_none()) {
                it.is_overtaken = after.get(&it.hour).is_none_or(|price| price.wafp != it.wafp || !price.is_sent);
            }
        }
        (changes, after)
    }

    /// The same price again takes its hour back from another QSE's.
    fn repeats(&self, case: &Case, others: &[Case]) -> Vec<PriceChange> {
        let outranked = case.outranked_hours(others);
        let passed = self.bid.hours.iter().filter(|it| it.refusal.is_none() && outranked.contains(&it.hour));
        let same =
            passed.filter(|it| case.prices.get(&it.hour).is_some_and(|own| own.wafp == it.wafp && !own.suspended));
        let repeats = same.map(|it| PriceChange::new(it.hour, Change::Repeated, it.wafp, self.sender.at));
        repeats.map(|it| PriceChange { receipt: Some(self.receipt), ..it }).collect()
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
        let verb = if self.bid.is_in_house { "Entered" } else { "Submitted" };
        format!("{verb} prices for {}, receipt {}: {}", self.bid.resource, self.receipt, self.bid.outcome())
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
        // A day that is long past may have its mitigated hours on record before it has a case.
        for lodged in first.iter().filter(|it| it.bid.sent_at.is_some()) {
            let tx = &mut tx.on_behalf(lodged.sender);
            if let Some(case) = super::own(tx, &lodged.bid.resource, lodged.bid.operating_day)? {
                mitigation::follow_rules(tx, &case)?;
            }
        }
        all = rest;
    }
    Ok(())
}

/// Bids of which no two are for the same Resource and day.
#[derive(Default)]
struct Intake<'a> {
    /// Any QSE's.
    cases: HashMap<Subject, Vec<Case>>,
    /// Only in house, where a price may have to take its place among earlier ones.
    histories: ByCase<PriceChange>,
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
        if all.iter().any(|it| it.bid.is_in_house) {
            let ids = intake.cases.values().flatten().map(|case| case.id).collect_vec();
            intake.histories = cases::price_changes(tx.db, &ids)?;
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
        lodged.bid.case = before.as_ref().map(|case| case.id);
        if let (Some(case), None) = (&before, lodged.bid.sent_at) {
            lodged.yield_to_later_prices(case);
            let repeats = lodged.repeats(case, &cases);
            if !repeats.is_empty() {
                change_prices(tx, case, &repeats)?;
            }
        }
        let history = lodged.bid.case.and_then(|id| self.histories.remove(&id)).unwrap_or_default();
        let (changes, prices) = lodged.apply(before.as_ref().map_or(&Prices::new(), |case| &case.prices), &history);
        if changes.is_empty() {
            self.deeds.push(sender.deed("prices.unchanged", lodged.bid.case, lodged.summary(), &*lodged.bid)?);
            return Ok(());
        }
        // To say when a price was sent, or what came before it, changes nothing that was attested or decided.
        let is_new = lodged.bid.sent_at.is_none() || before.as_ref().is_none_or(|case| !case.has_wafps_of(&prices));
        lodged.bid.voided_attestation = is_new && before.as_ref().is_some_and(|case| case.attestation.is_some());
        let mut case = match before {
            Some(case) if self.has_more_to_undo(&case) => {
                if is_new {
                    make_way(tx, &case)?;
                }
                change_prices(tx, &case, &changes)?;
                let case = conclude(tx, &case, SUBMITTED, lodged.summary(), &*lodged.bid)?;
                return announce(tx, &[(sender, &case)]);
            }
            Some(case) => case,
            None => self.open(tx, lodged)?,
        };
        case.prices = prices;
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
        let why = if tx.app.is_in_house() { "a price was changed" } else { "a price was submitted for a further hour" };
        decide::set_aside(tx, case, why)?;
    }
    attest::void(tx, case)
}

/// To the invoices of their trades; to the market, in due course; and to the monitor if a setting asks for that.
fn announce(tx: &mut Tx, cases: &[(Doer, &Case)]) -> Result<()> {
    for (sender, case) in cases.iter().filter(|(_, case)| case.ledger_version.is_some()) {
        ledger::follow_invoices(&mut tx.on_behalf(*sender), case)?;
    }
    if tx.app.is_in_house() {
        return Ok(());
    }
    cases.iter().map(|(_, case)| case.day).unique().try_for_each(|day| notices::expect(tx, day))?;
    for (sender, case) in cases {
        if tx.app.settings.notify_monitor && case.monitor_notified_at.is_none() {
            monitor::send(&mut tx.on_behalf(*sender), case)?;
        }
    }
    Ok(())
}
