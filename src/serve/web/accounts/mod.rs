//! Signing in, and managing users.

pub mod account;
pub mod calendar;
pub mod second_factor;
pub mod sign_in;
pub mod users;
