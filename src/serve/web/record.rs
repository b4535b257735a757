//! The outbox and the audit trail.

use std::collections::HashMap;

use askama::Template;

use super::frame::{Context, Done, Html};
use crate::{
    platform::error::Result,
    rules::claims::ClaimKind,
    storage::{
        db::Page,
        mail::{outbox::Mail, pause::Pause},
        record::events::Event,
    },
    values::{Labelled, counted},
    workflow::{action::Tx, mail::failures, record::trail},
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
    claims: HashMap<i64, (ClaimKind, i64)>,
    actions: Vec<String>,
}

impl Events<'_> {
    /// Its name and its path.
    fn claim_of(&self, event: &Event) -> Option<(String, String)> {
        self.claims.get(&event.id).map(|&(kind, number)| (format!("{} {number}", kind.label()), kind.path_of(number)))
    }
}

pub fn events(tx: &mut Tx, cx: &Context) -> Html {
    let events = trail::newest(tx, &cx.query, cx.query.optional("cursor")?, 100)?;
    let claims = trail::claims_of(tx, &events.items)?;
    cx.render(Events { cx, events, claims, actions: trail::recent_actions(tx)? })
}
