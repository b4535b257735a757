//! Single sign-on: to the provider, and back.
//!
//! A link starts it, not a form: the content policy's `form-action` would stop a form's redirect to another site.

use actix_web::{
    cookie::{Cookie, SameSite, time::Duration},
    http::header::{HeaderValue, SET_COOKIE},
    web::{Data, ServiceConfig, get, post},
};
use askama::Template;
use subtle::ConstantTimeEq;

use super::{sign_in, users};
use crate::{
    platform::{
        error::{Error, Result},
        fields::Fields,
        secret,
    },
    serve::web::frame::{Context, Done, Html, PageFn, Shown, Visit, action, page},
    storage::accounts::provider::{Identity, Provider, Trip},
    workflow::{
        accounts::sign_on::{self, Admission},
        action::Tx,
    },
};

/// Holds what a trip is for, and its share of the trip's secrets.
const TRIP: &str = "fuelcase_sign_on";
const TRIP_LASTS: Duration = Duration::minutes(15);
/// A longer address might not fit in the cookie.
const LONGEST_NEXT: usize = 750;
const NO_PAGE: Error = Error::NotFound("page");

type Configured = Data<Option<Provider>>;

pub fn routes(config: &mut ServiceConfig) {
    config
        .route("/sign-on", get().to(|visit, provider| depart(visit, provider, Purpose::SignIn)))
        .route("/sign-on/confirm", get().to(|visit, provider| depart(visit, provider, Purpose::Confirm)))
        .route("/sign-on/return", get().to(come_back))
        .route("/sign-on/confirmed", page(confirmation))
        .route("/sign-on/code", get().to(ask_for_code))
        .route("/sign-on/code", post().to(pass_code))
        .route("/users/{id}/unlink", action(users::unlink, users::show));
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    SignIn,
    /// A signed-in user proves themselves again, where others would give their password.
    Confirm,
}

impl Purpose {
    fn page(self) -> PageFn {
        match self {
            Self::SignIn => sign_in::form,
            Self::Confirm => confirmation,
        }
    }
}

/// It rests on the visitor's cookie too, which signing in replaces. So a trip admits one browser, once.
fn trip(visit: &Visit, held: &Fields) -> Trip {
    Trip(format!("{} {}", visit.secret, held.encode()))
}

async fn depart(visit: Visit, provider: Configured, purpose: Purpose) -> Shown {
    let mut held = Fields::default();
    let departure = async {
        let provider = provider.get_ref().as_ref().ok_or(NO_PAGE)?;
        held.set("seed", secret::random()?);
        match purpose {
            Purpose::Confirm => held.set("confirm", visit.actor.user()?.id),
            Purpose::SignIn if visit.query.text("next").len() > LONGEST_NEXT => {}
            Purpose::SignIn => held.set("next", visit.query.text("next")),
        }
        provider.departure(&trip(&visit, &held), purpose == Purpose::Confirm).await
    };
    let url = match departure.await {
        Ok(url) => url,
        Err(error) => return visit.refuse(error, purpose.page()).await,
    };
    let cookie = Cookie::build(TRIP, held.encode()).path("/sign-on").max_age(TRIP_LASTS);
    let cookie = cookie.http_only(true).same_site(SameSite::Lax).secure(visit.app.settings.is_https()).finish();
    let mut reply = visit.conclude(Ok(Done::new(url, "")), purpose.page()).await;
    let header = HeaderValue::try_from(cookie.encoded().to_string()).map_err(|error| Error::Internal(error.into()));
    let added = header.map(|header| reply.headers_mut().append(SET_COOKIE, header));
    visit.reply(added.map(|()| reply)).await
}

async fn come_back(mut visit: Visit, provider: Configured) -> Shown {
    let held = visit.http.cookie(TRIP).map(|cookie| Fields::decode(cookie.value().as_bytes())).unwrap_or_default();
    let purpose = if held.text("confirm").is_empty() { Purpose::SignIn } else { Purpose::Confirm };
    let done = async {
        let identity = redeem(&visit, provider.get_ref().as_ref().ok_or(NO_PAGE)?, &held).await?;
        match purpose {
            Purpose::SignIn => admit(&mut visit, identity, held.text("next")).await,
            Purpose::Confirm => {
                let secret = visit.secret.clone();
                visit.write_at_once(move |tx| sign_on::confirm(tx, &identity, &secret)).await?;
                Ok(Done::new("/sign-on/confirmed", ""))
            }
        }
    };
    let done = done.await;
    visit.conclude(done, purpose.page()).await
}

async fn redeem(visit: &Visit, provider: &Provider, held: &Fields) -> Result<Identity> {
    let (trip, answer) = (trip(visit, held), &visit.query);
    if held.text("seed").is_empty() || !bool::from(trip.state().as_bytes().ct_eq(answer.text("state").as_bytes())) {
        return Err(sign_on::lapsed());
    }
    if answer.text("code").is_empty() {
        let (error, description) = (answer.text("error"), answer.text("error_description"));
        tracing::warn!("the sign-on provider declined: {error:.100?} {description:.500?}");
        return Err(Error::conflict("sign_on_declined", "The sign-on provider did not sign you in."));
    }
    provider.redeem(&trip, answer.text("code"), visit.app.clock.now()?).await
}

async fn admit(visit: &mut Visit, identity: Identity, next: &str) -> Result<Done> {
    let peer = visit.peer();
    let (secret, done) = match visit.write_at_once(move |tx| sign_on::admit(tx, &identity, &peer)).await? {
        Admission::SignedIn(secret) => (secret, sign_in::onward(next)),
        Admission::CodeOwed(secret) => {
            let mut query = Fields::default();
            query.set("next", next);
            (secret, Done::new(format!("/sign-on/code?{}", query.encode()), ""))
        }
    };
    visit.secret = secret;
    Ok(done)
}

fn require_provider(tx: &Tx) -> Result<()> {
    tx.app.settings.oidc_issuer.as_ref().map(drop).ok_or(NO_PAGE)
}

#[derive(Template)]
#[template(path = "accounts/code.html")]
struct Code<'a> {
    cx: &'a Context,
}

fn code_form(_: &mut Tx, cx: &Context) -> Html {
    cx.render(Code { cx })
}

async fn ask_for_code(visit: Visit) -> Shown {
    let secret = visit.secret.clone();
    match visit.read(move |tx| require_provider(tx).and_then(|()| sign_on::pending(tx, &secret))).await {
        Ok(_) => visit.show(code_form).await,
        Err(error) => visit.refuse(error, sign_in::form).await,
    }
}

async fn pass_code(mut visit: Visit, provider: Configured) -> Shown {
    let pending = visit.secret.clone();
    let secret = async {
        provider.get_ref().as_ref().ok_or(NO_PAGE)?;
        visit.block_on_form(move |app, _, form, peer| sign_on::pass_code(app, &pending, form.text("code"), peer)).await
    };
    let (secret, done) = (secret.await, sign_in::onward(visit.cx.form.text("next")));
    let again: PageFn = if matches!(secret, Err(Error::Conflict { .. })) { sign_in::form } else { code_form };
    visit.conclude_as(secret, done, again).await
}

#[derive(Template)]
#[template(path = "accounts/confirmed.html")]
struct Confirmation<'a> {
    cx: &'a Context,
}

fn confirmation(tx: &mut Tx, cx: &Context) -> Html {
    require_provider(tx)?;
    cx.actor.user()?;
    cx.render(Confirmation { cx })
}
