//! A user's own password, tokens and sign-ins.

use askama::Template;

use super::{
    Context, Done, Html,
    frame::{Shown, Visit},
};
use crate::{
    access::User,
    app::Tx,
    error::Result,
    rules::Labelled,
    store::accounts::Credential,
    workflow::accounts::{credentials, sign_in},
};

#[derive(Template)]
#[template(path = "account/show.html")]
struct Account<'a> {
    cx: &'a Context,
    user: &'a User,
    credentials: Vec<Credential>,
    new_token: Option<String>,
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    show_with(tx, cx, None)
}

fn show_with(tx: &mut Tx, cx: &Context, new_token: Option<String>) -> Html {
    let user = cx.actor.user()?;
    cx.render(Account { cx, user, credentials: credentials::list(tx, user.id)?, new_token })
}

/// Answers with the page itself: a redirect would have to store the secret somewhere.
pub async fn create_token(mut visit: Visit) -> Shown {
    let token = async {
        visit.read_form().await?;
        let label = visit.cx.form.required("label")?;
        visit.write(move |tx| credentials::create_token(tx, tx.actor.user()?, &label)).await
    };
    match token.await {
        Ok(token) => visit.show(|tx, cx| show_with(tx, cx, Some(token))).await,
        Err(error) => visit.refuse(error, show).await,
    }
}

pub async fn change_password(mut visit: Visit) -> Shown {
    let secret = async {
        visit.read_form().await?;
        let Context { form, peer, .. } = visit.cx.clone();
        visit
            .block(move |app, actor| {
                sign_in::change_password(
                    app,
                    actor.user()?,
                    form.text("current_password"),
                    form.text("password"),
                    &peer,
                )
            })
            .await
    };
    let secret = secret.await;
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
