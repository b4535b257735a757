//! What `documents_url` and the `AWS_` variables say of a bucket, and the clients that they make.

use std::{sync::Arc, time::Duration};

use anyhow::{Context, bail, ensure};
use object_store::{
    BackoffConfig, ClientOptions, HeaderMap, RetryConfig,
    aws::{AmazonS3, AmazonS3Builder, AmazonS3ConfigKey as Key},
    path::Path,
};
use url::Url;

pub struct Address {
    pub prefix: Path,
    /// Of two for one thing, the later stands.
    options: Vec<(Key, String)>,
    checksum: Option<String>,
}

impl Address {
    /// `s3://bucket/prefix`. Options come from the `AWS_` variables, then from the URL's query.
    pub fn read(url: &str) -> anyhow::Result<Self> {
        const SHAPE: &str = "it must look like s3://bucket/prefix";
        let url = Url::parse(url).context(SHAPE)?;
        ensure!(url.scheme() == "s3", SHAPE);
        let bucket = (Key::Bucket, url.host_str().context(SHAPE)?.to_owned());
        let mut options: Vec<_> = variables().chain(query(&url)?).chain([bucket]).collect();
        // A bucket with Object Lock takes nothing without a checksum. Some other services take nothing with one.
        let chosen = options.extract_if(.., |(key, _)| *key == Key::Checksum).last();
        let checksum = Some(chosen.map_or("sha256".to_owned(), |(_, name)| name)).filter(|name| name != "none");
        options.extend(checksum.clone().map(|name| (Key::Checksum, name)));
        Ok(Self { prefix: Path::from_url_path(url.path())?, options, checksum })
    }

    pub fn client(&self) -> anyhow::Result<AmazonS3> {
        Ok(self.builder(HeaderMap::new()).build()?)
    }

    /// For Object Lock, S3's manual also asks that `PutObject` name its checksum's algorithm. `object_store` does not,
    /// and can add a header only to all of a client's requests, though this one belongs on no other.
    pub fn client_for_whole_files(&self, usual: &AmazonS3) -> anyhow::Result<AmazonS3> {
        // A directory bucket has no Object Lock, and its client makes requests of its own.
        let is_directory = self.options.iter().any(|(key, _)| *key == Key::S3Express);
        let Some(algorithm) = self.checksum.as_ref().filter(|_| !is_directory) else { return Ok(usual.clone()) };
        let mut headers = HeaderMap::new();
        headers.insert("x-amz-sdk-checksum-algorithm", algorithm.to_uppercase().parse()?);
        Ok(self.builder(headers).with_credentials(Arc::clone(usual.credentials())).build()?)
    }

    fn builder(&self, headers: HeaderMap) -> AmazonS3Builder {
        // Someone is waiting, so a bucket that is down must say so in seconds. A slow download may take any time.
        let client = ClientOptions::new().with_timeout_disabled().with_read_timeout(Duration::from_secs(30));
        let retry =
            RetryConfig { max_retries: 3, retry_timeout: Duration::from_secs(10), backoff: BackoffConfig::default() };
        let builder =
            AmazonS3Builder::new().with_client_options(client.with_default_headers(headers)).with_retry(retry);
        self.options.iter().fold(builder, |builder, (key, value)| builder.with_config(*key, value))
    }
}

/// As `AmazonS3Builder::from_env` reads them, which would let our defaults override them.
fn variables() -> impl Iterator<Item = (Key, String)> {
    std::env::vars_os().filter_map(|(name, value)| {
        let name = name.to_str().filter(|name| name.starts_with("AWS_"))?.to_ascii_lowercase();
        Some((name.parse().ok()?, value.into_string().ok()?))
    })
}

/// It is not a form's, so a `+` in it stays one: keys and session tokens have them.
fn query(url: &Url) -> anyhow::Result<Vec<(Key, String)>> {
    ensure!(url.fragment().is_none_or(str::is_empty), "write a # in it as %23");
    let query = url.query().unwrap_or_default().replace('+', "%2B");
    let options = form_urlencoded::parse(query.as_bytes()).zip(1..).map(|((name, value), place)| {
        // What is not a name may be the rest of a secret, so it is not quoted.
        let Ok(key) = name.parse() else { bail!("its option number {place} is unknown; write an & in a value as %26") };
        Ok((key, value.into_owned()))
    });
    options.collect()
}
