//! Signing in and out, and setting a password through a link.

use askama::Template;

use super::first_task::Task;
use crate::{
    platform::{
        error::{Error, Result},
        secret,
    },
    rules::accounts::access::User,
    serve::web::frame::{Context, Done, Html, Shown, Visit},
    values::{Email, Labelled},
    workflow::{
        accounts::{credentials, second_factor, sign_in},
        action::Tx,
    },
};

#[derive(Template)]
#[template(path = "accounts/sign_in.html")]
struct SignIn<'a> {
    cx: &'a Context,
    cast: Vec<(Task, User)>,
    has_sign_on: bool,
    has_passwords: bool,
}

pub fn form(tx: &mut Tx, cx: &Context) -> Html {
    let cast = sign_in::demo_cast(tx)?.into_iter().map(|user| (Task::of(user.role, cx.in_house), user)).collect();
    let settings = &tx.app.settings;
    cx.render(SignIn { cx, cast, has_sign_on: settings.oidc_issuer.is_some(), has_passwords: !settings.oidc_required })
}

/// Where the visitor was going, if that is on this site.
pub(super) fn onward(next: &str) -> Done {
    let ours =
        next.starts_with('/') && !next.starts_with("//") && next.chars().all(|c| c.is_ascii_graphic() && c != '\\');
    Done::new(if ours { next } else { "/" }, "")
}

pub async fn sign_in(mut visit: Visit) -> Shown {
    let secret = visit
        .block_on_form(move |app, _, form, peer| {
            sign_in::sign_in(app, &form.required("email")?, form.text("password"), form.text("code"), peer)
        })
        .await;
    let done = onward(visit.cx.form.text("next"));
    visit.conclude_as(secret, done, form).await
}

pub async fn enter_demo(mut visit: Visit) -> Shown {
    let secret = async {
        visit.cx.demo.then_some(()).ok_or(Error::NotFound("page"))?;
        visit.read_form().await?;
        let Context { form, peer, .. } = visit.cx.clone();
        visit.write(move |tx| sign_in::enter_without_password(tx, &form.required("email")?, &peer)).await
    };
    let (secret, done) = (secret.await, onward(visit.cx.form.text("next")));
    visit.conclude_as(secret, done, form).await
}

pub async fn sign_out(mut visit: Visit) -> Shown {
    let secret = async {
        visit.read_form().await?;
        let digest = secret::digest(&visit.secret);
        visit.write(move |tx| credentials::revoke(tx, tx.actor.user()?.id, &digest)).await?;
        secret::random()
    };
    let secret = secret.await;
    visit.conclude_as(secret, Done::new("/sign-in", "You are signed out."), form).await
}

#[derive(Template)]
#[template(path = "accounts/reset.html")]
struct Reset<'a> {
    cx: &'a Context,
    sends_mail: bool,
}

pub fn reset_form(tx: &mut Tx, cx: &Context) -> Html {
    sign_in::require_passwords(tx.app)?;
    cx.render(Reset { cx, sends_mail: tx.app.settings.sends_mail() })
}

pub fn request_reset(tx: &mut Tx, cx: &Context) -> Result<Done> {
    sign_in::request_reset(tx, &cx.form.required("email")?, &cx.peer)?;
    let message = if tx.app.settings.sends_mail() {
        "If that address has an account, a link is on its way. It works for an hour."
    } else {
        "No mail is sent. If that address has an account, whoever runs the server has its link for an hour."
    };
    Ok(Done::new("/sign-in", message))
}

#[derive(Template)]
#[template(path = "accounts/password.html")]
struct Password<'a> {
    cx: &'a Context,
    email: Email,
    needs_code: bool,
}

pub fn password_form(tx: &mut Tx, cx: &Context) -> Html {
    let user = sign_in::link_holder(tx, cx.params.text("link"))?;
    cx.render(Password { cx, needs_code: second_factor::is_on(tx, &user)?, email: user.email })
}

pub async fn set_password(mut visit: Visit) -> Shown {
    let link = visit.cx.params.text("link").to_owned();
    let secret = visit
        .block_on_form(move |app, _, form, peer| {
            sign_in::set_password(app, &link, form.text("password"), form.text("code"), peer)
        })
        .await;
    visit.conclude_as(secret, Done::new("/", "Your password is set, and you are signed in."), password_form).await
}
