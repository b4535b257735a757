//! Where a secret may be sent.

use std::net::IpAddr;

use url::Url;

/// Whether what is sent to `url` stays on this machine, and so needs no TLS.
pub fn is_local(url: &Url) -> bool {
    let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
    host == "localhost" || host.parse::<IpAddr>().is_ok_and(|ip| ip.is_loopback())
}

/// Whether nobody on the way can read what is sent to `url`.
pub fn is_private(url: &Url) -> bool {
    url.scheme() == "https" || (url.scheme() == "http" && is_local(url))
}
