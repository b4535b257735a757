//! Takes PostgreSQL's locks from a process that has frozen, or that a proxy keeps connected after it has gone.
//!
//! A time-out cannot do that for an import or a snapshot, whose session may rightly be idle for long. So a process
//! marks all its sessions alike and keeps one of them talking, and ends those of any process that has fallen silent.

use std::{
    sync::mpsc::{self, RecvTimeoutError},
    thread::{self, JoinHandle},
    time::Duration,
};

use diesel::{prelude::*, sql_types::Text};

use super::{Db, connection::SILENCE, readers::Readers, statement::statement};
use crate::platform::{error::Result, secret};

const BEAT: Duration = Duration::from_secs(3);
const MARK_DIGITS: usize = 12;

/// Ends the `application_name` of each of a process's sessions.
#[derive(Clone)]
pub struct Mark(String);

impl Mark {
    pub fn new() -> Result<Self> {
        Ok(Self(secret::random()?.chars().take(MARK_DIGITS).collect()))
    }

    /// PostgreSQL cuts a name at 63 bytes.
    pub fn statement(&self) -> String {
        let Self(mark) = self;
        format!(
            "SELECT set_config('application_name', left(current_setting('application_name'), 48) || ' #{mark}', false)"
        )
    }
}

/// Beats until it is dropped.
pub struct Pulse {
    beating: Option<(mpsc::Sender<()>, JoinHandle<()>)>,
}

impl Pulse {
    pub fn start(readers: Readers) -> Result<Self> {
        let (alive, dropped) = mpsc::channel();
        let thread = thread::Builder::new().name("pulse".into()).spawn(move || {
            while dropped.recv_timeout(BEAT) == Err(RecvTimeoutError::Timeout) {
                match readers.read(end_the_silent) {
                    Ok(ended) => {
                        ended.iter().for_each(|name| tracing::warn!("took the locks of {name}, which is silent"))
                    }
                    // Those who need the database say that it is down.
                    Err(error) => tracing::debug!("missed a beat: {error:?}"),
                }
            }
        })?;
        Ok(Self { beating: Some((alive, thread)) })
    }
}

/// OpenSSL frees its state as the process exits, and a thread that is still closing a connection then crashes it.
impl Drop for Pulse {
    fn drop(&mut self) {
        if let Some((alive, thread)) = self.beating.take() {
            drop(alive);
            thread.join().ok();
        }
    }
}

/// Returns the names of the sessions that it ended. Any role may end its own.
fn end_the_silent(db: &mut Db) -> Result<Vec<String>> {
    let sql = format!(
        "SELECT application_name FROM (
            SELECT pid, application_name, max(query_start) OVER (PARTITION BY application_name) AS heard
            FROM pg_stat_activity
            WHERE datname = current_database() AND usename = current_user
                AND application_name ~ ' #[0-9a-f]{{{MARK_DIGITS}}}$'
        ) AS sessions
        WHERE CASE WHEN heard < now() - interval '{} seconds' AND pid IN (SELECT pid FROM pg_locks)
            THEN pg_terminate_backend(pid) END",
        SILENCE.as_secs()
    );
    Ok(statement::<Text>(sql).load(db)?)
}
