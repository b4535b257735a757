//! Where mail goes: an SMTP server, or a folder of .eml files.

use std::{
    fmt::Display,
    io::{self, Write},
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::{Context, ensure};
use tempfile::NamedTempFile;

use super::{
    message,
    oauth::Tokens,
    outbox::Mail,
    smtp::{self, Line, Relay},
};
use crate::{
    platform::{disk::create_private_folder, settings::Settings},
    values::Instant,
};

/// Someone is waiting for the answer.
const PROBE_TIMEOUT: Duration = Duration::from_secs(20);

pub struct Transport {
    from: String,
    route: Route,
}

enum Route {
    Smtp(Box<Relay>),
    Folder(PathBuf),
}

pub struct Failure {
    pub blame: Blame,
    pub reason: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Blame {
    /// Any other mail would fail too.
    Server,
    /// This mail may be taken later.
    Moment,
    /// This mail never will be.
    Mail,
}

impl Failure {
    pub(super) fn new(blame: Blame, reason: impl Display) -> Self {
        Self { blame, reason: reason.to_string().chars().filter(|c| !c.is_control()).take(500).collect() }
    }

    pub(super) fn of_server(reason: impl Display) -> Self {
        Self::new(Blame::Server, reason)
    }
}

impl Transport {
    pub fn new(settings: &Settings) -> anyhow::Result<Self> {
        let (from, tokens) = (settings.sender().to_owned(), Tokens::new(settings)?);
        let route = match &settings.smtp_url {
            Some(url) => {
                let relay = Relay::at(url, &from, tokens);
                Route::Smtp(relay.context("smtp_url must look like smtp://user:password@host:587")?.into())
            }
            None => {
                ensure!(tokens.is_none(), "smtp_oauth_token_url needs smtp_url");
                Route::Folder(settings.data_dir.join("mail"))
            }
        };
        Ok(Self { from, route })
    }

    /// Signs in to the server, or names the folder, and sends nothing.
    pub fn probe(&self, now: Instant) -> anyhow::Result<String> {
        Ok(match &self.route {
            Route::Smtp(relay) => {
                relay.open(now, PROBE_TIMEOUT)?;
                format!("the SMTP server answers; mail is from {}", self.from)
            }
            Route::Folder(folder) => format!("no SMTP server, so it is written to {}", folder.display()),
        })
    }

    /// It connects only once it has a mail to send.
    pub fn session(&self) -> Session<'_> {
        Session { transport: self, line: None }
    }
}

/// A run of mail, over one connection for as long as the server keeps it open.
pub struct Session<'a> {
    transport: &'a Transport,
    line: Option<Line>,
}

impl Session<'_> {
    pub fn send(&mut self, mail: &Mail, now: Instant) -> Result<(), Failure> {
        let Transport { from, route } = self.transport;
        let message = message::compose(from, mail).map_err(|error| Failure::new(Blame::Mail, error))?;
        let relay = match route {
            Route::Smtp(relay) => relay,
            Route::Folder(folder) => return file(folder, mail, &message).map_err(Failure::of_server),
        };
        let from = from.parse().map_err(Failure::of_server)?;
        let to = mail.recipient.parse().map_err(|error| Failure::new(Blame::Mail, error))?;
        let kept = self.line.take().and_then(|mut line| line.reset().then_some(line));
        let line = kept.map_or_else(|| relay.open(now, smtp::COMMAND_TIMEOUT), Ok).map_err(Failure::of_server)?;
        self.line.insert(line).send(from, to, &message)
    }
}

/// Renamed into place, so that whoever watches the folder never reads half a mail.
fn file(folder: &Path, mail: &Mail, message: &[u8]) -> io::Result<()> {
    create_private_folder(folder)?;
    let mut file = NamedTempFile::new_in(folder)?;
    file.write_all(message)?;
    file.as_file().sync_all()?;
    file.persist(folder.join(format!("{:08}.eml", mail.id)))?;
    Ok(())
}
