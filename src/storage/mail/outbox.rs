//! Mail on its way: news waiting for its digest, and messages waiting to be sent.

use diesel::{dsl::exists, prelude::*};
use itertools::Itertools;

use crate::{
    platform::error::Result,
    rules::mail::{
        Class, Topic,
        digest::{About, News},
    },
    storage::db::{
        BATCH, Db, Json, Page, next_id, on_either,
        rows::{self, row},
        schema::outbox,
    },
    values::{Email, Instant},
};

diesel::table! {
    news {
        id -> BigInt,
        recipient -> Text,
        topic -> Text,
        line -> Text,
        about -> Nullable<Text>,
    }
}

/// Keeps each for its recipient's next digest.
pub fn add_news(db: &mut Db, all: &[(&Email, &News)]) -> Result<()> {
    if all.is_empty() {
        return Ok(());
    }
    let rows = (next_id!(db, news)..).zip(all).map(|(id, (recipient, News { topic, text, about }))| {
        Ok(row![id, recipient, topic, text, about.as_ref().map(Json::text).transpose()?])
    });
    rows::insert(db, "news", rows.collect::<Result<_>>()?)
}

pub fn has_news(db: &mut Db) -> Result<bool> {
    Ok(diesel::select(exists(news::table.select(news::id))).get_result(db)?)
}

/// In order.
pub fn awaiting_digests(db: &mut Db) -> Result<Vec<Email>> {
    Ok(news::table.select(news::recipient).distinct().load(db)?.into_iter().sorted().collect())
}

/// Oldest first.
pub fn take_news(db: &mut Db, recipients: &[Email]) -> Result<Vec<(Email, News)>> {
    let theirs = || news::table.filter(news::recipient.eq_any(recipients));
    let all: Vec<(Email, Topic, String, Option<Json<About>>)> =
        theirs().order(news::id).select((news::recipient, news::topic, news::line, news::about)).load(db)?;
    diesel::delete(theirs()).execute(db)?;
    Ok(all
        .into_iter()
        .map(|(to, topic, text, about)| (to, News { topic, text, about: about.map(|it| it.0) }))
        .collect())
}

#[derive(Debug, Clone, Queryable, Insertable)]
#[diesel(table_name = outbox, treat_none_as_default_value = false)]
pub struct Mail {
    pub id: i64,
    /// The same on every attempt, so that a repeat can be recognised.
    pub message_id: String,
    pub recipient: Email,
    pub subject: String,
    pub body: String,
    /// The body is erased once it is sent.
    pub holds_secret: bool,
    pub queued_at: Instant,
    pub attempts: i64,
    /// `None` once it is sent or given up.
    pub next_attempt_at: Option<Instant>,
    pub last_error: Option<String>,
    pub sent_at: Option<Instant>,
    pub class: Class,
    /// Only on a mail to the list.
    pub unsubscribe_url: Option<String>,
    pub tried_at: Option<Instant>,
}

pub fn free_id(db: &mut Db) -> Result<i64> {
    Ok(next_id!(db, outbox))
}

pub fn add(db: &mut Db, mail: &[Mail]) -> Result<()> {
    for batch in mail.chunks(BATCH) {
        on_either!(&mut *db, |conn| diesel::insert_into(outbox::table).values(batch).execute(conn))?;
    }
    Ok(())
}

pub fn has_due(db: &mut Db, now: Instant) -> Result<bool> {
    let due = outbox::table.filter(outbox::next_attempt_at.le(now));
    Ok(diesel::select(exists(due.select(outbox::id))).get_result(db)?)
}

/// Of the most urgent class that has any, the one that has been due longest.
pub fn next_due(db: &mut Db, now: Instant) -> Result<Option<Mail>> {
    for class in Class::ALL {
        let due = outbox::table.filter(outbox::class.eq(class)).filter(outbox::next_attempt_at.le(now));
        if let Some(mail) = due.order((outbox::next_attempt_at, outbox::id)).first(db).optional()? {
            return Ok(Some(mail));
        }
    }
    Ok(None)
}

pub fn count_tried_after(db: &mut Db, since: Instant) -> Result<i64> {
    Ok(outbox::table.filter(outbox::tried_at.gt(since)).count().get_result(db)?)
}

pub fn postpone(db: &mut Db, id: i64, until: Instant) -> Result<()> {
    let unsent = outbox::table.find(id).filter(outbox::sent_at.is_null());
    diesel::update(unsent).set(outbox::next_attempt_at.eq(until)).execute(db)?;
    Ok(())
}

/// Keeps how delivery stands.
pub fn update(db: &mut Db, mail: &Mail) -> Result<()> {
    use outbox as t;
    let attempt = (
        t::attempts.eq(mail.attempts),
        t::next_attempt_at.eq(mail.next_attempt_at),
        t::last_error.eq(&mail.last_error),
        t::tried_at.eq(mail.tried_at),
    );
    diesel::update(t::table.find(mail.id))
        .set((attempt, t::sent_at.eq(mail.sent_at), t::body.eq(&mail.body)))
        .execute(db)?;
    Ok(())
}

/// Makes every mail that has failed due at `now`, and returns how many there are.
pub fn retry_failed(db: &mut Db, now: Instant) -> Result<usize> {
    let failed = outbox::table.filter(outbox::sent_at.is_null()).filter(outbox::last_error.is_not_null());
    Ok(diesel::update(failed).set(outbox::next_attempt_at.eq(now)).execute(db)?)
}

/// Returns how many there were.
pub fn discard_given_up(db: &mut Db) -> Result<usize> {
    let unsent = outbox::table.filter(outbox::sent_at.is_null());
    Ok(diesel::delete(unsent.filter(outbox::next_attempt_at.is_null())).execute(db)?)
}

/// One that has been tried stays, since another server may have it in hand.
pub fn discard_list_mail_to(db: &mut Db, recipient: &Email) -> Result<()> {
    let waiting = outbox::table.filter(outbox::sent_at.is_null()).filter(outbox::attempts.eq(0));
    let theirs = waiting.filter(outbox::recipient.eq(recipient)).filter(outbox::unsubscribe_url.is_not_null());
    diesel::delete(theirs).execute(db)?;
    Ok(())
}

/// Newest first.
pub fn list(db: &mut Db, only_unsent: bool, before: Option<i64>, size: u16) -> Result<Page<Mail>> {
    let mut query = outbox::table.filter(outbox::id.lt(before.unwrap_or(i64::MAX))).into_boxed();
    if only_unsent {
        query = query.filter(outbox::sent_at.is_null());
    }
    let rows = query.order(outbox::id.desc()).limit(i64::from(size) + 1).load(db)?;
    Ok(Page::cut(rows, size, |mail: &Mail| mail.id.to_string()))
}

pub fn count_failed(db: &mut Db) -> Result<i64> {
    Ok(outbox::table
        .filter(outbox::sent_at.is_null())
        .filter(outbox::last_error.is_not_null())
        .count()
        .get_result(db)?)
}

pub fn count_unsent(db: &mut Db) -> Result<i64> {
    Ok(outbox::table.filter(outbox::sent_at.is_null()).count().get_result(db)?)
}
