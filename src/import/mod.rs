//! Importing and exporting tables.

pub mod watch;
