//! Who gets Market Notices by mail. Anyone can join by confirming a mail, and leave by a link in each notice.

use std::collections::BTreeMap;

use chrono::TimeDelta;
use itertools::Itertools;

use crate::{
    platform::{
        error::{Error, Result},
        secret,
    },
    rules::{accounts::access::Permission, mail::Class},
    storage::{mail::outbox, notices::subscribers},
    values::Email,
    workflow::{
        action::{Tx, access, throttle::throttle},
        mail::mailroom::{self, Letter},
    },
};

const REQUEST_LASTS: TimeDelta = TimeDelta::days(3);
/// So that a stranger cannot fill someone's mailbox with confirmations.
const ASK_AGAIN_AFTER: TimeDelta = TimeDelta::hours(1);

pub(super) fn post(tx: &mut Tx, subject: &str, body: &str) -> Result<()> {
    let mut links: BTreeMap<_, _> = subscribers::links(tx.db)?.into_iter().collect();
    let recipients = subscribers::all(tx.db)?;
    let newcomers = recipients.iter().filter(|email| !links.contains_key(email));
    let new_links: Vec<_> = newcomers.map(|email| secret::random().map(|link| (email.clone(), link))).try_collect()?;
    subscribers::add_links(tx.db, &new_links)?;
    links.extend(new_links);
    let url = |to| Some(tx.app.settings.link(&format!("/unsubscribe/{}", links.get(to)?)));
    let ways_out = recipients.iter().filter_map(|to| Some((to, url(to)?))).collect_vec();
    let letter = Letter::new(Class::List, subject, body);
    mailroom::post_all(tx, ways_out.iter().map(|(to, url)| (*to, letter.with_way_out(url))))
}

pub fn subscribers(tx: &mut Tx) -> Result<Vec<Email>> {
    access::require_ercots(tx)?;
    tx.actor.require(Permission::Administer)?;
    subscribers::all(tx.db)
}

pub fn subscribe(tx: &mut Tx, email: &Email) -> Result<()> {
    access::require_ercots(tx)?;
    tx.actor.require(Permission::Administer)?;
    add(tx, email, &format!("Added {email} to the notice mailing list"))
}

pub fn unsubscribe(tx: &mut Tx, email: &Email) -> Result<()> {
    access::require_ercots(tx)?;
    tx.actor.require(Permission::Administer)?;
    let was_on = remove(tx, email, &format!("Removed {email} from the notice mailing list"))?;
    was_on.then_some(()).ok_or(Error::NotFound("subscriber"))
}

/// Open to all, so it answers alike whether or not the address is on the list.
pub fn ask_to_join(tx: &mut Tx, email: &Email, peer: &str) -> Result<()> {
    access::require_ercots(tx)?;
    throttle(tx, "subscribe", peer)?;
    let now = tx.real_now;
    subscribers::forget_requests_until(tx.db, now - REQUEST_LASTS)?;
    if subscribers::has(tx.db, email)? || subscribers::has_asked_after(tx.db, email, now - ASK_AGAIN_AFTER)? {
        return Ok(());
    }
    let link = secret::random()?;
    subscribers::add_request(tx.db, &secret::digest(&link), email, now)?;
    let body = format!(
        "Someone asked for Market Notices of Exceptional Fuel Costs to be mailed to {email}.\n\
         Confirm it here, within 3 days.\n\n{}\n\nIf that was not you, ignore this mail: no notice will come.",
        tx.app.settings.link(&format!("/subscribe/{link}"))
    );
    mailroom::post(tx, email, Letter::new(Class::List, "Confirm that you want Market Notices", &body).with_secret())
}

pub fn asker(tx: &mut Tx, link: &str) -> Result<Email> {
    access::require_ercots(tx)?;
    let expired = || Error::conflict("link_expired", "This link has expired. Ask again on the Market Notices page.");
    subscribers::asker(tx.db, &secret::digest(link), tx.real_now - REQUEST_LASTS)?.ok_or_else(expired)
}

pub fn join(tx: &mut Tx, link: &str) -> Result<Email> {
    let email = asker(tx, link)?;
    add(tx, &email, &format!("{email} joined the notice mailing list")).map(|()| email)
}

/// Whose link this is, and whether they are on the list.
pub fn leaver(tx: &mut Tx, link: &str) -> Result<(Email, bool)> {
    let email = subscribers::link_holder(tx.db, link)?.ok_or(Error::NotFound("link"))?;
    subscribers::has(tx.db, &email).map(|is_on| (email, is_on))
}

pub fn leave(tx: &mut Tx, link: &str) -> Result<()> {
    let (email, _) = leaver(tx, link)?;
    remove(tx, &email, &format!("{email} left the notice mailing list")).map(drop)
}

fn add(tx: &mut Tx, email: &Email, summary: &str) -> Result<()> {
    if subscribers::add(tx.db, email)? { tx.record("subscriber.added", None, summary, email) } else { Ok(()) }
}

/// Returns whether the address was on the list.
fn remove(tx: &mut Tx, email: &Email, summary: &str) -> Result<bool> {
    if !subscribers::remove(tx.db, email)? {
        return Ok(false);
    }
    subscribers::forget_requests_of(tx.db, email)?;
    outbox::discard_list_mail_to(tx.db, email)?;
    tx.record("subscriber.removed", None, summary, email).map(|()| true)
}
