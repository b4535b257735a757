//! Verifiable costs, Protocol 5.6.1, and capacity factors.

pub mod approved;
pub mod capacity_factor;
pub mod duty;
pub mod filed;
pub mod filer;
pub mod filing;
pub mod ruc;
pub mod startup;
pub mod verifiable;
