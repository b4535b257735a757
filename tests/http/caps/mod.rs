//! The three curves, and the feed of their changes.

mod curves;
mod feed;
mod looking_back;
