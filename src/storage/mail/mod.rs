//! The outbox, and the way out of it.

mod message;
mod oauth;
pub mod outbox;
pub mod pause;
mod smtp;
pub mod transport;

use std::net::IpAddr;

use url::Url;

/// Whether what is sent to `url` stays on this machine, and so needs no TLS.
fn is_local(url: &Url) -> bool {
    let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
    host == "localhost" || host.parse::<IpAddr>().is_ok_and(|ip| ip.is_loopback())
}
