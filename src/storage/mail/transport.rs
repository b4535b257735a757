//! Where mail goes: an SMTP server, or a folder of .eml files.

use std::{io::Write, net::IpAddr, path::PathBuf, time::Duration};

use anyhow::Context;
use lettre::{SmtpTransport, Transport as _, address::Envelope};
use mail_builder::MessageBuilder;
use tempfile::NamedTempFile;
use url::Url;

use super::outbox::Mail;
use crate::platform::{disk::create_private_folder, settings::Settings};

const TIMEOUT: Duration = Duration::from_secs(20);

pub struct Transport {
    from: String,
    route: Route,
}

enum Route {
    /// The blocking client, because the async one's timeout covers only connecting.
    Smtp(SmtpTransport),
    Folder(PathBuf),
}

pub struct Failure {
    pub reason: String,
    /// The server refused this mail, and may well take the next.
    pub answered: bool,
}

impl Transport {
    pub fn new(settings: &Settings) -> anyhow::Result<Self> {
        let route = match &settings.smtp_url {
            Some(url) => Route::Smtp(smtp(url).context("smtp_url must look like smtp://user:password@host:587")?),
            None => Route::Folder(settings.data_dir.join("mail")),
        };
        Ok(Self { from: settings.mail_from.as_deref().unwrap_or("fuelcase@localhost").to_owned(), route })
    }

    /// Greets the server, or names the folder, and sends nothing.
    pub fn probe(&self) -> anyhow::Result<String> {
        match &self.route {
            Route::Smtp(smtp) if smtp.test_connection()? => {
                Ok(format!("the SMTP server answers; mail is from {}", self.from))
            }
            Route::Smtp(_) => anyhow::bail!("the SMTP server does not answer"),
            Route::Folder(folder) => Ok(format!("no SMTP server, so it is written to {}", folder.display())),
        }
    }

    pub fn send(&self, mail: &Mail) -> Result<(), Failure> {
        self.try_send(mail).map_err(|error| Failure {
            answered: error.downcast_ref::<lettre::transport::smtp::Error>().is_some_and(|it| it.status().is_some()),
            reason: error.to_string().chars().filter(|c| !c.is_control()).take(500).collect(),
        })
    }

    fn try_send(&self, mail: &Mail) -> anyhow::Result<()> {
        let message = MessageBuilder::new()
            .from(("Fuelcase", self.from.as_str()))
            .to(&*mail.recipient)
            .subject(mail.subject.replace(char::is_control, " "))
            .message_id(mail.message_id.as_str())
            .date(mail.queued_at.central().timestamp())
            .header("Auto-Submitted", mail_builder::headers::raw::Raw::new("auto-generated"))
            .text_body(mail.body.replace('\r', ""))
            .write_to_vec()?;
        match &self.route {
            Route::Smtp(smtp) => {
                smtp.send_raw(&Envelope::new(Some(self.from.parse()?), vec![mail.recipient.parse()?])?, &message)?;
            }
            Route::Folder(folder) => {
                create_private_folder(folder)?;
                // Renamed into place, so that whoever watches the folder never reads half a mail.
                let mut file = NamedTempFile::new_in(folder)?;
                file.write_all(&message)?;
                file.as_file().sync_all()?;
                file.persist(folder.join(format!("{:08}.eml", mail.id)))?;
            }
        }
        Ok(())
    }
}

/// Mail that leaves the machine needs TLS, unless the URL itself says otherwise.
fn smtp(url: &str) -> anyhow::Result<SmtpTransport> {
    let mut url = Url::parse(url)?;
    let host = url.host_str().context("it names no host")?.trim_matches(['[', ']']);
    let local = host == "localhost" || host.parse::<IpAddr>().is_ok_and(|ip| ip.is_loopback());
    if url.scheme() == "smtp" && !local && !url.query_pairs().any(|(name, _)| name == "tls") {
        url.query_pairs_mut().append_pair("tls", "required");
    }
    Ok(SmtpTransport::from_url(url.as_str())?.timeout(Some(TIMEOUT)).build())
}
