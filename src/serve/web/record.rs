//! The outbox and the audit trail.

use askama::Template;

use super::frame::{Context, Done, Html};
use crate::{
    platform::error::Result,
    storage::{db::Page, mail::outbox::Mail, record::events::Event},
    values::counted,
    workflow::{action::Tx, mail::mailroom, record},
};

#[derive(Template)]
#[template(path = "record/outbox.html")]
struct Outbox<'a> {
    cx: &'a Context,
    mail: Page<Mail>,
    has_smtp: bool,
}

pub fn outbox(tx: &mut Tx, cx: &Context) -> Html {
    cx.render(Outbox {
        cx,
        mail: mailroom::unsent(tx, cx.query.optional("cursor")?, 50)?,
        has_smtp: tx.app.settings.smtp_url.is_some(),
    })
}

pub fn retry_mail(tx: &mut Tx, _: &Context) -> Result<Done> {
    Ok(Done::new("/mail", format!("{} queued again.", counted(mailroom::retry_failed(tx)?, "mail"))))
}

#[derive(Template)]
#[template(path = "record/events.html")]
struct Events<'a> {
    cx: &'a Context,
    events: Page<Event>,
}

pub fn events(tx: &mut Tx, cx: &Context) -> Html {
    cx.render(Events { cx, events: record::newest(tx, cx.query.optional("cursor")?, 100)? })
}
