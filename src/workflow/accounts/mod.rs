//! Users, and how they prove who they are.

pub mod agenda;
pub mod certificates;
pub mod credentials;
pub mod factor_keys;
pub mod second_factor;
pub mod sign_in;
pub mod sign_on;
pub mod users;
