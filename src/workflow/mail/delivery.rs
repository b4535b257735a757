//! Delivers the outbox: at least once, with retries, and always under the same Message-ID.

use chrono::TimeDelta;

use crate::{
    platform::error::Result,
    rules::accounts::access::Actor,
    storage::mail::{
        outbox::{self, Mail},
        transport::{self, Transport},
    },
    workflow::action::{App, Tx},
};

/// Longer than any one attempt can take, so that two servers do not send the same mail.
const LEASE: TimeDelta = TimeDelta::minutes(5);
/// About three days of tries. An administrator can then queue it again.
const MOST_ATTEMPTS: i64 = 80;

/// Sends what is due. It stops at the first trouble with the server, which the rest would meet too.
pub fn deliver(app: &App, transport: &Transport) -> Result<()> {
    while app.read(&Actor::Scheduler, |tx| outbox::next_due(tx.db, tx.real_now))?.is_some() {
        let Some(mail) = app.write_at_once(&Actor::Scheduler, claim)? else { break };
        let outcome = transport.send(&mail);
        let server_is_down = outcome.as_ref().is_err_and(|failure| !failure.answered);
        app.write_at_once(&Actor::Scheduler, |tx| settle(tx, mail, outcome))?;
        if server_is_down {
            break;
        }
    }
    Ok(())
}

fn claim(tx: &mut Tx) -> Result<Option<Mail>> {
    let Some(mut mail) = outbox::next_due(tx.db, tx.real_now)? else { return Ok(None) };
    mail.attempts += 1;
    mail.next_attempt_at = Some(tx.real_now + LEASE);
    outbox::update(tx.db, &mail)?;
    Ok(Some(mail))
}

fn settle(tx: &mut Tx, mut mail: Mail, outcome: Result<(), transport::Failure>) -> Result<()> {
    match outcome {
        Ok(()) => {
            (mail.sent_at, mail.next_attempt_at) = (Some(tx.real_now), None);
            if mail.holds_secret && !tx.app.settings.sandbox {
                mail.body.clear();
            }
        }
        Err(failure) => {
            tracing::warn!(mail = mail.id, attempt = mail.attempts, "mail was not sent: {}", failure.reason);
            mail.next_attempt_at = (mail.attempts < MOST_ATTEMPTS).then(|| tx.real_now + pause_after(mail.attempts));
            mail.last_error = Some(failure.reason);
        }
    }
    outbox::update(tx.db, &mail)
}

/// Ten seconds, doubling up to an hour.
fn pause_after(attempts: i64) -> TimeDelta {
    TimeDelta::seconds(5 << attempts.clamp(1, 10)).min(TimeDelta::hours(1))
}
