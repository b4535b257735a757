//! Holding a price from the watched folder, and an administrator's word on it.

use std::collections::{HashMap, HashSet};

use serde::Serialize;
use serde_json::json;
use utoipa::ToSchema;

use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        market::{
            FuelIndex,
            hold::{HeldId, HoldState},
        },
    },
    storage::market::held_prices::{self, Held},
    values::{Day, FuelPrice, Instant, Labelled},
    workflow::{action::Tx, changes::series::Draft, market::fuel_prices},
};

pub const MOST_AT_ONCE: usize = 200;

/// A price in a file from the folder.
#[derive(Debug, Clone, Copy)]
pub struct Offer {
    pub index: FuelIndex,
    pub day: Day,
    pub price: FuelPrice,
    pub is_held: bool,
}

#[derive(Serialize, ToSchema)]
pub struct HeldPrice {
    pub id: HeldId,
    pub index: FuelIndex,
    pub day: Day,
    pub price: FuelPrice,
    /// The price that applies to the day meanwhile.
    pub applying: Option<FuelPrice>,
    /// The day that it is of.
    pub applying_day: Option<Day>,
    pub file: String,
    pub held_at: Instant,
}

/// Returns how many are newly held. A publisher's file has the same days again and again, and each is asked about once.
pub fn hold(tx: &mut Tx, file: &str, offers: &[Offer]) -> Result<usize> {
    let earlier = held_prices::in_states(tx.db, &[HoldState::Waiting, HoldState::Discarded], i64::MAX)?;
    let offered: HashMap<_, _> = offers.iter().map(|it| ((it.index, it.day), it)).collect();
    for Held { id, index, day, price, state, .. } in &earlier {
        if *state == HoldState::Waiting
            && offered.get(&(*index, *day)).is_some_and(|it| !it.is_held || it.price != *price)
        {
            held_prices::set_state(tx.db, *id, HoldState::Superseded)?;
        }
    }
    let known: HashSet<_> = earlier.iter().map(|it| (it.index, it.day, it.price)).collect();
    let mut count = 0;
    for new in
        offers.iter().filter(|it| it.is_held).map(|it| (it.index, it.day, it.price)).filter(|it| !known.contains(it))
    {
        tx.give_way()?;
        held_prices::add(tx.db, new, file, tx.now)?;
        count += 1;
    }
    Ok(count)
}

/// The latest days first, and at most [`MOST_AT_ONCE`].
pub fn waiting(tx: &mut Tx) -> Result<Vec<HeldPrice>> {
    tx.actor.require(Permission::Maintain)?;
    let held = held_prices::in_states(tx.db, &[HoldState::Waiting], MOST_AT_ONCE as i64)?;
    let beside_stored = |Held { id, index, day, price, file, held_at, .. }| {
        let (applying, applying_day) = fuel_prices::applying(tx, index, day)?.map(|it| (it.price, it.day)).unzip();
        Ok(HeldPrice { id, index, day, price, applying, applying_day, file, held_at })
    };
    held.into_iter().map(beside_stored).collect()
}

/// Stores those that are confirmed. The same word again changes nothing.
pub fn decide(tx: &mut Tx, confirm: &[HeldId], discard: &[HeldId]) -> Result<()> {
    tx.actor.require(Permission::Maintain)?;
    if confirm.len() + discard.len() > MOST_AT_ONCE {
        return Err(Error::invalid("", format_args!("decide on at most {MOST_AT_ONCE} prices at once")));
    }
    let mut draft = Draft::default();
    let words = confirm
        .iter()
        .map(|id| (*id, HoldState::Confirmed))
        .chain(discard.iter().map(|id| (*id, HoldState::Discarded)));
    for (id, word) in words {
        let Held { index, day, price, file, state, .. } =
            held_prices::get(tx.db, id)?.ok_or(Error::NotFound("held price"))?;
        let what = format!("{} of {day} from “{file}”", index.label());
        if state == word {
            continue;
        } else if state != HoldState::Waiting {
            return Err(Error::conflict(
                "price_not_held",
                format_args!("The {what} is no longer held: it was {state}."),
            ));
        } else if word == HoldState::Confirmed {
            draft.put(tx, &index, day, price)?;
        }
        held_prices::set_state(tx.db, id, word)?;
        let detail = json!({ "index": index, "day": day, "price": price, "state": word });
        tx.record("held_price.decided", None, format!("{} the held {what}", word.label()), detail)?;
    }
    fuel_prices::keep(tx, &draft)
}
