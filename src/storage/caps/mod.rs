//! Offers, and the feed of cap changes. Caps themselves are worked out on reading.

pub mod cap_changes;
pub mod offers;
pub mod proxy_heat_rates;
