//! Queues mail. Nothing here touches the network, so mail trouble cannot hold up an action.
//!
//! Mail is easily forwarded, so it carries no price: it links to the page that does.

use std::time::Duration;

use itertools::Itertools;

use crate::{
    platform::{error::Result, secret},
    rules::{
        accounts::access::Role,
        claims::Claim,
        mail::{
            Class, Topic,
            digest::{About, Digest, Mention, News},
        },
    },
    storage::{
        accounts::users,
        mail::outbox::{self, Mail},
    },
    values::{Email, QseCode},
    workflow::action::Tx,
};

const FOOTER: &str = "Sent by Fuelcase, which is independent software and not ERCOT's own.";
const FOOTER_IN_HOUSE: &str = "Sent by your QSE's own Fuelcase, from what its staff record. Nothing goes to ERCOT or comes from ERCOT through it.";

#[derive(Clone, Copy)]
pub struct Letter<'a> {
    class: Class,
    subject: &'a str,
    body: &'a str,
    holds_secret: bool,
    unsubscribe_url: Option<&'a str>,
}

impl<'a> Letter<'a> {
    pub fn new(class: Class, subject: &'a str, body: &'a str) -> Self {
        Self { class, subject, body, holds_secret: false, unsubscribe_url: None }
    }

    /// Its body is erased once it is sent.
    pub fn with_secret(self) -> Self {
        Self { holds_secret: true, ..self }
    }

    pub fn with_way_out(self, unsubscribe_url: &'a str) -> Self {
        Self { unsubscribe_url: Some(unsubscribe_url), ..self }
    }
}

pub fn post(tx: &mut Tx, recipient: &Email, letter: Letter) -> Result<()> {
    post_all(tx, [(recipient, letter)])
}

pub fn post_all<'a>(tx: &mut Tx, letters: impl IntoIterator<Item = (&'a Email, Letter<'a>)>) -> Result<()> {
    let domain = tx.app.settings.mail_from.as_deref().and_then(|from| from.rsplit('@').next());
    let footer = tx.app.words(FOOTER, FOOTER_IN_HOUSE);
    let mail = (outbox::free_id(tx.db)?..).zip(letters).map(|(id, (recipient, letter))| {
        let way_out = letter.unsubscribe_url.map(|url| format!("To leave this list: {url}\n")).unwrap_or_default();
        Ok(Mail {
            id,
            message_id: format!("{}@{}", secret::random()?, domain.unwrap_or("fuelcase.invalid")),
            recipient: recipient.clone(),
            subject: format!("{}{}", if tx.app.settings.sandbox { "[Sandbox] " } else { "" }, letter.subject),
            body: format!("{}\n\n-- \n{footer}\n{way_out}", letter.body.trim_end()),
            holds_secret: letter.holds_secret,
            queued_at: tx.now,
            attempts: 0,
            next_attempt_at: Some(tx.real_now),
            last_error: None,
            sent_at: None,
            class: letter.class,
            unsubscribe_url: letter.unsubscribe_url.map(str::to_owned),
            tried_at: None,
        })
    });
    let mail = mail.collect::<Result<Vec<_>>>()?;
    outbox::add(tx.db, &mail)
}

/// Who has entered something of ERCOT's. In house that is never ERCOT itself.
pub fn ercot<'a>(tx: &Tx<'a>) -> &'a str {
    tx.app.words("ERCOT", tx.actor.name())
}

/// With a link to the page at `path`.
pub(super) fn linked(tx: &Tx, topic: Topic, news: &str, path: &str) -> News {
    News { topic, text: format!("{news}\n{}", tx.app.settings.link(path)), about: None }
}

fn queue(tx: &mut Tx, recipients: &[Email], news: &News) -> Result<()> {
    outbox::add_news(tx.db, &recipients.iter().map(|to| (to, news)).collect_vec())
}

/// Adds `news`, with a link to the page at `path`, to each recipient's next digest.
pub fn tell(tx: &mut Tx, recipients: &[Email], topic: Topic, news: &str, path: &str) -> Result<()> {
    queue(tx, recipients, &linked(tx, topic, news, path))
}

pub fn tell_role(tx: &mut Tx, role: Role, topic: Topic, news: &str, path: &str) -> Result<()> {
    let recipients = users::addresses_in_role(tx.db, role)?;
    tell(tx, &recipients, topic, news, path)
}

/// In house, the administrator is one of the staff.
fn staff_of(tx: &mut Tx, qse: &QseCode) -> Result<Vec<Email>> {
    let mut staff = users::addresses_of_qse(tx.db, qse)?;
    if tx.app.settings.in_house.as_ref() == Some(qse) {
        staff.extend(users::addresses_in_role(tx.db, Role::Admin)?);
    }
    Ok(staff)
}

pub fn tell_qse(tx: &mut Tx, qse: &QseCode, topic: Topic, news: &str, path: &str) -> Result<()> {
    tell_qse_news(tx, qse, &linked(tx, topic, news, path))
}

pub fn tell_qse_news(tx: &mut Tx, qse: &QseCode, news: &News) -> Result<()> {
    let recipients = staff_of(tx, qse)?;
    queue(tx, &recipients, news)
}

/// Like [`tell_qse`], for several QSEs that each have their own news and path.
pub fn tell_qses(tx: &mut Tx, topic: Topic, all: &[(&QseCode, String, String)]) -> Result<()> {
    tell_each(tx, &all.iter().map(|(qse, news, path)| (*qse, linked(tx, topic, news, path))).collect_vec())
}

pub(super) fn tell_each(tx: &mut Tx, all: &[(&QseCode, News)]) -> Result<()> {
    if tx.app.is_in_house() {
        return all.iter().try_for_each(|(qse, news)| tell_qse_news(tx, qse, news));
    }
    let addresses = users::addresses_of_qses(tx.db, &all.iter().map(|(qse, _)| *qse).collect_vec())?;
    let theirs = all.iter().cartesian_product(&addresses).filter(|((qse, _), (of, _))| of.as_ref() == Some(qse));
    outbox::add_news(tx.db, &theirs.map(|((_, news), (_, to))| (to, news)).collect_vec())
}

/// `news` follows the claim's name and a colon, and is said once for all the claims that share it.
pub fn tell_of_claim(tx: &mut Tx, recipients: &[Email], claim: &impl Claim, topic: Topic, news: &str) -> Result<()> {
    queue(tx, recipients, &News { topic, text: news.to_owned(), about: Some(About::Claim(Mention::of(claim))) })
}

pub fn tell_owner(tx: &mut Tx, claim: &impl Claim, topic: Topic, news: &str) -> Result<()> {
    let recipients = match claim.delegate() {
        Some(entity) => Vec::from_iter(users::address_of_entity(tx.db, entity)?),
        None => staff_of(tx, &claim.qse)?,
    };
    tell_of_claim(tx, &recipients, claim, topic, news)
}

/// Turns the waiting news into one mail for each recipient, unless it would cut into work newer than `patience`.
pub fn gather_digests(tx: &mut Tx, patience: Duration) -> Result<()> {
    for recipients in outbox::awaiting_digests(tx.db)?.chunks(10) {
        tx.give_way()?;
        if tx.interrupts(patience) {
            break;
        }
        gather_for(tx, recipients)?;
    }
    Ok(())
}

fn gather_for(tx: &mut Tx, recipients: &[Email]) -> Result<()> {
    let mut waiting = outbox::take_news(tx.db, recipients)?.into_iter().into_group_map();
    let digests = recipients.iter().filter_map(|to| {
        let digest = Digest::new(waiting.remove(to)?, tx.app.is_in_house());
        Some((to, format!("Fuelcase: {}", digest.subject()), digest.body(|path| tx.app.settings.link(path))))
    });
    let digests = digests.collect_vec();
    post_all(tx, digests.iter().map(|(to, subject, body)| (*to, Letter::new(Class::Digest, subject, body))))
}
