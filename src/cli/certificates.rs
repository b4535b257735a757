//! `fuelcase certificate`.

use std::{
    fs,
    io::{self, Write},
    path::PathBuf,
};

use anyhow::Context;
use clap::Subcommand;

use crate::{
    rules::accounts::{CredentialKind, access::Actor},
    values::Email,
    workflow::{
        accounts::{
            certificates::{self, Certificate},
            credentials, users,
        },
        action::App,
    },
};

#[derive(Subcommand)]
pub enum CertificateCommand {
    /// Let a client certificate act as a user, and print its fingerprint
    Add {
        email: Email,
        /// The certificate, in PEM or DER. Its private key stays with the user
        file: PathBuf,
    },
    /// Print the fingerprint, expiry and subject of each of a user's certificates
    List { email: Email },
    /// Stop a certificate from acting as a user, at once
    Revoke {
        email: Email,
        /// The certificate's SHA-256 fingerprint
        fingerprint: String,
    },
}

impl CertificateCommand {
    pub fn run(self, app: &App) -> anyhow::Result<()> {
        match self {
            Self::Add { email, file } => {
                let bytes = fs::read(&file).with_context(|| format!("cannot read {}", file.display()))?;
                let certificate = Certificate::read(&bytes).with_context(|| file.display().to_string())?;
                app.write(&Actor::Operator, |tx| {
                    let user = users::by_email(tx, &email)?;
                    certificates::add(tx, &user, &certificate)
                })?;
                eprintln!("{} acts as {email} until {}.", certificate.subject, certificate.validity.end.long());
                writeln!(io::stdout(), "{}", certificate.fingerprint)?;
            }
            Self::List { email } => {
                let held = app.read(&Actor::Operator, |tx| {
                    let user = users::by_email(tx, &email)?;
                    credentials::list(tx, user.id)
                })?;
                for it in held.iter().filter(|it| it.kind == CredentialKind::Certificate) {
                    writeln!(io::stdout(), "{}\t{}\t{}", it.digest, it.expires_at, it.label)?;
                }
            }
            Self::Revoke { email, fingerprint } => app.write(&Actor::Operator, |tx| {
                let user = users::by_email(tx, &email)?;
                // OpenSSL prints fingerprints as AB:CD:…
                credentials::revoke(tx, user.id, &fingerprint.replace(':', "").to_ascii_lowercase())
            })?,
        }
        Ok(())
    }
}
