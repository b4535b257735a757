//! Where the API's submissions queue. Whoever comes first has all that wait taken together, in shared statements.

use std::{collections::VecDeque, mem, sync::Arc, time::Duration};

use anyhow::{Context, anyhow};
use itertools::Itertools;
use parking_lot::{Condvar, Mutex};
use tokio::sync::oneshot;

use crate::{
    platform::error::{Error, Result},
    rules::accounts::access::Actor,
    storage::exceptional::submissions::Receipt,
    values::Instant,
    workflow::{
        action::{
            App, Tx,
            once::{self, Slot},
        },
        exceptional::submit::{self, DatedBid, MOST_AT_ONCE},
    },
};

/// How long the first in line waits for the rest of a crowd that was here a moment ago.
const LINGER: Duration = Duration::from_millis(3);

pub struct Order {
    pub actor: Actor,
    pub received: Instant,
    pub slot: Option<Slot>,
    pub bid: DatedBid,
    /// Makes the reply, which is kept for a repeat.
    pub present: fn(Receipt) -> Result<String>,
}

type Waiting = (Order, oneshot::Sender<Result<String>>);

#[derive(Default)]
pub struct Counter {
    line: Mutex<Vec<Waiting>>,
    crowd: Mutex<Crowd>,
    is_whole: Condvar,
}

/// Clients that were answered together come back together, and a group of any size has much the same cost.
#[derive(Default)]
struct Crowd {
    unanswered: usize,
    expected: usize,
}

/// Counts an order as unanswered until it is dropped.
struct Place(Arc<Counter>);

impl Place {
    fn at(counter: &Arc<Counter>) -> Self {
        let mut crowd = counter.crowd.lock();
        crowd.unanswered += 1;
        if crowd.unanswered >= crowd.expected {
            crowd.expected = crowd.unanswered;
            counter.is_whole.notify_all();
        }
        Self(Arc::clone(counter))
    }
}

impl Drop for Place {
    fn drop(&mut self) {
        self.0.crowd.lock().unanswered -= 1;
    }
}

impl Counter {
    /// Returns the order's reply, once it is durable.
    pub async fn take(self: Arc<Self>, app: Arc<App>, order: Order) -> Result<String> {
        let (sender, reply) = oneshot::channel();
        let is_first = {
            let mut line = self.line.lock();
            line.push((order, sender));
            line.len() == 1
        };
        let _place = Place::at(&self);
        if is_first {
            tokio::task::spawn_blocking(move || self.serve(&app));
        }
        reply.await.context("a worker thread was lost")?
    }

    fn linger(&self) {
        let mut crowd = self.crowd.lock();
        self.is_whole.wait_while_for(&mut crowd, |crowd| crowd.unanswered < crowd.expected, LINGER);
        crowd.expected = crowd.unanswered;
    }

    fn serve(&self, app: &App) {
        self.linger();
        // The line is taken only once it is our turn to write, and grows until then.
        let take_line = || VecDeque::from(mem::take(&mut *self.line.lock()));
        let mut taken = None;
        let outcome = app.write(&Actor::Nobody, |tx| {
            let mut line = take_line();
            let (group, _) = taken.insert((next_group(&mut line), line));
            take_all(tx, group)
        });
        let (group, mut line) = taken.unwrap_or_else(|| (take_line().into(), VecDeque::new()));
        answer(app, group, outcome);
        while !line.is_empty() {
            serve_group(app, next_group(&mut line));
        }
    }
}

/// A repeat of a key waits for the next group, by when its first has a reply.
fn next_group(line: &mut VecDeque<Waiting>) -> Vec<Waiting> {
    let mut group = Vec::<Waiting>::new();
    while group.len() < MOST_AT_ONCE
        && let Some(next) = line.pop_front_if(|(next, _)| !group.iter().any(|(it, _)| it.shares_slot_with(next)))
    {
        group.push(next);
    }
    group
}

impl Order {
    fn shares_slot_with(&self, other: &Self) -> bool {
        self.slot.as_ref().zip(other.slot.as_ref()).is_some_and(|(ours, theirs)| ours.is_same_as(theirs))
    }
}

fn serve_group(app: &App, group: Vec<Waiting>) {
    let outcome = app.write(&Actor::Nobody, |tx| take_all(tx, &group));
    answer(app, group, outcome);
}

fn take_all(tx: &mut Tx, group: &[Waiting]) -> Result<Vec<Result<String>>> {
    let orders = group.iter().map(|(order, _)| (order.slot.as_ref(), order)).collect_vec();
    once::each(tx, &orders, |tx, orders| {
        let bids = orders.iter().map(|order| (tx.sender(&order.actor, order.received), &order.bid)).collect_vec();
        let receipts = submit::submit_each(tx, &bids)?.into_iter().zip(orders);
        // A refusal is the one order's own. Any other failure undoes them all, as some of it may have been stored.
        receipts
            .map(|(receipt, order)| receipt.map_or_else(|refusal| Ok(Err(refusal)), |it| (order.present)(it).map(Ok)))
            .collect()
    })
}

fn answer(app: &App, group: Vec<Waiting>, outcome: Result<Vec<Result<String>>>) {
    let replies = match outcome {
        Ok(replies) => replies,
        Err(Error::Unavailable(cause)) => group.iter().map(|_| Err(Error::Unavailable(anyhow!("{cause:#}")))).collect(),
        Err(error) if group.len() == 1 => vec![Err(error)],
        // One order's damaged case must not cost the others their prices.
        Err(_) => return group.into_iter().for_each(|one| serve_group(app, vec![one])),
    };
    // A client that has hung up hears nothing.
    group.into_iter().zip(replies).for_each(|((_, sender), reply)| drop(sender.send(reply)));
}
