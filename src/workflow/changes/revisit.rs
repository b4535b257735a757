//! Going through the cases that a changed input bears on, a day at a time. They may be all that there are.

use std::{collections::VecDeque, ops::RangeInclusive};

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::{
    platform::error::Result,
    rules::exceptional::case::Case,
    storage::{
        claims::dockets,
        exceptional::{case_records, cases, ledgers::Book},
        record::undertakings::Kind,
    },
    values::{Day, ResourceName},
    workflow::{
        action::{
            Tx,
            undertaking::{self, Step},
        },
        caps::validated,
        exceptional::{mitigation, prices_to_beat, recheck},
    },
};

/// How many cases are loaded together.
const HANDFUL: usize = 20;

#[derive(Serialize, Deserialize)]
pub struct Revisit {
    concern: Concern,
    resource: Option<ResourceName>,
    /// Those not yet begun.
    days: RangeInclusive<Day>,
    /// What is left of the day in hand.
    cases: VecDeque<i64>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
enum Concern {
    Prices,
    /// And the hours that need one, which a rulebook may change.
    Decisions,
}

pub(super) fn undertake(tx: &mut Tx, resource: Option<&ResourceName>, days: RangeInclusive<Day>) -> Result<()> {
    if cases::first_day(tx.db, resource, &days)?.is_none() {
        return Ok(());
    }
    // First the prices that feed caps still to come.
    let concerns = [(Concern::Prices, tx.now.day().max(*days.start())..=*days.end()), (Concern::Decisions, days)];
    let step = |(concern, days)| Revisit { concern, resource: resource.cloned(), days, cases: VecDeque::new() };
    undertaking::afterwards(tx, &concerns.map(step))
}

impl Step for Revisit {
    const KIND: Kind = Kind::Revisit;

    fn take(mut self, tx: &mut Tx) -> Result<Option<Self>> {
        loop {
            if !self.cases.is_empty() {
                self.visit_some(tx)?;
            } else if !self.begin_day(tx)? {
                return Ok(None);
            }
            if tx.is_overdue() {
                return Ok(Some(self));
            }
        }
    }
}

impl Revisit {
    /// Returns false if no day is left.
    fn begin_day(&mut self, tx: &mut Tx) -> Result<bool> {
        let resource = self.resource.as_ref();
        let Some(day) = cases::first_day(tx.db, resource, &self.days)? else { return Ok(false) };
        self.cases = match self.concern {
            Concern::Prices => cases::heads(tx.db, resource, day, day)?.iter().map(|head| head.id.0).collect(),
            Concern::Decisions => {
                let decided = case_records::ever_decided(tx.db, resource, &(day..=day))?;
                decided.into_iter().chain(mitigation::out_of_step(tx, resource, day)?).sorted().dedup().collect()
            }
        };
        self.days = day.plus(1)..=*self.days.end();
        Ok(true)
    }

    fn visit_some(&mut self, tx: &mut Tx) -> Result<()> {
        let mut numbers = self.cases.drain(..HANDFUL.min(self.cases.len())).collect_vec();
        let cases: Vec<Case> = dockets::load_all(tx.db, &numbers)?;
        for (case, to_beat) in cases.iter().zip(prices_to_beat(tx, &cases.iter().map(Book::from).collect_vec())?) {
            if let Concern::Decisions = self.concern {
                mitigation::follow_rules(tx, case)?;
                validated::recalculate(tx, case)?;
            }
            match (self.concern, to_beat) {
                (Concern::Prices, Some(to_beat)) => recheck::recheck(tx, case, to_beat)?,
                (Concern::Decisions, Some(to_beat)) => recheck::recheck_approval(tx, case, to_beat)?,
                (_, None) => {}
            }
            if tx.is_overdue() {
                // They are loaded again after the pause, in which a QSE may have changed them.
                numbers.retain(|number| *number > case.number);
                numbers.into_iter().rev().for_each(|number| self.cases.push_front(number));
                break;
            }
        }
        Ok(())
    }
}
