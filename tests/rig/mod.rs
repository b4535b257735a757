//! Real processes on loopback, for the tests and the benchmark. Each ends when it is dropped.

mod postgres;
mod serving;

use std::net::TcpListener;

pub use self::{postgres::Postgres, serving::Serving};

/// A port that was free a moment ago.
pub fn free_port() -> u16 {
    TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port()
}
