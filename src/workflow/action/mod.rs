//! What every action stands on: its transaction, its access to Resources, and acting once.

pub mod access;
mod app;
mod effect;
pub mod facts;
mod long_work;
pub mod once;
mod pages;
mod rules_in_force;
pub mod throttle;
mod tx;
pub mod undertaking;

pub use self::{
    app::App,
    effect::Effect,
    long_work::{Progress, Stage},
    pages::each_page,
    tx::{Doer, Tx},
};
