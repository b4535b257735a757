//! Asks the database "what is due?", at start-up and on every heartbeat.

use std::{sync::Arc, thread, time::Duration};

use parking_lot::Mutex;
use tokio_cron_scheduler::{Job as CronJob, JobScheduler};

use crate::{
    exchange::{imports::watch, leftovers},
    platform::error::Result,
    rules::accounts::access::Actor,
    storage::{
        mail::outbox,
        record::jobs::{self, Job},
    },
    values::Instant,
    workflow::{
        action::{App, Tx},
        costs::{capacity_factors, duties},
        disputes,
        mail::{delivery::Courier, mailroom},
        notices,
        operations::sandbox,
        rmr,
        rulebook::{editions, thresholds},
        statements,
    },
};

/// The cron scheduler gives only the beat. It would misplace a Central-time job after a clock change.
const HEARTBEAT: &str = "*/2 * * * * *";
/// A bulk action commits in slices, and its news belongs in one mail.
const DIGEST_PATIENCE: Duration = Duration::from_secs(30);

pub struct Scheduler {
    app: Arc<App>,
    courier: Courier,
    /// Lanes of their own, so that long work holds up no deadline.
    work_lane: Mutex<()>,
    long_lane: Mutex<()>,
    last_run: Mutex<Option<Instant>>,
}

impl Scheduler {
    pub fn new(app: Arc<App>) -> anyhow::Result<Self> {
        let courier = Courier::new(&app)?;
        leftovers::settle(&app).unwrap_or_else(|error| error.log());
        // Only a server follows the setting: a command beside it may have been given other settings.
        let rulebook = editions::configured(app.settings.rulebook())?;
        app.write(&Actor::Operator, |tx| {
            editions::follow_setting(tx, &rulebook).and_then(|()| notices::reschedule(tx))
        })?;
        let (work_lane, long_lane, last_run) = Default::default();
        Ok(Self { app, courier, work_lane, long_lane, last_run })
    }

    pub async fn start_heartbeat(self: &Arc<Self>) -> anyhow::Result<JobScheduler> {
        let scheduler = Arc::clone(self);
        let beat = move || {
            let scheduler = Arc::clone(&scheduler);
            tokio::task::spawn_blocking(move || scheduler.beat());
        };
        beat();
        let cron = JobScheduler::new().await?;
        cron.add(CronJob::new(HEARTBEAT, move |_, _| beat())?).await?;
        cron.start().await?;
        Ok(cron)
    }

    /// When this server last found nothing due, or did all that was.
    pub fn last_run(&self) -> Option<Instant> {
        *self.last_run.lock()
    }

    /// Skips a lane that the beat before is still in.
    fn beat(self: Arc<Self>) {
        let work = self.work_lane.try_lock().map(|_lane| self.run_due(DIGEST_PATIENCE));
        // On a thread that nothing joins: a mail server may take minutes to answer.
        let scheduler = Arc::clone(&self);
        let deliver = move || scheduler.courier.beat(&scheduler.app).unwrap_or_else(|error| error.log());
        let mail = Some(thread::Builder::new().spawn(deliver).map(drop).map_err(Into::into));
        let long = self.long_lane.try_lock().map(|_lane| leftovers::settle_all(&self.app));
        [work, mail, long].into_iter().flatten().filter_map(Result::err).for_each(|error| error.log());
    }

    /// Returns once all that is due now has been done, and its mail tried.
    pub fn catch_up(&self) -> Result<()> {
        leftovers::settle_all(&self.app)?;
        {
            let _lane = self.work_lane.lock();
            self.run_due(Duration::ZERO)?;
        }
        self.courier.catch_up(&self.app)
    }

    pub fn stop_mail(&self) {
        self.courier.stop();
    }

    /// Moves a sandbox's clock to `target`, stopping wherever work falls due on the way.
    pub fn move_clock(&self, actor: &Actor, target: Instant) -> Result<()> {
        self.app.read(actor, |tx| sandbox::require_control(tx))?;
        {
            let _lane = self.work_lane.lock();
            self.run_due(Duration::ZERO)?;
            while !self.app.write(actor, |tx| sandbox::step_toward(tx, target))? {
                self.run_due(Duration::ZERO)?;
            }
        }
        self.catch_up()
    }

    fn run_due(&self, patience: Duration) -> Result<()> {
        if let Err(error) = watch::poll(&self.app) {
            error.log();
        }
        let (due, news) =
            self.app.read(&Actor::Scheduler, |tx| Ok((jobs::due(tx.db, tx.now)?, outbox::has_news(tx.db)?)))?;
        // A job that fails stays due for the next beat, and does not hold up the others.
        let failures: Vec<_> =
            due.iter().filter_map(|&job| self.app.write(&Actor::Scheduler, |tx| run(tx, job)).err()).collect();
        if news || !due.is_empty() {
            self.app.write_at_once(&Actor::Scheduler, |tx| mailroom::gather_digests(tx, patience))?;
        }
        failures.into_iter().next().map_or(Ok(()), Err)?;
        *self.last_run.lock() = Some(self.app.clock.now()?);
        Ok(())
    }
}

fn run(tx: &mut Tx, job: Job) -> Result<()> {
    // Another server, or an earlier job, may have done it since the list was read.
    let Some(since) = jobs::due_at(tx.db, job)?.filter(|&due| due <= tx.now) else { return Ok(()) };
    match job {
        Job::Claim(id) => disputes::ring(tx, id, since),
        Job::Notice(day) => notices::issue_for(tx, day),
        Job::AprilReports(year) => statements::reports::announce(tx, year),
        Job::Duty(id) => duties::ring(tx, id, since),
        Job::CostsAge(id) => duties::costs_have_aged(tx, id),
        Job::Threshold(id) => thresholds::announce_when_due(tx, id),
        Job::CapacityFactors => capacity_factors::ring(tx, since),
        Job::Statements(day) => statements::issue_due(tx, day, since),
        Job::RmrMonth(month) => rmr::open_month(tx, month),
    }
}
