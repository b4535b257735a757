//! What a browser gets back: a page, a redirect, its form again, or the reason why not.

use actix_web::{
    HttpResponse, HttpResponseBuilder, ResponseError,
    cookie::{Cookie, SameSite},
    http::{Method, StatusCode, header},
};
use askama::Template;
use serde::{Deserialize, Serialize};

use super::{
    Context, PageFn, glossary,
    visit::{FLASH, SECOND_FACTOR, VISITOR, Visit},
};
use crate::{
    platform::{
        error::{Error, Fault, Result},
        fields::Fields,
    },
    serve::http::status_of,
    workflow::action::Tx,
};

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

    pub fn message(&self) -> &str {
        &self.message
    }

    pub fn destination(&self) -> &str {
        &self.to
    }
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

#[derive(Template)]
#[template(path = "error.html")]
struct ErrorPage<'a> {
    cx: &'a Context,
    title: &'static str,
    error: Error,
}

impl Visit {
    pub async fn show(&self, page: impl FnOnce(&mut Tx, &Context) -> super::Html + Send + 'static) -> Shown {
        self.reply(self.draw(StatusCode::OK, self.cx.clone(), page).await).await
    }

    /// Like [`Self::show`]. Where its filters cannot be read, the page comes without them, and with what was typed.
    pub async fn show_filtered(&self, page: PageFn) -> Shown {
        let (mut cx, mut status) = (self.cx.clone(), StatusCode::OK);
        loop {
            match self.draw(status, cx.clone(), page).await {
                Err(Error::Invalid(faults)) if cx.set_aside(&faults) => status = StatusCode::UNPROCESSABLE_ENTITY,
                Err(_) if !cx.faults.is_empty() => return self.reply(Err(Error::Invalid(cx.faults))).await,
                drawn => return self.reply(drawn).await,
            }
        }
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

    pub async fn draw(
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
        self.start(status, "").content_type("text/html; charset=utf-8").body(glossary::explain(body))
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
