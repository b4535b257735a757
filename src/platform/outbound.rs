//! Calls to other services, which carry our secrets and may not answer.

use std::time::Duration;

use anyhow::ensure;
use reqwest::{Client, Response, redirect::Policy};
use url::Url;

use super::{address::is_local, tls};

const MOST_REPLY_BYTES: usize = 1 << 20;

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
