//! The outbox and the audit trail.

use askama::Template;

use super::{Context, Done, Html};
use crate::{
    app::Tx,
    error::Result,
    rules::counted,
    store::{Page, events::Event, outbox::Mail},
    workflow::{history, mailroom},
};

#[derive(Template)]
#[template(path = "admin/outbox.html")]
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
#[template(path = "admin/events.html")]
struct Events<'a> {
    cx: &'a Context,
    events: Page<Event>,
}

pub fn events(tx: &mut Tx, cx: &Context) -> Html {
    cx.render(Events { cx, events: history::newest(tx, cx.query.optional("cursor")?, 100)? })
}
