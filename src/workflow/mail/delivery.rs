//! Delivers the outbox: at least once, with retries, and always under the same Message-ID.

use std::sync::atomic::{AtomicBool, Ordering};

use chrono::TimeDelta;
use parking_lot::Mutex;

use crate::{
    platform::error::Result,
    rules::accounts::access::Actor,
    storage::mail::{
        outbox::{self, Mail},
        pause::{self, Pause},
        transport::{Blame, Failure, Transport},
    },
    values::Instant,
    workflow::action::{App, Tx},
};

/// How long other servers leave a mail alone. It is renewed for as long as the attempt lasts.
const LEASE: TimeDelta = TimeDelta::minutes(5);
const RENEW_AFTER: TimeDelta = TimeDelta::minutes(1);
/// About three days of tries. An administrator can then queue it again.
const MOST_ATTEMPTS: i64 = 80;
const LONGEST_RETRY: TimeDelta = TimeDelta::hours(1);
const LONGEST_PAUSE: TimeDelta = TimeDelta::minutes(10);
/// A server that puts off this many in a row is in trouble itself.
const MOST_PUT_OFF: usize = 5;

pub struct Courier {
    transport: Transport,
    /// Held for a run of mail.
    lane: Mutex<()>,
    /// The mail being sent, and when its lease was last renewed.
    in_hand: Mutex<Option<(i64, Instant)>>,
    is_stopping: AtomicBool,
}

impl Courier {
    pub fn new(app: &App) -> anyhow::Result<Self> {
        let transport = Transport::new(&app.settings)?;
        // A restart is how a wrong password is mended.
        app.write_at_once(&Actor::Scheduler, |tx| pause::end(tx.db))?;
        let (lane, in_hand, is_stopping) = Default::default();
        Ok(Self { transport, lane, in_hand, is_stopping })
    }

    /// Sends what is due, or keeps the lease of a run that is still going.
    pub fn beat(&self, app: &App) -> Result<()> {
        match self.lane.try_lock() {
            Some(_lane) => self.run(app),
            None => self.renew_lease(app),
        }
    }

    /// Returns once all that may go now has been tried.
    pub fn catch_up(&self, app: &App) -> Result<()> {
        let _lane = self.lane.lock();
        self.run(app)
    }

    /// Gives the mail in hand a while to finish, which spares its reader a second copy.
    pub fn stop(&self) {
        self.is_stopping.store(true, Ordering::SeqCst);
        drop(self.lane.try_lock_for(std::time::Duration::from_secs(8)));
    }

    fn run(&self, app: &App) -> Result<()> {
        let (mut session, mut put_off) = (self.transport.session(), 0);
        while !self.is_stopping.load(Ordering::SeqCst) && app.read(&Actor::Scheduler, may_send)? {
            let Some((mail, now)) = app.write_at_once(&Actor::Scheduler, claim)? else { break };
            *self.in_hand.lock() = Some((mail.id, now));
            let mut failure = session.send(&mail, now).err();
            *self.in_hand.lock() = None;
            match &mut failure {
                Some(Failure { blame: Blame::Moment, .. }) if put_off + 1 < MOST_PUT_OFF => put_off += 1,
                Some(Failure { blame: blame @ Blame::Moment, .. }) => *blame = Blame::Server,
                _ => put_off = 0,
            }
            let is_over = failure.as_ref().is_some_and(|it| it.blame == Blame::Server);
            app.write_at_once(&Actor::Scheduler, |tx| settle(tx, mail, failure))?;
            if is_over {
                break;
            }
        }
        Ok(())
    }

    fn renew_lease(&self, app: &App) -> Result<()> {
        // Held throughout, so that a renewal cannot follow the mail's outcome.
        let Some(mut in_hand) = self.in_hand.try_lock() else { return Ok(()) };
        let now = app.clock.now()?;
        let Some((id, renewed)) = in_hand.as_mut().filter(|(_, renewed)| *renewed + RENEW_AFTER <= now) else {
            return Ok(());
        };
        app.write_at_once(&Actor::Scheduler, |tx| outbox::postpone(tx.db, *id, now + LEASE))?;
        *renewed = now;
        Ok(())
    }
}

/// Whether mail is due, and neither the server's trouble nor the rate holds it back.
fn may_send(tx: &mut Tx) -> Result<bool> {
    let now = tx.real_now;
    if !outbox::has_due(tx.db, now)? || pause::get(tx.db)?.is_some_and(|pause| now < pause.until) {
        return Ok(false);
    }
    let Some(rate) = tx.app.settings.smtp_mails_per_minute else { return Ok(true) };
    Ok(outbox::count_tried_after(tx.db, now - TimeDelta::minutes(1))? < rate.get().into())
}

fn claim(tx: &mut Tx) -> Result<Option<(Mail, Instant)>> {
    // Another server may have taken the last place since.
    if !may_send(tx)? {
        return Ok(None);
    }
    let Some(mut mail) = outbox::next_due(tx.db, tx.real_now)? else { return Ok(None) };
    mail.attempts += 1;
    (mail.tried_at, mail.next_attempt_at) = (Some(tx.real_now), Some(tx.real_now + LEASE));
    outbox::update(tx.db, &mail)?;
    Ok(Some((mail, tx.real_now)))
}

fn settle(tx: &mut Tx, mut mail: Mail, failure: Option<Failure>) -> Result<()> {
    let now = tx.real_now;
    let Some(Failure { blame, reason }) = failure else {
        (mail.sent_at, mail.next_attempt_at) = (Some(now), None);
        if mail.holds_secret && !tx.app.settings.sandbox {
            mail.body.clear();
        }
        pause::end(tx.db)?;
        return outbox::update(tx.db, &mail);
    };
    tracing::warn!(mail = mail.id, attempt = mail.attempts, "mail was not sent: {reason}");
    match blame {
        Blame::Server => {
            let tries = pause::get(tx.db)?.map_or(1, |pause| pause.tries + 1);
            pause::set(tx.db, &Pause { until: now + wait(tries, LONGEST_PAUSE), tries, reason: reason.clone() })?;
        }
        Blame::Moment => {}
        Blame::Mail => pause::end(tx.db)?,
    }
    // A mail also waits by itself, so that one which upsets the server cannot block the rest.
    let goes_on = blame != Blame::Mail && mail.attempts < MOST_ATTEMPTS;
    mail.next_attempt_at = goes_on.then(|| now + wait(mail.attempts, LONGEST_RETRY));
    mail.last_error = Some(reason);
    outbox::update(tx.db, &mail)
}

/// Ten seconds after the first try, and doubling.
fn wait(tries: i64, longest: TimeDelta) -> TimeDelta {
    TimeDelta::seconds(5 << tries.clamp(1, 10)).min(longest)
}
