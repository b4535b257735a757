//! One call to the API: its token, its JSON, and its idempotency key.

use std::ops::{Deref, DerefMut};

use actix_web::{FromRequest, HttpMessage, HttpRequest, HttpResponse, dev::Payload, http::Method};
use futures_util::future::LocalBoxFuture;
use serde::{
    Serialize,
    de::{DeserializeOwned, IgnoredAny},
};

use super::problem::Problem;
use crate::{
    platform::{
        error::{Error, Result},
        secret,
    },
    serve::http::Request,
    workflow::{
        accounts::credentials,
        action::{
            Effect, Tx,
            once::{Key, once},
        },
        changes::what_if::{self, Reach},
        claims::Target,
    },
};

const MOST_JSON_MB: usize = 1;
pub const PAGE_SIZES: std::ops::RangeInclusive<u16> = 1..=500;
pub const USUAL_PAGE_SIZE: u16 = 100;

pub type Reply = Result<HttpResponse, Problem>;

/// A call from a user with a valid token or certificate.
pub struct Call(Request);

/// Marks a request to an endpoint at which someone swears to something.
pub(super) struct Oath;

/// A call that needs no token.
pub struct Public(pub Call);

impl FromRequest for Call {
    type Error = Problem;
    type Future = LocalBoxFuture<'static, Result<Self, Problem>>;

    fn from_request(http: &HttpRequest, payload: &mut Payload) -> Self::Future {
        let request = Request::new(http, payload);
        Box::pin(async move {
            let mut request = request?;
            request.authenticate().await?;
            check_reach(&request)?;
            Ok(Self(request))
        })
    }
}

/// Refuses what the user might do on a page, and a program may not.
fn check_reach(request: &Request) -> Result<()> {
    if request.is_read_only && !request.http.method().is_safe() {
        return Err(credentials::read_only());
    }
    if !request.app.settings.attest_by_api && request.http.extensions().contains::<Oath>() {
        return Err(Error::Forbidden(
            "This installation takes attestations only on its pages. Sign in to attest.".into(),
        ));
    }
    Ok(())
}

impl FromRequest for Public {
    type Error = Problem;
    type Future = std::future::Ready<Result<Self, Problem>>;

    fn from_request(http: &HttpRequest, payload: &mut Payload) -> Self::Future {
        std::future::ready(Request::new(http, payload).map(|request| Self(Call(request))).map_err(Problem::from))
    }
}

impl Public {
    /// In house nothing is published, so the call needs a token like any other.
    pub async fn unless_in_house(self) -> Result<Call> {
        let Self(mut call) = self;
        if call.app.is_in_house() {
            call.authenticate().await?;
        }
        Ok(call)
    }
}

impl Deref for Call {
    type Target = Request;

    fn deref(&self) -> &Request {
        &self.0
    }
}

impl DerefMut for Call {
    fn deref_mut(&mut self) -> &mut Request {
        &mut self.0
    }
}

impl Call {
    /// The claim in the path, at the `?version=` that the caller last read.
    pub fn target(&self) -> Result<Target> {
        Ok(Target { number: self.id()?, version: self.query.optional("version")? })
    }

    pub fn page_size(&self) -> Result<u16> {
        let size = self.query.optional("limit")?.unwrap_or(USUAL_PAGE_SIZE);
        PAGE_SIZES.contains(&size).then_some(size).ok_or_else(|| Error::invalid("limit", "ask for 1 to 500 items"))
    }

    pub async fn json<I: DeserializeOwned>(&mut self) -> Result<I> {
        parse(&self.body(MOST_JSON_MB).await?)
    }

    /// For an action that does not go through [`Self::act_on`].
    pub async fn json_with_key<I: DeserializeOwned>(&mut self) -> Result<(I, Option<Key>)> {
        let body = self.body(MOST_JSON_MB).await?;
        Ok((parse(&body)?, self.key(&secret::digest(body))?))
    }

    /// Replies with what `work` reads.
    pub async fn show<T: Serialize>(self, work: impl FnOnce(&mut Tx) -> Result<T> + Send + 'static) -> Reply {
        self.show_json(as_json(work)).await
    }

    async fn show_json(self, work: JsonWork) -> Reply {
        json_reply(self.read(work).await?)
    }

    /// Carries out an action on the JSON body.
    pub async fn act_on<I, T>(mut self, work: impl FnOnce(&mut Tx, I) -> Result<T> + Send + 'static) -> Reply
    where
        I: DeserializeOwned + Send + 'static,
        T: Serialize,
    {
        let body = self.body(MOST_JSON_MB).await?;
        let input = parse(&body)?;
        self.act_once(&secret::digest(body), |tx| work(tx, input)).await
    }

    /// Carries out a correction and replies with `view`, or for `?dry_run=true` replies with what it would change.
    pub async fn correct<I, T>(
        mut self,
        reach: Reach,
        change: impl FnOnce(&mut Tx, &I) -> Result<Effect> + Send + 'static,
        view: impl FnOnce(&mut Tx, I) -> Result<T> + Send + 'static,
    ) -> Reply
    where
        I: DeserializeOwned + Send + 'static,
        T: Serialize,
    {
        if self.take_dry_run()? {
            return self.act_on(move |tx, input| what_if::preview(tx, &reach, |tx| change(tx, &input))).await;
        }
        self.act_on(|tx, input| change(tx, &input).and_then(|_| view(tx, input))).await
    }

    /// Whether a dry run is asked for. An action that does not ask this refuses one.
    pub fn take_dry_run(&mut self) -> Result<bool> {
        let dry_run = self.query.flag("dry_run")?;
        self.0.query.remove("dry_run");
        Ok(dry_run)
    }

    /// Carries out an action that has no body.
    pub async fn act<T: Serialize>(self, work: impl FnOnce(&mut Tx) -> Result<T> + Send + 'static) -> Reply {
        self.act_once("", work).await
    }

    /// Carries out an action on a body that has been read, and has the given `digest`.
    pub async fn act_once<T: Serialize>(
        self,
        digest: &str,
        work: impl FnOnce(&mut Tx) -> Result<T> + Send + 'static,
    ) -> Reply {
        self.act_json(digest, as_json(work)).await
    }

    async fn act_json(self, digest: &str, work: JsonWork) -> Reply {
        let key = self.key(digest)?;
        json_reply(self.write(|tx| once(tx, key, work)).await?)
    }

    /// Like [`Self::act_once`], for a multipart body.
    pub async fn act_with_files<T: Serialize>(
        mut self,
        digest: &str,
        work: impl FnOnce(&mut Tx) -> Result<T> + Clone + Send + 'static,
    ) -> Reply {
        let key = self.key(digest)?;
        json_reply(self.write_with_files(|tx| once(tx, key, as_json(work))).await?)
    }

    /// The idempotency key of an action that is about to be carried out for good.
    fn key(&self, digest: &str) -> Result<Option<Key>> {
        if self.query.flag("dry_run")? {
            return Err(Error::invalid("dry_run", "this action has no dry run, so nothing was done"));
        }
        let key = self.http.headers().get("Idempotency-Key").filter(|_| self.http.method() == Method::POST);
        Ok(key.map(|key| Key {
            key: String::from_utf8_lossy(key.as_bytes()).into_owned(),
            fingerprint: secret::digest(format!("{} {digest}", self.http.uri())),
        }))
    }
}

/// Boxed, so that what surrounds it is compiled once and not for each endpoint.
type JsonWork = Box<dyn FnOnce(&mut Tx) -> Result<String> + Send>;

fn as_json<T: Serialize>(work: impl FnOnce(&mut Tx) -> Result<T> + Send + 'static) -> JsonWork {
    Box::new(|tx| Ok(serde_json::to_string(&work(tx)?)?))
}

pub fn json_reply(json: String) -> Reply {
    Ok(HttpResponse::Ok().content_type("application/json").body(json))
}

fn parse<I: DeserializeOwned>(body: &[u8]) -> Result<I> {
    let body = body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(body);
    serde_json::from_slice::<IgnoredAny>(body)
        .map_err(|error| Error::Malformed(format!("The body is not JSON: {error}.")))?;
    serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_slice(body)).map_err(|error| {
        let (place, reason) = (error.path().to_string(), error.inner().to_string());
        let reason = reason.rsplit_once(" at line ").map_or(reason.as_str(), |(reason, _)| reason);
        Error::invalid(place.trim_start_matches('.'), reason)
    })
}
