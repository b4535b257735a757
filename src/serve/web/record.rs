//! The outbox and the audit trail.

use askama::Template;

use super::frame::{Context, Done, Html};
use crate::{
    platform::error::Result,
    storage::{
        db::Page,
        mail::{outbox::Mail, pause::Pause},
        record::events::Event,
    },
    values::counted,
    workflow::{action::Tx, mail::failures, record},
};

#[derive(Template)]
#[template(path = "record/outbox.html")]
struct Outbox<'a> {
    cx: &'a Context,
    mail: Page<Mail>,
    trouble: Option<Pause>,
    has_smtp: bool,
}

impl Outbox<'_> {
    fn has_given_up(&self) -> bool {
        self.mail.items.iter().any(|mail| mail.next_attempt_at.is_none())
    }
}

pub fn outbox(tx: &mut Tx, cx: &Context) -> Html {
    cx.render(Outbox {
        cx,
        mail: failures::unsent(tx, cx.query.optional("cursor")?, 50)?,
        trouble: failures::trouble(tx)?,
        has_smtp: tx.app.settings.smtp_url.is_some(),
    })
}

pub fn retry_mail(tx: &mut Tx, _: &Context) -> Result<Done> {
    Ok(Done::new("/mail", format!("{} queued again.", counted(failures::retry_failed(tx)?, "mail"))))
}

pub fn discard_mail(tx: &mut Tx, _: &Context) -> Result<Done> {
    Ok(Done::new("/mail", format!("{} discarded.", counted(failures::discard_given_up(tx)?, "mail"))))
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
