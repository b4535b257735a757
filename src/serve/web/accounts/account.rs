//! A user's own password, tokens and sign-ins.

use askama::Template;

use crate::{
    platform::{error::Result, gather::gather},
    rules::accounts::access::User,
    serve::web::frame::{Context, Done, Html, Shown, Visit},
    storage::accounts::secrets::Credential,
    values::Labelled,
    workflow::{
        accounts::{
            credentials::{self, TokenTerms},
            sign_in,
        },
        action::Tx,
    },
};

#[derive(Template)]
#[template(path = "accounts/show.html")]
struct Account<'a> {
    cx: &'a Context,
    user: &'a User,
    credentials: Vec<Credential>,
    new_secret: Option<String>,
    has_password: bool,
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    show_with(tx, cx, None)
}

fn show_with(tx: &mut Tx, cx: &Context, new_secret: Option<String>) -> Html {
    let user = cx.actor.user()?;
    let has_password = !tx.app.settings.oidc_required && (user.has_password || cx.demo);
    cx.render(Account { cx, user, has_password, credentials: credentials::list(tx, user.id)?, new_secret })
}

/// Answers with the page itself: a redirect would have to store the secret somewhere.
async fn reveal(mut visit: Visit, make: fn(&mut Tx, &Context) -> Result<String>) -> Shown {
    let secret = async {
        visit.read_form().await?;
        let cx = visit.cx.clone();
        visit.write(move |tx| make(tx, &cx)).await
    };
    match secret.await {
        Ok(secret) => visit.show(|tx, cx| show_with(tx, cx, Some(secret))).await,
        Err(error) => visit.refuse(error, show).await,
    }
}

pub async fn create_token(visit: Visit) -> Shown {
    reveal(visit, |tx, cx| {
        let (user, form) = (cx.actor.user()?, &cx.form);
        let terms = gather!(TokenTerms {
            label: form.required("label"),
            lifetime: form.optional("expires_in"),
            read_only: form.flag("read_only"),
        })?;
        credentials::create_token(tx, user, terms)
    })
    .await
}

pub async fn create_feed(visit: Visit) -> Shown {
    reveal(visit, |tx, _| credentials::create_feed(tx)).await
}

pub async fn change_password(mut visit: Visit) -> Shown {
    let secret = visit
        .block_on_form(move |app, actor, form, peer| {
            sign_in::change_password(app, actor.user()?, form.text("current_password"), form.text("password"), peer)
        })
        .await;
    visit
        .conclude_as(
            secret,
            Done::new("/account", "Your password is changed, and your other sign-ins have ended."),
            show,
        )
        .await
}

pub fn revoke(tx: &mut Tx, cx: &Context) -> Result<Done> {
    credentials::revoke(tx, cx.actor.user()?.id, cx.form.text("credential"))?;
    Ok(Done::new("/account", "Revoked."))
}
