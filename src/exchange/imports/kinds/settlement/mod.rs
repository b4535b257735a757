//! What settlement reads, and what ERCOT billed.

mod billed;
mod days;
mod readings;

use serde::{Deserialize, Serialize};

use crate::{
    exchange::imports::Kind,
    platform::error::Result,
    rules::settlement::billed::Billed,
    workflow::{
        action::{Effect, Tx},
        statements,
    },
};

pub const KINDS: &[Kind] = &[readings::PRICES, readings::METERED, readings::OTHER_REVENUES, billed::KIND];

#[derive(Serialize, Deserialize, PartialEq)]
pub enum Change {
    Billed(Billed),
}

impl Change {
    pub fn carry_out(&self, tx: &mut Tx) -> Result<Effect> {
        let Self::Billed(bill) = self;
        statements::billed::put(tx, bill)
    }
}
