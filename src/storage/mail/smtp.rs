//! The dialogue with an SMTP server.
//!
//! It is led command by command, because the same code means different things at different steps. It blocks,
//! because the async client's time-out covers only connecting.

use std::time::Duration;

use anyhow::{Context, bail, ensure};
use lettre::{
    Address,
    transport::smtp::{
        Error, SMTP_PORT, SUBMISSION_PORT, SUBMISSIONS_PORT,
        authentication::{Credentials, DEFAULT_MECHANISMS, Mechanism},
        client::{SmtpConnection, Tls, TlsParameters},
        commands::{Data, Mail, Rcpt, Rset},
        extension::ClientId,
    },
};
use percent_encoding::percent_decode_str;
use url::Url;

use super::{
    oauth::Tokens,
    transport::{Blame, Failure},
};
use crate::{platform::address::is_local, values::Instant};

/// RFC 5321, 4.5.3.2, asks for this at the greeting, MAIL and RCPT, and for less at DATA and each block.
pub const COMMAND_TIMEOUT: Duration = Duration::from_mins(5);
/// The server may be delivering the mail already, so giving up sooner sends it twice.
const END_OF_DATA_TIMEOUT: Duration = Duration::from_mins(10);
/// Nothing depends on the answer.
const QUIT_TIMEOUT: Duration = Duration::from_secs(2);

pub struct Relay {
    host: String,
    port: u16,
    tls: Tls,
    hello: ClientId,
    sign_in: SignIn,
}

enum SignIn {
    None,
    Password(Credentials),
    OAuth { mailbox: String, tokens: Tokens },
}

impl Relay {
    /// Mail that leaves the machine needs TLS, unless the URL itself says otherwise.
    pub fn at(url: &str, sender: &str, tokens: Option<Tokens>) -> anyhow::Result<Self> {
        let url = Url::parse(url)?;
        ensure!(url.fragment().is_none(), "write a # in the password as %23");
        ensure!(url.query_pairs().all(|(name, _)| name == "tls"), "its only option is tls");
        let host = url.host_str().context("it names no host")?.trim_matches(['[', ']']).to_owned();
        let secured = || TlsParameters::new(host.clone());
        let (tls, port) = match (url.scheme(), url.query_pairs().next().map(|(_, value)| value).as_deref()) {
            ("smtps", _) => (Tls::Wrapper(secured()?), SUBMISSIONS_PORT),
            ("smtp", None) if is_local(&url) => (Tls::None, SMTP_PORT),
            ("smtp", None | Some("required")) => (Tls::Required(secured()?), SUBMISSION_PORT),
            ("smtp", Some("opportunistic")) => (Tls::Opportunistic(secured()?), SUBMISSION_PORT),
            _ => bail!("its scheme must be smtp or smtps, and tls must be required or opportunistic"),
        };
        let decoded = |text| percent_decode_str(text).decode_utf8().map(String::from);
        let user = decoded(url.username())?;
        let sign_in = match (tokens, url.password()) {
            (Some(_), Some(_)) => bail!("it cannot have a password as well as OAuth"),
            (Some(tokens), None) => {
                SignIn::OAuth { mailbox: if user.is_empty() { sender.to_owned() } else { user }, tokens }
            }
            (None, Some(password)) => SignIn::Password(Credentials::new(user, decoded(password)?)),
            (None, None) => SignIn::None,
        };
        let hello = match url.path().trim_matches('/') {
            "" => ClientId::default(),
            name => ClientId::Domain(name.to_owned()),
        };
        Ok(Self { host, port: url.port().unwrap_or(port), tls, hello, sign_in })
    }

    /// Greets the server, secures the line and signs in.
    pub fn open(&self, now: Instant, timeout: Duration) -> anyhow::Result<Line> {
        let wrapper = if let Tls::Wrapper(tls) = &self.tls { Some(tls) } else { None };
        let server = (self.host.as_str(), self.port);
        let mut line = Line(SmtpConnection::connect(server, Some(timeout), &self.hello, wrapper, None)?);
        match &self.tls {
            Tls::Required(tls) => line.0.starttls(tls, &self.hello)?,
            Tls::Opportunistic(tls) if line.0.can_starttls() => line.0.starttls(tls, &self.hello)?,
            _ => {}
        }
        let signed_in = match &self.sign_in {
            SignIn::None => return Ok(line),
            SignIn::Password(credentials) => line.0.auth(DEFAULT_MECHANISMS, credentials),
            SignIn::OAuth { mailbox, tokens } => {
                let credentials = Credentials::new(mailbox.clone(), tokens.get(now)?);
                line.0.auth(&[Mechanism::Xoauth2], &credentials).inspect_err(|_| tokens.forget())
            }
        };
        signed_in.map(|_| line).map_err(|error| anyhow::anyhow!("signing in failed: {error}"))
    }
}

/// An open connection, which can carry one mail after another.
pub struct Line(SmtpConnection);

impl Line {
    /// Clears what the last mail left, and returns whether the server is still there.
    pub fn reset(&mut self) -> bool {
        self.0.command(Rset).is_ok()
    }

    pub fn send(&mut self, from: Address, to: Address, message: &[u8]) -> Result<(), Failure> {
        // Every mail has the same sender, so every mail would meet this refusal.
        self.0.command(Mail::new(Some(from), Vec::new())).map_err(Failure::of_server)?;
        self.0.command(Rcpt::new(to, Vec::new())).map_err(|error| match code_of(&error) {
            // RFC 5321, 4.5.3.1.10: here it stands for 452.
            Some(552) => Failure::new(Blame::Moment, error),
            _ => refusal(error),
        })?;
        let go_ahead = self.0.command(Data).map_err(refusal)?;
        if !go_ahead.has_code(354) {
            return Err(Failure::of_server(format!("the server answered DATA with {}", go_ahead.code())));
        }
        self.0.set_timeout(Some(END_OF_DATA_TIMEOUT)).map_err(Failure::of_server)?;
        let taken = self.0.message(message);
        // A broken line shows at the next command, and must not hide that the mail was taken.
        self.0.set_timeout(Some(COMMAND_TIMEOUT)).ok();
        taken.map(drop).map_err(refusal)
    }
}

impl Drop for Line {
    fn drop(&mut self) {
        self.0.set_timeout(Some(QUIT_TIMEOUT)).ok();
        self.0.abort();
    }
}

fn code_of(error: &Error) -> Option<u16> {
    error.status().map(u16::from)
}

fn refusal(error: Error) -> Failure {
    let blame = match code_of(&error) {
        // The server is closing, or wants another sign-in (RFC 4954, 6).
        None | Some(421 | 432 | 454 | 530 | 534 | 535 | 538) => Blame::Server,
        Some(..500) => Blame::Moment,
        Some(_) => Blame::Mail,
    };
    Failure::new(blame, error)
}
