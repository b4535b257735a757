//! The revocation lists in force, kept up with their file.

use std::{
    fs, iter,
    path::{Path, PathBuf},
    time::{Duration, SystemTime},
};

use anyhow::Context;
use chrono::TimeDelta;
use parking_lot::Mutex;
use rustls::pki_types::CertificateDer;
use x509_cert::{Certificate, der::Decode};

use super::crl::Crl;
use crate::values::Instant;

/// A file system's clock may be this coarse, so a younger file can change and keep its time.
const TICK: Duration = Duration::from_secs(2);
const BETWEEN_COMPLAINTS: TimeDelta = TimeDelta::hours(1);

pub struct Revocations {
    file: PathBuf,
    authorities: Vec<Certificate>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    lists: Vec<Crl>,
    /// The file when it was last read, if that tells whether it has changed since.
    stamp: Option<(SystemTime, u64)>,
    /// What it held then. `None` if it could not be read.
    bytes: Option<Vec<u8>>,
    fault: Option<anyhow::Error>,
    complained_at: Option<Instant>,
}

impl Revocations {
    pub(super) fn open(file: &Path, authorities: &[CertificateDer]) -> anyhow::Result<Self> {
        let authorities = authorities.iter().map(|der| Certificate::from_der(der)).collect::<Result<_, _>>();
        let authorities = authorities.context("tls_client_authority has a certificate that cannot be read")?;
        let revocations = Self { file: file.to_owned(), authorities, state: Mutex::default() };
        let fault = {
            let mut state = revocations.state.lock();
            revocations.follow_file(&mut state);
            state.fault.take()
        };
        fault.map_or(Ok(revocations), Err)
    }

    /// Whether the file, as it is now, revokes this certificate or an authority above it. It may block.
    pub fn revokes(&self, der: &[u8], now: Instant) -> bool {
        let mut state = self.state.lock();
        self.follow_file(&mut state);
        state.complain(now);
        let Ok(certificate) = Certificate::from_der(der) else { return true };
        let line = iter::successors(Some(&certificate), |below| {
            self.authorities.iter().find(|it| it.tbs_certificate.subject == below.tbs_certificate.issuer)
        });
        // A root is its own issuer, so the line has no end.
        line.take(1 + self.authorities.len()).any(|it| state.lists.iter().any(|list| list.names(it)))
    }

    /// A list gives way only to another from its authority, so no broken or half-written file restores a certificate.
    fn follow_file(&self, state: &mut State) {
        let stamp = fs::metadata(&self.file).and_then(|it| Ok((it.modified()?, it.len()))).ok();
        if stamp.is_some() && stamp == state.stamp {
            return;
        }
        let has_rested = |(modified, _): &(SystemTime, u64)| modified.elapsed().is_ok_and(|age| age > TICK);
        let (stamp, read) = (stamp.filter(has_rested), fs::read(&self.file));
        state.stamp = stamp.filter(|_| read.is_ok());
        if state.bytes.as_ref() == read.as_ref().ok() && (read.is_ok() || state.fault.is_some()) {
            return;
        }
        state.bytes = read.as_ref().ok().cloned();
        state.complained_at = None;
        let lists = read.map_err(anyhow::Error::from).and_then(|bytes| Crl::read_all(&bytes, &self.authorities));
        let lists = lists.with_context(|| format!("tls_client_revocations cannot use {}", self.file.display()));
        state.fault = lists.map(|lists| state.take_in(lists)).err();
    }
}

impl State {
    fn take_in(&mut self, lists: Vec<Crl>) {
        self.lists.retain(|old| lists.iter().all(|new| new.issuer != old.issuer));
        self.lists.extend(lists);
    }

    /// Refusing every certificate instead would turn a failed download into missed prices.
    fn complain(&mut self, now: Instant) {
        if self.complained_at.is_some_and(|at| now < at + BETWEEN_COMPLAINTS) {
            return;
        }
        let fault = self.fault.iter().map(|fault| format!("{fault:#}; the lists before it stay in force"));
        let overdue = self.lists.iter().filter_map(|list| {
            let due = list.next_update.filter(|&due| due < now)?;
            Some(format!("the revocation list of {} expired at {due}, and stays in force until replaced", list.issuer))
        });
        for complaint in fault.chain(overdue) {
            tracing::error!("{complaint}");
            self.complained_at = Some(now);
        }
    }
}
