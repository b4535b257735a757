//! What a list says of a claim, so that a reader can choose the next: whose turn it is, what is wrong, and what is at stake.

mod found;
mod party;
mod stake;

pub use self::{found::Found, party::Party, stake::Stake};
