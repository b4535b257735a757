//! Carrying out an import, whole or not at all, in slices that keep no price waiting.

use serde_json::json;

use super::{Action, Batch, Entry, Kind, Summary, choices};
use crate::{
    platform::error::{Error, Fault, Result},
    sheet::Table,
    values::{BadValue, counted},
    workflow::{
        action::{Effect, Stage, Tx, once, undertaking},
        exceptional::submit::{self, Channel, DatedBid, WholeBid},
    },
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Keep,
    /// The same checks, and nothing stored.
    DryRun,
}

/// A file that has been read as a kind, and is yet to be stored.
pub struct Import {
    pub kind: Kind,
    pub table: Table,
    pub sha256: String,
    /// On where its options came from.
    pub(super) note: Option<String>,
}

/// What a file comes to.
pub enum Plan<'a> {
    /// Stores figures whose effects have been counted. They are staged, and appear all at once.
    Figures(Store),
    /// One submission, whose hours have been judged and counted.
    Bids(Vec<DatedBid>),
    /// Each row's action is tried and undone. If all pass, the import binds itself to them and to those that `follow`.
    Actions { rows: Vec<Entry<'a, Action>>, follow: Vec<Action> },
}

type Store = Box<dyn FnOnce(&mut Tx) -> Result<()>>;

impl<'a> Plan<'a> {
    pub fn figures(store: impl FnOnce(&mut Tx) -> Result<()> + 'static) -> Self {
        Self::Figures(Box::new(store))
    }

    pub fn actions(rows: Vec<Entry<'a, Action>>) -> Self {
        Self::Actions { rows, follow: Vec::new() }
    }
}

impl Import {
    /// Fails with every bad row, and then keeps nothing but a refused submission's receipt.
    /// Call it before the action has written anything.
    pub fn run(&self, tx: &mut Tx, mode: Mode) -> Result<Summary> {
        tx.actor.require(self.kind.permission)?;
        if mode == Mode::Keep && !self.kind.is_of_prices() {
            tx.lock_for_import()?;
        }
        let mut batch = Batch::new(&self.table, Summary::new(self, mode));
        let mut plan = tx.aside(|tx| (self.kind.plan)(tx, &mut batch))?;
        if let Plan::Actions { rows, .. } = &mut plan {
            try_each(tx, &mut batch, rows)?;
        }
        let mut summary = match (batch.finish(), &plan) {
            (Err(Error::Invalid(faults)), Plan::Bids(bids)) if mode == Mode::Keep && !bids.is_empty() => {
                return Err(refuse_with_receipt(tx, bids, faults)?);
            }
            (summary, _) => summary?,
        };
        if mode == Mode::Keep && summary.changes_anything() {
            tx.advance(Stage::Storing, 0, summary.new + summary.changed)?;
            self.keep(tx, plan, &mut summary)?;
        }
        if mode == Mode::Keep {
            choices::remember(tx, self)?;
        }
        Ok(summary)
    }

    fn keep(&self, tx: &mut Tx, plan: Plan, summary: &mut Summary) -> Result<()> {
        match plan {
            Plan::Figures(store) => store(tx).and_then(|()| self.record(tx, summary)),
            Plan::Bids(bids) => {
                let receipt = submit::submit_dated(tx, Channel::File, &bids)?;
                if let (_, refused @ 1..) = receipt.tally() {
                    let prices = counted(refused, "price");
                    summary
                        .notes
                        .push(format!("Things changed while the file was being taken. The receipt refuses {prices}."));
                }
                summary.receipt = Some(receipt.id);
                self.record(tx, summary)
            }
            Plan::Actions { rows, follow } => {
                let steps: Vec<_> = rows.into_iter().map(|entry| entry.value).chain(follow).collect();
                let promised = undertaking::promise_in_slices(tx, &steps)?;
                self.record(tx, summary)?;
                undertaking::finish::<Action>(tx, &promised, steps.len())
            }
        }
    }

    fn record(&self, tx: &mut Tx, summary: &Summary) -> Result<()> {
        let detail = json!({ "kind": self.kind.code, "sha256": self.sha256, "columns": summary.columns });
        tx.record("table.imported", None, format!("Imported {}: {summary}", self.kind.code), detail)
    }
}

/// Every attempt to submit is kept. The receipt is committed here, since the action fails and would undo it.
fn refuse_with_receipt(tx: &mut Tx, bids: &[DatedBid], mut faults: Vec<Fault>) -> Result<Error> {
    let place = faults.first().map_or("", |fault| &fault.place);
    let flaw = Some(BadValue(format!("its file has a fault, first at {place}")));
    let bids: Vec<_> =
        bids.iter().cloned().map(|DatedBid { bid, sent_at }| WholeBid { bid, flaw: flaw.clone(), sent_at }).collect();
    let receipt = once::part(tx, "refusal", |tx| Ok(submit::submit_whole(tx, Channel::File, &bids)?.id))?;
    tx.aside(|_| Ok(()))?;
    faults
        .push(Fault::new("receipt", format_args!("nothing was submitted, and receipt {receipt} records the attempt")));
    Ok(Error::Invalid(faults))
}

/// Counts each row's effect, and leaves only those that have one.
fn try_each(tx: &mut Tx, batch: &mut Batch, rows: &mut Vec<Entry<Action>>) -> Result<()> {
    let mut effects = Vec::with_capacity(rows.len());
    batch.count(rows, |entry| {
        tx.advance(Stage::Checking, effects.len(), rows.len())?;
        let effect = tx.rehearse(|tx| entry.value.carry_out(tx));
        effects.push(effect.as_ref().ok().copied());
        effect
    })?;
    let mut effects = effects.into_iter();
    rows.retain(|_| effects.next() != Some(Some(Effect::Unchanged)));
    Ok(())
}
