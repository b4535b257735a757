//! Client certificates. Each stands for one user, from when it is added until it expires or is revoked.

use std::ops::Range;

use rustls::pki_types::{CertificateDer, pem::PemObject};
use serde_json::json;
use x509_cert::der::Decode;

use super::credentials;
use crate::{
    platform::{
        error::{Error, Result},
        secret,
        tls::instant,
    },
    rules::accounts::{
        CredentialKind,
        access::{Actor, User},
    },
    storage::accounts::secrets::{self, Credential},
    values::{BadValue, Instant},
    workflow::action::Tx,
};

#[derive(Debug)]
pub struct Certificate {
    /// The SHA-256 of the whole certificate, in hex.
    pub fingerprint: String,
    pub subject: String,
    pub validity: Range<Instant>,
}

impl Certificate {
    /// Reads a file in DER, or the first certificate of one in PEM.
    pub fn read(file: &[u8]) -> Result<Self, BadValue> {
        let der = CertificateDer::from_pem_slice(file).unwrap_or_else(|_| file.into());
        let fields = x509_cert::Certificate::from_der(&der)
            .map_err(|_| BadValue::new("this is not an X.509 certificate in PEM or DER"))?
            .tbs_certificate;
        Ok(Self {
            fingerprint: secret::digest(&der),
            subject: fields.subject.to_string().chars().filter(|c| !c.is_control()).take(200).collect(),
            validity: instant(fields.validity.not_before)..instant(fields.validity.not_after),
        })
    }
}

/// A certificate is public, so showing one proves nothing: only whoever runs the server may say whose it is.
pub fn add(tx: &mut Tx, user: &User, certificate: &Certificate) -> Result<()> {
    if !matches!(tx.actor, Actor::Operator) {
        return Err(Error::Forbidden("Certificates are added on the server's command line.".into()));
    }
    let Certificate { fingerprint, subject, validity } = certificate;
    if !validity.contains(&tx.real_now) {
        let message = format!("This certificate is valid only from {} to {}.", validity.start, validity.end);
        return Err(Error::conflict("certificate_not_valid", message));
    }
    if let Some(holder) = secrets::holder(tx.db, CredentialKind::Certificate, fingerprint, tx.real_now)? {
        return Err(Error::conflict(
            "certificate_in_use",
            format!("This certificate belongs to {}.", holder.user.email),
        ));
    }
    let credential = Credential {
        digest: fingerprint.clone(),
        user_id: user.id,
        kind: CredentialKind::Certificate,
        label: subject.clone(),
        created_at: tx.real_now,
        expires_at: validity.end,
        read_only: false,
        confirmed_until: None,
    };
    credentials::keep(tx, user, &credential, json!({ "fingerprint": fingerprint, "subject": subject }))
}

/// Those of the `offered` certificates, in DER, that are the actor's own.
pub fn own_among(tx: &mut Tx, offered: impl Iterator<Item = Vec<u8>>) -> Result<Vec<Vec<u8>>> {
    let held = credentials::list(tx, tx.actor.user()?.id)?;
    let is_held = |digest: &str| held.iter().any(|it| it.kind == CredentialKind::Certificate && it.digest == digest);
    Ok(offered.filter(|der| is_held(secret::digest(der).as_str())).collect())
}
