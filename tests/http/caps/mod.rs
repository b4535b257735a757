//! The three curves, and the feed of their changes.

mod adjustments;
mod cost_caps;
mod curves;
mod feed;
mod looking_back;
mod offers;
