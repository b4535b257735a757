//! Signing in, and managing users.

pub mod account;
pub mod calendar;
pub mod first_task;
pub mod second_factor;
pub mod sign_in;
pub mod sign_on;
pub mod users;
