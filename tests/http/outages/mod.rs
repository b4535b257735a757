//! The week when machines fail: kills, a full disk, a database that fails over, and senders who send too much.
//!
//! Those marked `#[ignore]` start PostgreSQL or moto, or need Linux's `unshare` and `prlimit`.

mod bucket;
mod database;
mod disk;
mod failover;
mod floods;
mod frozen;
mod kill;
mod shutdown;
mod strict_bucket;
mod two_servers;
