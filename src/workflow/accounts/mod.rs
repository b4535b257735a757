//! Users, and how they prove who they are.

pub mod agenda;
pub mod certificates;
pub mod credentials;
pub mod second_factor;
pub mod sign_in;
pub mod users;
