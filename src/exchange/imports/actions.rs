//! The rows that are more than a figure: each is an action of the workflow, with all that follows from it.

use serde::{Deserialize, Serialize};

use super::kinds::{
    self,
    ledger::{Spread, put_deals},
};
use crate::{
    platform::error::{Error, Result},
    rules::{
        costs::{ruc::Instruction, verifiable::VerifiableCosts},
        exceptional::ledger::Ledger,
        market::{registration::Resource, terms::SettlementTerms},
        ruc::commitment::Commitments,
    },
    storage::{market::registry::Qse, record::undertakings::Kind},
    values::{Day, ResourceName},
    workflow::{
        action::{Effect, Tx, undertaking::Step},
        caps::cost_caps,
        costs::{approved, duties},
        exceptional::ledger,
        market::registry,
        ruc::commitments,
    },
};

/// No row's outcome may rest on another row of its file, since each is tried alone.
#[derive(Serialize, Deserialize, PartialEq)]
pub enum Action {
    Qse(Qse),
    Resource(Resource),
    Costs(ResourceName, Day, Box<VerifiableCosts>),
    Instruction(ResourceName, Instruction),
    FollowInstructions(ResourceName),
    Ledger(ResourceName, Day, Ledger),
    Deals(Day, Vec<Spread>),
    Terms(ResourceName, Day, SettlementTerms),
    Commitments(ResourceName, Day, Commitments),
    Settlement(kinds::settlement::Change),
    Rmr(kinds::rmr::Change),
    Offer(kinds::offers::Change),
    Mitigation(kinds::mitigation::Change),
}

impl Action {
    pub(super) fn carry_out(&self, tx: &mut Tx) -> Result<Effect> {
        match self {
            Self::Qse(qse) => registry::put_qse(tx, qse),
            Self::Resource(resource) => {
                registry::ensure_qse(tx, &resource.registration.qse)?;
                registry::put_resource(tx, resource)
            }
            Self::Costs(name, effective_on, costs) => approved::put_verifiable_costs(tx, name, *effective_on, costs),
            Self::Instruction(name, instruction) => duties::put_ruc_instruction(tx, name, *instruction),
            Self::FollowInstructions(name) => duties::follow_ruc(tx, name).map(|()| Effect::Changed),
            // An export may hold cases that have closed to documents, and those must not stand in the others' way.
            Self::Ledger(name, day, new)
                if ledger::own_latest(tx, name, *day)?.is_some_and(|it| it.ledger.0 == *new) =>
            {
                Ok(Effect::Unchanged)
            }
            Self::Ledger(name, day, new) => ledger::put(tx, name, *day, new),
            Self::Deals(day, deals) => put_deals(tx, *day, deals),
            Self::Terms(name, from, terms) => cost_caps::put_terms(tx, name, *from, Some(terms)),
            Self::Commitments(name, day, all) => commitments::put(tx, name, *day, all.clone()),
            Self::Settlement(change) => change.carry_out(tx),
            Self::Rmr(change) => change.carry_out(tx),
            Self::Offer(change) => change.carry_out(tx),
            Self::Mitigation(change) => change.carry_out(tx),
        }
    }

    pub(super) fn leaves_deals_waiting(&self) -> bool {
        matches!(self, Self::Deals(_, all) if all.iter().any(|it| it.shares.iter().all(|it| it.allocations.is_empty())))
    }
}

impl Step for Action {
    const KIND: Kind = Kind::Import;

    fn take(self, tx: &mut Tx) -> Result<Option<Self>> {
        match tx.attempt(|tx| self.carry_out(tx)) {
            Ok(_) => Ok(None),
            Err(ours @ (Error::Unavailable(_) | Error::Internal(_))) => Err(ours),
            // Its lock kept out whatever could refuse it, until its process was killed. The other rows must go on.
            Err(refusal) => {
                let summary = format!("An interrupted import was finished without one of its rows. {refusal}");
                tracing::warn!("{summary}");
                tx.record("table.row_lost", None, summary, ()).map(|()| None)
            }
        }
    }
}
