//! Calls to other services, which carry our secrets and may not answer.

use std::{net::IpAddr, time::Duration};

use anyhow::ensure;
use reqwest::{Client, Response, redirect::Policy};
use url::Url;

use super::tls;

const MOST_REPLY_BYTES: usize = 1 << 20;

/// Whether what is sent to `url` stays on this machine, and so needs no TLS.
pub fn is_local(url: &Url) -> bool {
    let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
    host == "localhost" || host.parse::<IpAddr>().is_ok_and(|ip| ip.is_loopback())
}

/// Whether nobody on the way can read what is sent to `url`.
pub fn is_private(url: &Url) -> bool {
    url.scheme() == "https" || (url.scheme() == "http" && is_local(url))
}

/// A client for the service at `url`. It keeps no connection, so any runtime can use it.
pub fn client(url: &Url, timeout: Duration) -> reqwest::Result<Client> {
    tls::install_provider();
    // A redirect would carry the secret elsewhere.
    let client = Client::builder().timeout(timeout).redirect(Policy::none()).pool_max_idle_per_host(0);
    if is_local(url) { client.no_proxy() } else { client }.build()
}

pub async fn body(reply: &mut Response) -> anyhow::Result<Vec<u8>> {
    let mut body = Vec::new();
    while let Some(chunk) = reply.chunk().await? {
        body.extend(chunk);
        ensure!(body.len() <= MOST_REPLY_BYTES, "the service's answer is over 1 MB");
    }
    Ok(body)
}
