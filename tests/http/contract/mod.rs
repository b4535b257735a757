//! What programs rely on: the API's description, and the feed of cap changes.
//!
//! `tests/contract/run` holds every reply to that description.

mod description;
mod feed;
