//! Settings, from a TOML file under the environment.

use std::{
    collections::BTreeMap,
    num::NonZeroU16,
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::{Context, ensure};
use config::{Config, Environment, File, FileFormat};
use serde::{Deserialize, Serialize};
use url::Url;

use super::{address, keyring};
use crate::values::{Duns, Email, QseCode};

/// The Business Days that Protocol 4.4.9.4.1(1)(h) allows for a Market Notice.
const MOST_NOTICE_DAYS: usize = 5;

/// An installation's settings. `config/fuelcase.example.toml` describes them.
#[derive(Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    pub(crate) data_dir: PathBuf,
    pub(crate) database_url: Option<String>,
    pub(crate) documents_url: Option<String>,
    pub(crate) listen: String,
    pub(crate) public_url: Option<Url>,
    pub(crate) behind_proxy: bool,
    pub(crate) smtp_url: Option<String>,
    pub(crate) smtp_mails_per_minute: Option<NonZeroU16>,
    pub(crate) smtp_oauth_token_url: Option<Url>,
    pub(crate) smtp_oauth_client_id: Option<String>,
    pub(crate) smtp_oauth_client_secret: Option<String>,
    pub(crate) smtp_oauth_scope: String,
    pub(crate) mail_from: Option<Email>,
    /// `None` unless it is set, which `fuelcase moc` tells from the default.
    pub(crate) rulebook: Option<String>,
    pub(crate) sandbox: bool,
    /// The QSE whose own installation this is.
    pub(crate) in_house: Option<QseCode>,
    /// Not a `Url`, which would add a slash to what must match the provider's own spelling.
    pub(crate) oidc_issuer: Option<String>,
    pub(crate) oidc_client_id: Option<String>,
    pub(crate) oidc_client_secret: Option<String>,
    pub(crate) oidc_trust_addresses: bool,
    pub(crate) oidc_required: bool,
    pub(crate) second_factor_key: Option<String>,
    pub(crate) attest_by_api: bool,
    pub(crate) max_file_mb: u32,
    pub(crate) patience_seconds: u16,
    pub(crate) notice_business_days: usize,
    pub(crate) notify_monitor: bool,
    pub(crate) notices_beside_report: bool,
    pub(crate) heat_rate_tolerance_percent: u8,
    pub(crate) price_folder: Option<PathBuf>,
    /// As the query of `POST /imports/fuel-prices`.
    pub(crate) price_folder_options: String,
    pub(crate) price_leap_percent: u16,
    pub(crate) fip_stale_days: u16,
    pub(crate) tls_certificate: Option<PathBuf>,
    pub(crate) tls_key: Option<PathBuf>,
    pub(crate) tls_client_authority: Option<PathBuf>,
    pub(crate) tls_client_revocations: Option<PathBuf>,
    pub(crate) soap_check_nonce: bool,
    pub(crate) soap_require_signature: bool,
    pub(crate) soap_signing_certificate: Option<PathBuf>,
    pub(crate) soap_signing_key: Option<PathBuf>,
    pub(crate) duns_numbers: BTreeMap<QseCode, Duns>,
    /// Lets anyone enter as anyone, so only `fuelcase demo` can set it.
    #[serde(skip)]
    pub(crate) demo: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            data_dir: "./data".into(),
            database_url: None,
            documents_url: None,
            listen: "127.0.0.1:8080".into(),
            public_url: None,
            behind_proxy: false,
            smtp_url: None,
            smtp_mails_per_minute: None,
            smtp_oauth_token_url: None,
            smtp_oauth_client_id: None,
            smtp_oauth_client_secret: None,
            smtp_oauth_scope: "https://outlook.office365.com/.default".into(),
            mail_from: None,
            rulebook: None,
            sandbox: false,
            in_house: None,
            oidc_issuer: None,
            oidc_client_id: None,
            oidc_client_secret: None,
            oidc_trust_addresses: false,
            oidc_required: false,
            second_factor_key: None,
            attest_by_api: true,
            max_file_mb: 200,
            patience_seconds: 30,
            notice_business_days: MOST_NOTICE_DAYS,
            notify_monitor: false,
            notices_beside_report: true,
            heat_rate_tolerance_percent: 25,
            price_folder: None,
            price_folder_options: String::new(),
            price_leap_percent: 100,
            fip_stale_days: 4,
            tls_certificate: None,
            tls_key: None,
            tls_client_authority: None,
            tls_client_revocations: None,
            soap_check_nonce: false,
            soap_require_signature: false,
            soap_signing_certificate: None,
            soap_signing_key: None,
            duns_numbers: BTreeMap::new(),
            demo: false,
        }
    }
}

impl Settings {
    /// Reads the text of a settings file, and ignores the environment.
    pub fn from_toml(text: &str) -> anyhow::Result<Self> {
        toml::from_str::<Self>(text)?.checked()
    }

    /// Reads `file`, or else `fuelcase.toml` if there is one, then the `FUELCASE_` variables.
    pub(crate) fn load(file: Option<&Path>) -> anyhow::Result<Self> {
        // An unknown key in the file is a typo; an unknown variable may be another program's.
        let known = serde_json::to_value(Self::default())?;
        let variables = std::env::vars_os().filter_map(|(name, value)| {
            let name = name.into_string().ok()?;
            known.get(name.strip_prefix("FUELCASE_")?.to_lowercase())?;
            Some((name, value.into_string().ok()?))
        });
        let source = File::from(file.unwrap_or(Path::new("fuelcase.toml"))).format(FileFormat::Toml);
        Config::builder()
            .add_source(source.required(file.is_some()))
            .add_source(Environment::with_prefix("FUELCASE").ignore_empty(true).source(Some(variables.collect())))
            .build()
            .and_then(Config::try_deserialize::<Self>)
            .context("the settings cannot be read")?
            .checked()
    }

    fn checked(self) -> anyhow::Result<Self> {
        ensure!(
            (1..=MOST_NOTICE_DAYS).contains(&self.notice_business_days),
            "notice_business_days must be from 1 to 5: the Protocol allows no more"
        );
        ensure!(self.max_file_mb > 0, "max_file_mb must be at least 1");
        ensure!(self.patience_seconds > 0, "patience_seconds must be at least 1");
        let at_root = |url: &Url| matches!(url.scheme(), "http" | "https") && url.path() == "/";
        ensure!(self.public_url.as_ref().is_none_or(at_root), "public_url must look like https://fuelcase.example.com");
        ensure!(self.tls_certificate.is_some() == self.tls_key.is_some(), "tls_certificate and tls_key go together");
        ensure!(
            self.tls_client_authority.is_none() || self.tls_key.is_some(),
            "tls_client_authority needs tls_certificate and tls_key: only Fuelcase's own HTTPS sees a client's certificate"
        );
        ensure!(
            self.tls_client_revocations.is_none() || self.tls_client_authority.is_some(),
            "tls_client_revocations needs tls_client_authority, whose list it is"
        );
        ensure!(
            self.soap_signing_certificate.is_some() == self.soap_signing_key.is_some(),
            "soap_signing_certificate and soap_signing_key go together"
        );
        ensure!(
            self.oidc_issuer.is_some() == self.oidc_client_id.is_some(),
            "oidc_issuer and oidc_client_id go together"
        );
        ensure!(self.oidc_issuer.is_some() || !self.oidc_required, "oidc_required needs oidc_issuer");
        ensure!(
            self.oidc_issuer.as_ref().is_none_or(|it| it.parse().is_ok_and(|url| address::is_private(&url))),
            "oidc_issuer must start with https://"
        );
        ensure!(
            self.second_factor_key.as_deref().is_none_or(keyring::is_long_enough),
            "second_factor_key needs at least 32 characters; make one with `openssl rand -hex 32`"
        );
        Ok(self)
    }

    /// Without a mail server, mail is only written to files, so nothing may promise that it will arrive.
    pub(crate) fn sends_mail(&self) -> bool {
        self.smtp_url.is_some()
    }

    /// The full address of `path`, for mail and the terminal.
    pub(crate) fn link(&self, path: &str) -> String {
        match &self.public_url {
            Some(url) => format!("{}{path}", url.as_str().trim_end_matches('/')),
            None => format!("{}://{}{path}", if self.is_https() { "https" } else { "http" }, self.listen),
        }
    }

    pub(crate) fn sender(&self) -> &str {
        self.mail_from.as_deref().unwrap_or("fuelcase@localhost")
    }

    pub(crate) fn rulebook(&self) -> &str {
        self.rulebook.as_deref().unwrap_or("nprr847")
    }

    pub(crate) fn is_https(&self) -> bool {
        self.public_url.as_ref().map_or(self.tls_key.is_some(), |url| url.scheme() == "https")
    }

    pub(crate) fn patience(&self) -> Duration {
        Duration::from_secs(self.patience_seconds.into())
    }

    pub(crate) fn max_file_bytes(&self) -> u64 {
        u64::from(self.max_file_mb) << 20
    }
}
