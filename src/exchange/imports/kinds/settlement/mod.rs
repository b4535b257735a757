//! What settlement reads.

mod days;
mod readings;

use crate::exchange::imports::Kind;

pub const KINDS: &[Kind] = &[readings::PRICES, readings::METERED, readings::OTHER_REVENUES];

#[derive(serde::Serialize, serde::Deserialize, PartialEq)]
pub enum Change {}

impl Change {
    pub fn carry_out(
        &self,
        _: &mut crate::workflow::action::Tx,
    ) -> crate::platform::error::Result<crate::workflow::action::Effect> {
        match *self {}
    }
}
