//! The database, the documents' bytes and the mail transport. All SQL is here, and each query serves both databases.

pub mod accounts;
pub mod caps;
pub mod claims;
pub mod costs;
pub mod db;
pub mod disputes;
pub mod exceptional;
pub mod kinds;
pub mod mail;
pub mod market;
pub mod notices;
pub mod record;
pub mod rmr;
pub mod ruc;
pub mod rulebook;
pub mod settlement;
pub mod trades;
pub mod vault;
