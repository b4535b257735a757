//! What every action stands on: its transaction, its access to Resources, and acting once.

pub mod access;
mod app;
mod effect;
pub mod once;
mod pages;
mod rules_in_force;
mod tx;

pub use self::{
    app::App,
    effect::Effect,
    pages::{check_size, whole},
    tx::Tx,
};
