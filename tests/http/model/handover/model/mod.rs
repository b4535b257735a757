//! What the rules say the record holds, and what each action does to it.

mod caps;
mod claims;
mod representation;
mod sight;

use std::{
    collections::{BTreeMap, BTreeSet},
    rc::Rc,
};

use rust_decimal::{Decimal, dec};

use self::{claims::Claim, representation::Representation};
use super::{
    action::{Action, Rulebook, Standing},
    marks::Mark,
    terms::{Book, ClaimId, DAYS, Day, Hour, Instant, Qse, at, day_of},
};

pub const FIRST_FIP: Decimal = dec!(3.00);

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    Refused,
    Unchanged,
    /// Named, so that the play can show that each kind of change happened.
    Changed(&'static str),
}

use Outcome::{Changed, Refused, Unchanged};

#[derive(Clone)]
pub struct Model {
    pub now: Instant,
    registered_on: Day,
    representation: Representation,
    inputs: Inputs,
    /// The inputs of each hour that has begun, as they were just before.
    frozen: BTreeMap<(Day, Hour), Rc<Inputs>>,
    /// Oldest first.
    costs: Vec<Costs>,
    last_accepted: BTreeMap<Book, Instant>,
    ledgers: BTreeMap<Book, Vec<Mark>>,
    /// The ledgers that have been evidence. The others are drafts.
    disclosed: BTreeSet<Mark>,
    pub claims: BTreeMap<ClaimId, Claim>,
    /// The claim of each request and of each document, in the order of their numbers.
    pub requests: Vec<ClaimId>,
    pub documents: Vec<(ClaimId, Mark)>,
    pub standing: Standing,
    /// The QSE of the user who changes employers.
    pub employer: Qse,
}

/// What a cap is worked out from.
#[derive(Clone)]
struct Inputs {
    rulebook: Rulebook,
    fips: BTreeMap<Day, Decimal>,
    prices: BTreeMap<(Book, Hour), Price>,
    /// Oldest first.
    offers: Vec<(Book, Hour, Mark)>,
    /// How many sets of costs there are. Whose they are can change afterwards.
    cost_sets: usize,
}

#[derive(Clone, Copy)]
struct Price {
    mark: Mark,
    submitted: Instant,
    suspended: bool,
}

#[derive(Clone)]
struct Costs {
    mark: Mark,
    owner: Qse,
    effective: Day,
    recorded: Instant,
    was_filed: bool,
}

impl Model {
    /// With the Resource just registered to ALPHA.
    pub fn new(now: Instant) -> Self {
        Self {
            now,
            registered_on: day_of(now),
            representation: Representation::of(Qse::Alpha),
            inputs: Inputs {
                rulebook: Rulebook::Nprr847,
                fips: DAYS.map(|day| (day, FIRST_FIP)).into(),
                prices: BTreeMap::new(),
                offers: Vec::new(),
                cost_sets: 0,
            },
            frozen: BTreeMap::new(),
            costs: Vec::new(),
            last_accepted: BTreeMap::new(),
            ledgers: BTreeMap::new(),
            disclosed: BTreeSet::new(),
            claims: BTreeMap::new(),
            requests: Vec::new(),
            documents: Vec::new(),
            standing: Standing::Validator,
            employer: Qse::Alpha,
        }
    }

    pub fn wait_until(&mut self, now: Instant) {
        self.now = now;
        for (day, hour) in itertools::iproduct!(DAYS, 1..=24).filter(|&(day, hour)| at(day, hour - 1) <= now) {
            self.frozen.entry((day, hour)).or_insert_with(|| self.inputs.clone().into());
        }
    }

    pub fn play(&mut self, action: Action) -> Outcome {
        match action {
            Action::Represent(how, qse) => self.represent(how, qse),
            Action::TakeBack(day) => self.take_back(day),
            Action::SetFip(day, fip) => self.set_fip(day, fip),
            Action::EnterCosts(effective, mark) => self.enter_costs(effective, mark),
            Action::SetRulebook(rulebook) => set(&mut self.inputs.rulebook, rulebook, "change of rulebook"),
            Action::SetStanding(standing) => self.set_standing(standing),
            Action::MoveUser(qse) => set(&mut self.employer, qse, "user moved"),
            Action::Submit(book, hour, mark) => self.submit(book, hour, mark),
            Action::Withdraw(id, hour) => self.withdraw(id, hour),
            Action::Offer(book, hour, mark) => self.offer(book, hour, mark),
            Action::SaveLedger(book, mark) => self.save_ledger(book, mark),
            Action::File(qse, mark) => self.file(qse, mark),
            Action::Reopen(id, _) => self.reopen(id),
            Action::Upload(id, _)
            | Action::Attest(id, _)
            | Action::Answer(id, ..)
            | Action::Assign(id, _)
            | Action::Ask(id, _)
            | Action::Decide(id, ..)
            | Action::ApproveFiling(id, ..)
                if !self.is_open(id) =>
            {
                Refused
            }
            Action::Upload(id, mark) => self.upload(id, mark),
            Action::Attest(id, _) => self.attest(id),
            Action::Answer(ClaimId::Case(_), ..) => Changed("answer on a case"),
            Action::Answer(ClaimId::Filing(_), ..) => Changed("answer on a filing"),
            Action::Assign(id, to) => self.assign(id, to),
            Action::Ask(id, _) => self.ask(id),
            Action::Decide(id, verdict, _) => self.decide(id, verdict),
            Action::ApproveFiling(id, effective, _) => self.approve_filing(id, effective),
        }
    }

    fn today(&self) -> Day {
        day_of(self.now)
    }

    fn is_adjustable(&self, day: Day, hour: Hour) -> bool {
        (at(day, -6)..at(day, hour - 2)).contains(&self.now)
    }

    /// FIP, the threshold of 1.00 and the default adder of 0.50.
    fn price_to_beat(&self, day: Day) -> Decimal {
        self.inputs.fips[&day] + dec!(1.50)
    }

    fn set_fip(&mut self, day: Day, fip: Decimal) -> Outcome {
        if self.inputs.fips.insert(day, fip) == Some(fip) {
            return Unchanged;
        }
        let (to_beat, mut change) = (self.price_to_beat(day), "FIP corrected");
        for (&(book, hour), price) in &mut self.inputs.prices {
            let fails = price.mark.price() <= to_beat;
            if book.day == day && self.now < at(day, hour - 1) && price.suspended != fails {
                price.suspended = fails;
                change = if fails { "FIP suspends a price" } else { "FIP reinstates a price" };
            }
        }
        Changed(change)
    }

    fn enter_costs(&mut self, effective: Day, mark: Mark) -> Outcome {
        let change = match self.costs.iter().rfind(|it| it.effective == effective) {
            Some(standing) if standing.mark == mark => return Unchanged,
            Some(_) => "costs corrected",
            None => "costs entered",
        };
        let owner = self.representation.on(effective.max(self.today()));
        self.adopt(Costs { mark, owner, effective, recorded: self.now, was_filed: false });
        Changed(change)
    }

    fn adopt(&mut self, costs: Costs) {
        self.costs.push(costs);
        self.inputs.cost_sets = self.costs.len();
    }

    fn offer(&mut self, book: Book, hour: Hour, mark: Mark) -> Outcome {
        if !self.represents(book) || !self.is_adjustable(book.day, hour) {
            return Refused;
        }
        let offers = &mut self.inputs.offers;
        if offers.iter().rfind(|it| (it.0.day, it.1) == (book.day, hour)) == Some(&(book, hour, mark)) {
            return Unchanged;
        }
        offers.push((book, hour, mark));
        Changed("offer mix")
    }
}

fn set<T: PartialEq + Copy>(place: &mut T, value: T, change: &'static str) -> Outcome {
    if std::mem::replace(place, value) == value { Unchanged } else { Changed(change) }
}
