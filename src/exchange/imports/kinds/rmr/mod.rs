//! An RMR unit's hourly availability, and its actual costs.

mod availability;
mod costs;

use std::hash::Hash;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::{
    exchange::imports::{Entry, Kind},
    platform::error::Result,
    rules::rmr::{
        costs::CostLine,
        records::{Availability, AvailableHour},
    },
    values::{Day, Month, ResourceName},
    workflow::{
        action::{Effect, Tx},
        rmr::{filings, records},
    },
};

pub const KINDS: &[Kind] = &[availability::KIND, costs::KIND];

#[derive(Serialize, Deserialize, PartialEq)]
pub enum Change {
    /// Beside the day's other hours.
    Availability(ResourceName, Day, Vec<AvailableHour>),
    Costs(ResourceName, Month, Vec<CostLine>),
}

impl Change {
    pub fn carry_out(&self, tx: &mut Tx) -> Result<Effect> {
        match self {
            Self::Availability(name, day, hours) => {
                records::amend(tx, name, *day, |it: &mut Availability| *it = it.with(hours.iter().copied()))
            }
            Self::Costs(name, month, costs) => Ok(filings::file(tx, name, *month, costs.clone())?.0),
        }
    }
}

/// One entry for each key, at its first row, with the values of all its rows.
fn gathered<K: Clone + Eq + Hash, V>(entries: Vec<Entry<'_, (K, V)>>) -> Vec<Entry<'_, (K, Vec<V>)>> {
    let gather = |group: Vec<_>| {
        let mut rest = Vec::into_iter(group);
        let first: Entry<(K, V)> = rest.next()?;
        Some(first.map(|(key, value)| (key, std::iter::once(value).chain(rest.map(|it| it.value.1)).collect())))
    };
    let groups = entries.into_iter().into_group_map_by(|it| it.value.0.clone()).into_values();
    groups.filter_map(gather).sorted_by_key(|it| (it.row.position(), it.subject.clone())).collect()
}
