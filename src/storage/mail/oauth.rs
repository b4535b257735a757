//! Access tokens for the mail server, by OAuth's client credentials grant (RFC 6749, 4.4).

use std::time::Duration;

use anyhow::{anyhow, bail, ensure};
use chrono::TimeDelta;
use parking_lot::Mutex;
use reqwest::{StatusCode, header::CONTENT_TYPE};
use serde_json::Value;
use url::Url;

use crate::{
    platform::{address, fields::Fields, outbound, settings::Settings},
    values::Instant,
};

const TIMEOUT: Duration = Duration::from_secs(30);
/// A token is replaced this long before it expires.
const MARGIN: TimeDelta = TimeDelta::minutes(1);

pub struct Tokens {
    url: Url,
    grant: String,
    kept: Mutex<Option<Token>>,
}

struct Token {
    text: String,
    replace_at: Instant,
}

impl Tokens {
    /// `None` when the settings ask for no OAuth.
    pub fn new(settings: &Settings) -> anyhow::Result<Option<Self>> {
        let given =
            (&settings.smtp_oauth_token_url, &settings.smtp_oauth_client_id, &settings.smtp_oauth_client_secret);
        let (url, id, secret) = match given {
            (None, None, None) => return Ok(None),
            (Some(url), Some(id), Some(secret)) => (url.clone(), id, secret),
            _ => bail!("smtp_oauth_token_url, smtp_oauth_client_id and smtp_oauth_client_secret go together"),
        };
        ensure!(address::is_private(&url), "smtp_oauth_token_url must start with https://");
        let mut grant = Fields::default();
        grant.set("grant_type", "client_credentials");
        grant.set("client_id", id);
        grant.set("client_secret", secret);
        grant.set("scope", &settings.smtp_oauth_scope);
        Ok(Some(Self { url, grant: grant.encode(), kept: Mutex::default() }))
    }

    pub fn get(&self, now: Instant) -> anyhow::Result<String> {
        let mut kept = self.kept.lock();
        let live = kept.take().filter(|token| now < token.replace_at);
        let token = live.map_or_else(|| self.fetch(now), Ok).map_err(|error| anyhow!("no OAuth token: {error:#}"))?;
        Ok(kept.insert(token).text.clone())
    }

    /// For a token that the mail server has refused.
    pub fn forget(&self) {
        *self.kept.lock() = None;
    }

    fn fetch(&self, now: Instant) -> anyhow::Result<Token> {
        let (status, body) =
            tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(self.ask())?;
        let reply: Value = serde_json::from_slice(&body).unwrap_or_default();
        let text = |name| reply.get(name).and_then(Value::as_str).unwrap_or_default();
        ensure!(
            status.is_success() && !text("access_token").is_empty(),
            "the token service answered {status} {} {}",
            text("error"),
            text("error_description")
        );
        // Some services quote the number.
        let seconds = reply.get("expires_in").and_then(Value::as_i64).or_else(|| text("expires_in").parse().ok());
        let life = TimeDelta::seconds(seconds.unwrap_or(0).clamp(0, 86_400));
        Ok(Token { text: text("access_token").to_owned(), replace_at: now + life - MARGIN })
    }

    async fn ask(&self) -> anyhow::Result<(StatusCode, Vec<u8>)> {
        let request = outbound::client(&self.url, TIMEOUT)?.post(self.url.clone());
        let request = request.header(CONTENT_TYPE, "application/x-www-form-urlencoded").body(self.grant.clone());
        let mut reply = request.send().await?;
        Ok((reply.status(), outbound::body(&mut reply).await?))
    }
}
