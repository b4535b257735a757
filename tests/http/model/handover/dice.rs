//! Choosing the next step.

use std::{collections::BTreeMap, iter};

use proptest::{
    strategy::{Strategy, ValueTree},
    test_runner::{Config, RngSeed, TestRunner},
};
use rust_decimal::Decimal;

use super::{
    action::{Action, Move, Rulebook, Standing, Verdict},
    marks::{Mark, SPIKED_FIP},
    model::{Model, Outcome},
    terms::{Book, ClaimId, DATES, DAYS, HOURS, Qse, Validator},
};

const DRAWS: usize = 64;

/// How often each outcome has come about.
pub type Tally = BTreeMap<Outcome, usize>;

pub struct Dice(TestRunner);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(TestRunner::new(Config { rng_seed: RngSeed::Fixed(seed), failure_persistence: None, ..Config::default() }))
    }

    fn below(&mut self, bound: usize) -> usize {
        (0..bound).new_tree(&mut self.0).unwrap().current()
    }

    fn pick<T>(&mut self, among: impl IntoIterator<Item = T>) -> Option<T> {
        let mut among = Vec::from_iter(among);
        (!among.is_empty()).then(|| among.swap_remove(self.below(among.len())))
    }

    /// Of many draws, the one whose outcome has been rarest, so that a short round still meets the odd cases.
    pub fn choose(&mut self, model: &Model, mark: Mark, earlier: &[Action], tally: &Tally) -> Action {
        let draw = || {
            let is_repeat = self.below(4) == 0;
            let action = if is_repeat { *self.pick(earlier)? } else { self.action(model, mark)? };
            let outcome = model.clone().play(action);
            // Only a repeat is worth a step that changes nothing.
            (is_repeat || outcome != Outcome::Unchanged).then_some((action, outcome))
        };
        let draws = iter::repeat_with(draw).flatten().take(DRAWS);
        draws.min_by_key(|(_, outcome)| tally.get(outcome).unwrap_or(&0) * 6 / appetite(*outcome)).unwrap().0
    }

    /// Any action, whether or not the rules allow it. `None` if it needs a claim or a request and there is none.
    fn action(&mut self, model: &Model, mark: Mark) -> Option<Action> {
        let (qse, date, hour) = (self.pick(Qse::BOTH)?, self.pick(DATES)?, self.pick(HOURS)?);
        let book = Book { qse, day: self.pick(DAYS)? };
        let ids = || model.claims.keys().copied();
        let claim = self.pick(ids());
        let case = self.pick(ids().filter(|id| matches!(id, ClaimId::Case(_))));
        let filing = self.pick(ids().filter(|id| matches!(id, ClaimId::Filing(_))));
        Some(match self.below(30) {
            0 | 1 => Action::Represent(Move::From(date), qse),
            2 => Action::Represent(Move::Undated, qse),
            3 => Action::Represent(Move::Correction(date), qse),
            4 => Action::TakeBack(date),
            5 => Action::SetFip(book.day, self.pick([Decimal::new(300 + mark.0, 2), SPIKED_FIP])?),
            6 | 7 => Action::EnterCosts(date, mark),
            8 => Action::SetRulebook(self.pick([Rulebook::Nprr847, Rulebook::Current])?),
            9 => Action::SetStanding(self.pick([Standing::Validator, Standing::Monitor, Standing::Deactivated])?),
            10 => Action::MoveUser(qse),
            11..=15 => Action::Submit(book, hour, mark),
            16 => Action::Withdraw(case?, hour),
            17 => Action::Offer(book, hour, mark),
            18 | 19 => Action::SaveLedger(book, mark),
            20 => Action::File(qse, mark),
            21 => Action::Upload(claim?, mark),
            22 => Action::Attest(case?, mark),
            23 => {
                let (number, id) = self.pick((1..).zip(&model.requests))?;
                Action::Answer(*id, number, mark)
            }
            24 => Action::Assign(claim?, self.pick([Validator::Steady, Validator::Passing])?),
            25 => Action::Ask(claim?, mark),
            26 | 27 => Action::Decide(case?, self.pick([Verdict::Approved, Verdict::Rejected])?, mark),
            28 => Action::Reopen(case?, mark),
            _ => Action::ApproveFiling(filing?, date, mark),
        })
    }
}

/// How many of this outcome a round should have for each one of the others. Much else builds on these.
fn appetite(outcome: Outcome) -> usize {
    match outcome {
        Outcome::Refused | Outcome::Unchanged | Outcome::Changed("price" | "price over a rival's") => 3,
        Outcome::Changed("assignment" | "attestation" | "ledger" | "costs corrected" | "offer mix") => 2,
        Outcome::Changed(_) => 1,
    }
}
