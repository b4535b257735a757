//! One request from a browser.
//!
//! Every visitor holds a random cookie, which signing in replaces with a sign-in's secret. Forms
//! carry a digest of it, which another site cannot know.

use std::ops::Deref;

use actix_web::{FromRequest, HttpRequest, dev::Payload};
use futures_util::future::LocalBoxFuture;
use subtle::ConstantTimeEq;

use super::{Context, Done, reply::Unservable};
use crate::{
    platform::{
        error::{Error, Result},
        fields::Fields,
        secret,
    },
    rules::accounts::{Proof, access::Actor},
    serve::http::{Request, parts::Parts},
    workflow::{
        accounts::{second_factor, sign_in},
        action::{
            App, Tx,
            once::{Key, once},
        },
    },
};

pub(super) const VISITOR: &str = "fuelcase";
pub(super) const FLASH: &str = "fuelcase_flash";
pub const SECOND_FACTOR: &str = "/account/second-factor";
/// What a user needs, to set up the second factor that their role requires.
const OPEN_WHILE_OWED: [&str; 3] = [SECOND_FACTOR, "/sign-on/", "/sign-out"];
const MOST_FORM_MB: usize = 1;

pub struct Visit {
    request: Request,
    pub cx: Context,
    pub secret: String,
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
            let (mut proof, mut is_owed) = (Proof::Password, false);
            if let Some(secret) = held.clone() {
                (request.actor, proof, is_owed) = request.read(move |tx| identify(tx, &secret)).await?;
            }
            if is_owed && !OPEN_WHILE_OWED.iter().any(|path| request.http.path().starts_with(path)) {
                return Err(Unservable::SecondFactorOwed);
            }
            let secret = held.map_or_else(secret::random, Ok)?;
            let mut cx = Context::new(&request, secret::digest(format!("csrf {secret}")), flash)?;
            cx.proof = proof;
            Ok(Self { cx, request, secret })
        })
    }
}

/// Whoever holds the cookie, and whether they have yet to set up a second factor that their role requires.
fn identify(tx: &mut Tx, secret: &str) -> Result<(Actor, Proof, bool)> {
    let (actor, proof) = sign_in::identify(tx, secret)?;
    let is_owed = actor.user().is_ok() && second_factor::is_owed(&mut tx.acting_as(&actor))?;
    Ok((actor, proof, is_owed))
}

impl Deref for Visit {
    type Target = Request;

    fn deref(&self) -> &Request {
        &self.request
    }
}

impl Visit {
    pub async fn read_form(&mut self) -> Result<()> {
        self.cx.form = Fields::decode(&self.request.body(MOST_FORM_MB).await?);
        self.check_origin()
    }

    /// Reads the form, and hands it and the visitor's address to `work` that hashes a password outside any transaction.
    pub async fn block_on_form<T: Send + 'static>(
        &mut self,
        work: impl FnOnce(&App, &Actor, &Fields, &str) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.read_form().await?;
        let Context { form, peer, .. } = self.cx.clone();
        let turn = self.gates.passwords.enter().await?;
        self.block(move |app, actor| {
            let _turn = turn;
            work(app, actor, &form, &peer)
        })
        .await
    }

    /// Reads a form that asks for the password again.
    pub async fn read_confirmed_form(&mut self) -> Result<()> {
        let proof = self.cx.proof;
        self.block_on_form(move |app, actor, form, peer| {
            sign_in::confirm(app, actor.user()?, proof, form.text("password"), peer, |_| Ok(()))
        })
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

    pub async fn read_parts(&mut self) -> Result<Parts> {
        self.actor.user()?;
        let parts = Parts::receive(&mut self.request).await?;
        self.cx.form = parts.fields.clone();
        self.check_origin().map(|()| parts)
    }

    /// Like [`Self::once`], for a form with files, which it reads first.
    pub async fn once_with_files(&mut self, act: fn(&mut Tx, &Context, Parts) -> Result<Done>) -> Result<Done> {
        let parts = self.read_parts().await?;
        let (cx, key) = (self.cx.clone(), self.key(&parts.fingerprint()));
        self.request.write_with_files(move |tx| once(tx, key, |tx| act(tx, &cx.at(tx), parts))).await
    }

    fn key(&self, content: &str) -> Option<Key> {
        let keyed = self.actor.user().is_ok() && !self.cx.form.text("once").is_empty();
        keyed.then(|| Key { key: secret::digest(format!("{} {content}", self.cx.path)), fingerprint: String::new() })
    }
}
