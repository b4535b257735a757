//! One request from a browser.
//!
//! Every visitor holds a random cookie, which signing in replaces with a sign-in's secret. Forms
//! carry a digest of it, which another site cannot know.

use std::ops::Deref;

use actix_web::{
    FromRequest, HttpRequest, HttpResponse, HttpResponseBuilder, ResponseError,
    cookie::{Cookie, SameSite},
    dev::Payload,
    http::{Method, StatusCode, header},
};
use askama::Template;
use futures_util::future::LocalBoxFuture;
use serde::{Deserialize, Serialize};
use subtle::ConstantTimeEq;

use super::{Context, PageFn};
use crate::{
    access::Actor,
    app::Tx,
    error::{Error, Fault, Result},
    http::{Fields, Request, parts::Parts, status_of},
    secret,
    store::accounts::CredentialKind,
    workflow::{
        accounts::{credentials, second_factor, sign_in},
        once::{Key, once},
    },
};

const VISITOR: &str = "fuelcase";
const FLASH: &str = "fuelcase_flash";
pub const SECOND_FACTOR: &str = "/account/second-factor";
const MOST_FORM_MB: usize = 1;

pub type Shown = HttpResponse;

/// Where to go after an action, and what to say there.
#[derive(Serialize, Deserialize)]
pub struct Done {
    to: String,
    message: String,
}

impl Done {
    pub fn new(to: impl Into<String>, message: impl Into<String>) -> Self {
        Self { to: to.into(), message: message.into() }
    }
}

pub struct Visit {
    request: Request,
    pub cx: Context,
    pub secret: String,
}

/// What stops a request before it reaches any page.
#[derive(Debug, thiserror::Error)]
pub enum Unservable {
    #[error("Set up a second factor first.")]
    SecondFactorOwed,
    #[error(transparent)]
    Failed(#[from] Error),
}

/// Needs nothing from the database, not even who is asking.
#[derive(Template)]
#[template(path = "outage.html")]
struct OutagePage<'a> {
    error: &'a Error,
}

impl ResponseError for Unservable {
    fn error_response(&self) -> HttpResponse {
        match self {
            Self::SecondFactorOwed => {
                HttpResponse::SeeOther().insert_header((header::LOCATION, SECOND_FACTOR)).finish()
            }
            Self::Failed(error) => {
                error.log();
                let page = OutagePage { error }.render().unwrap_or_else(|_| error.to_string());
                HttpResponse::build(status_of(error)).content_type("text/html; charset=utf-8").body(page)
            }
        }
    }
}

impl FromRequest for Visit {
    type Error = Unservable;
    type Future = LocalBoxFuture<'static, Result<Self, Unservable>>;

    fn from_request(http: &HttpRequest, payload: &mut Payload) -> Self::Future {
        let request = Request::new(http, payload);
        Box::pin(async move {
            let mut request = request?;
            let cookie = |name| request.http.cookie(name).map(|it| it.value().to_owned()).filter(|it| !it.is_empty());
            let (held, flash) = (cookie(VISITOR), cookie(FLASH));
            let mut is_owed = false;
            if let Some(secret) = held.clone() {
                (request.actor, is_owed) = request.read(|tx| identify(tx, secret)).await?;
            }
            if is_owed && !request.http.path().starts_with(SECOND_FACTOR) && request.http.path() != "/sign-out" {
                return Err(Unservable::SecondFactorOwed);
            }
            let secret = held.map_or_else(secret::random, Ok)?;
            Ok(Self { cx: Context::new(&request, secret::digest(format!("csrf {secret}")), flash)?, request, secret })
        })
    }
}

/// Whoever holds the cookie, and whether they have yet to set up a second factor that their role requires.
fn identify(tx: &mut Tx, secret: String) -> Result<(Actor, bool)> {
    let actor = credentials::identify(tx, CredentialKind::SignIn, secret)?;
    let is_owed = actor.user().is_ok() && second_factor::is_owed(&mut tx.acting_as(&actor))?;
    Ok((actor, is_owed))
}

impl Deref for Visit {
    type Target = Request;

    fn deref(&self) -> &Request {
        &self.request
    }
}

#[derive(Template)]
#[template(path = "error.html")]
struct ErrorPage<'a> {
    cx: &'a Context,
    title: &'static str,
    error: Error,
}

impl Visit {
    pub async fn read_form(&mut self) -> Result<()> {
        self.cx.form = Fields::decode(&self.request.body(MOST_FORM_MB).await?);
        self.check_origin()
    }

    pub async fn confirm_password(&self) -> Result<()> {
        let Context { form, peer, .. } = self.cx.clone();
        self.block(move |app, actor| sign_in::confirm(app, actor.user()?, form.text("password"), &peer, |_| Ok(())))
            .await
    }

    fn check_origin(&self) -> Result<()> {
        let ours = self.cx.form.text("csrf").as_bytes().ct_eq(self.cx.csrf.as_bytes());
        if ours.into() && self.header("Sec-Fetch-Site") != Some("cross-site") {
            return Ok(());
        }
        Err(Error::Forbidden(
            "This form is out of date, or came from another site. Go back, reload the page and try again.".into(),
        ))
    }

    /// Acts once for each showing of a form, so that a double click does nothing twice.
    pub async fn once(
        &self,
        content: String,
        act: impl FnOnce(&mut Tx, &Context) -> Result<Done> + Send + 'static,
    ) -> Result<Done> {
        let (cx, key) = (self.cx.clone(), self.key(&content));
        self.write(move |tx| once(tx, key, |tx| act(tx, &cx.at(tx)))).await
    }

    /// Like [`Self::once`], for a form with files, which it reads first.
    pub async fn once_with_files(&mut self, act: fn(&mut Tx, &Context, Parts) -> Result<Done>) -> Result<Done> {
        self.actor.user()?;
        let parts = Parts::receive(&mut self.request).await?;
        self.cx.form = parts.fields.clone();
        self.check_origin()?;
        let (cx, key) = (self.cx.clone(), self.key(&parts.fingerprint()));
        self.request.write_with_files(move |tx| once(tx, key, |tx| act(tx, &cx.at(tx), parts))).await
    }

    fn key(&self, content: &str) -> Option<Key> {
        let keyed = matches!(self.actor, Actor::User(_)) && !self.cx.form.text("once").is_empty();
        keyed.then(|| Key { key: secret::digest(format!("{} {content}", self.cx.path)), fingerprint: String::new() })
    }

    pub async fn show(&self, page: impl FnOnce(&mut Tx, &Context) -> super::Html + Send + 'static) -> Shown {
        self.reply(self.draw(StatusCode::OK, self.cx.clone(), page).await).await
    }

    pub async fn conclude(&self, done: Result<Done>, again: PageFn) -> Shown {
        match done {
            Ok(done) => self.redirect(&done),
            Err(error) => self.refuse(error, again).await,
        }
    }

    /// Like [`Self::conclude`], for an action that gives the visitor a new cookie.
    pub async fn conclude_as(mut self, secret: Result<String>, done: Done, again: PageFn) -> Shown {
        let done = secret.map(|secret| self.secret = secret).map(|()| done);
        self.conclude(done, again).await
    }

    /// Shows the form again, with what was wrong.
    pub async fn refuse(&self, error: Error, again: PageFn) -> Shown {
        let faults = match &error {
            Error::Invalid(faults) => faults.clone(),
            Error::Unauthenticated | Error::Forbidden(_) | Error::NotFound(_) => return self.reply(Err(error)).await,
            _ => vec![Fault::new("", &error)],
        };
        match self.draw(status_of(&error), Context { faults, ..self.cx.clone() }, again).await {
            Ok(shown) => {
                error.log();
                shown
            }
            Err(_) => self.reply(Err(error)).await,
        }
    }

    /// Passes a reply on, or turns its error into a page.
    pub async fn reply(&self, reply: Result<HttpResponse>) -> Shown {
        let error = match reply {
            Ok(reply) => return reply,
            Err(Error::Unauthenticated) => return self.ask_to_sign_in(),
            Err(error) => error,
        };
        error.log();
        let (status, cx) = (status_of(&error), self.cx.clone());
        let title = match error {
            Error::NotFound(_) => "Not found",
            Error::Forbidden(_) => "Not allowed",
            Error::Unavailable(_) | Error::Internal(_) => "Fuelcase has a problem",
            _ => "That cannot be done",
        };
        let cx = self.read(move |tx| Ok(cx.at(tx))).await.unwrap_or_else(|_| self.cx.clone());
        self.html(status, ErrorPage { cx: &cx, title, error }.render().unwrap_or_else(|_| title.to_owned()))
    }

    async fn draw(
        &self,
        status: StatusCode,
        cx: Context,
        page: impl FnOnce(&mut Tx, &Context) -> super::Html + Send + 'static,
    ) -> Result<Shown> {
        Ok(self.html(status, self.read(move |tx| page(tx, &cx.at(tx))).await?))
    }

    fn ask_to_sign_in(&self) -> Shown {
        if self.http.method() != Method::GET {
            return self.redirect(&Done::new(
                "/sign-in",
                "Your sign-in had ended, so that was not carried out. Sign in and try again.",
            ));
        }
        let mut query = Fields::default();
        query.set("next", self.http.uri());
        self.redirect(&Done::new(format!("/sign-in?{}", query.encode()), ""))
    }

    fn html(&self, status: StatusCode, body: String) -> Shown {
        self.start(status, "").content_type("text/html; charset=utf-8").body(body)
    }

    fn redirect(&self, done: &Done) -> Shown {
        self.start(StatusCode::SEE_OTHER, &done.message).insert_header((header::LOCATION, done.to.as_str())).finish()
    }

    fn start(&self, status: StatusCode, flash: &str) -> HttpResponseBuilder {
        let mut reply = HttpResponse::build(status);
        let mut set = |name, value: &str| {
            if self.http.cookie(name).as_ref().map_or("", Cookie::value) != value {
                let cookie = Cookie::build(name, value).path("/").http_only(true).same_site(SameSite::Lax);
                reply.append_header((
                    header::SET_COOKIE,
                    cookie.secure(self.app.settings.is_https()).finish().encoded().to_string(),
                ));
            }
        };
        // A post from another site comes without our cookie, and must not sign the visitor out.
        if self.http.method() == Method::GET || self.http.cookie(VISITOR).is_some() {
            set(VISITOR, &self.secret);
        }
        set(FLASH, &flash.chars().take(600).collect::<String>());
        reply
    }
}
