//! The week when machines fail: kills, a full disk, a database that restarts, and senders who send too much.
//!
//! Those marked `#[ignore]` start PostgreSQL or moto, or need Linux's `unshare` and `prlimit`.

mod bucket;
mod database;
mod disk;
mod floods;
mod kill;
mod shutdown;
mod two_servers;
