//! The mailing list: the administrator's page, and anyone's way in and out.

use askama::Template;

use crate::{
    platform::error::Result,
    serve::web::frame::{Context, Done, Html, Shown, Visit},
    values::Email,
    workflow::{action::Tx, notices::mailing_list},
};

#[derive(Template)]
#[template(path = "notices/subscribers.html")]
struct Subscribers<'a> {
    cx: &'a Context,
    subscribers: Vec<Email>,
}

pub fn subscribers(tx: &mut Tx, cx: &Context) -> Html {
    cx.render(Subscribers { cx, subscribers: mailing_list::subscribers(tx)? })
}

pub fn subscribe(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let email = cx.form.required("email")?;
    mailing_list::subscribe(tx, &email).map(|()| Done::new("/subscribers", format!("{email} is on the list.")))
}

pub fn unsubscribe(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let email = cx.form.required("subscriber")?;
    mailing_list::unsubscribe(tx, &email).map(|()| Done::new("/subscribers", format!("{email} is off the list.")))
}

pub fn ask_to_join(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let email = cx.form.required("email")?;
    mailing_list::ask_to_join(tx, &email, &cx.peer)?;
    let message = match tx.app.settings.sends_mail() {
        true => format!("Unless {email} is on the list already, a link to confirm is on its way."),
        false => "This installation sends no mail yet. Read the notices here.".to_owned(),
    };
    Ok(Done::new("/notices", message))
}

#[derive(Template)]
#[template(path = "notices/join.html")]
struct Join<'a> {
    cx: &'a Context,
    email: Email,
}

/// Mail filters open every link, so opening one changes nothing.
pub fn join_form(tx: &mut Tx, cx: &Context) -> Html {
    cx.render(Join { cx, email: mailing_list::asker(tx, cx.params.text("link"))? })
}

pub fn join(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let email = mailing_list::join(tx, cx.params.text("link"))?;
    Ok(Done::new("/notices", format!("{email} will get each Market Notice.")))
}

#[derive(Template)]
#[template(path = "notices/leave.html")]
struct Leave<'a> {
    cx: &'a Context,
    email: Email,
    is_on_list: bool,
}

pub fn leave_form(tx: &mut Tx, cx: &Context) -> Html {
    let (email, is_on_list) = mailing_list::leaver(tx, cx.params.text("link"))?;
    cx.render(Leave { cx, email, is_on_list })
}

/// RFC 8058: a mail program posts here with no cookie or token, and must not be redirected.
pub async fn leave(visit: Visit) -> Shown {
    let link = visit.cx.params.text("link").to_owned();
    match visit.write(move |tx| mailing_list::leave(tx, &link)).await {
        Ok(()) => visit.show(leave_form).await,
        Err(error) => visit.reply(Err(error)).await,
    }
}
