//! Users, and what is kept for each.

pub mod identities;
pub mod provider;
pub mod replies;
pub mod second_factors;
pub mod secrets;
pub mod users;
