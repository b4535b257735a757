//! The ways in. Each parses, calls one workflow function, and presents what it returns.

pub mod api;
pub mod ews;
pub mod http;
mod revoked;
pub mod scheduler;
pub mod server;
pub mod web;
