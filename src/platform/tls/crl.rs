//! One certificate revocation list, after RFC 5280.

use std::collections::HashSet;

use anyhow::{Context, bail, ensure};
use rustls::pki_types::{CertificateRevocationListDer, pem::PemObject};
use x509_cert::{
    Certificate,
    crl::RevokedCert,
    der::{
        self, Decode, Encode, Reader, TagMode, TagNumber,
        asn1::{AnyRef, BitStringRef},
        oid::db::rfc5280::ID_CE_ISSUING_DISTRIBUTION_POINT,
    },
    ext::Extensions,
    name::Name,
    time::Time,
};

use super::provider;
use crate::values::Instant;

const NOT_A_LIST: &str = "it is not a whole revocation list in PEM or DER";

pub struct Crl {
    pub issuer: Name,
    pub next_update: Option<Instant>,
    serials: HashSet<Vec<u8>>,
}

/// `x509_cert` has a type for this, which cannot read the version 1 lists that OpenSSL makes by default.
struct Contents {
    issuer: Name,
    next_update: Option<Time>,
    entries: Vec<RevokedCert>,
    extensions: Extensions,
}

impl Crl {
    /// Reads one list in DER or any number in PEM. One of the `authorities` must have signed each.
    pub fn read_all(file: &[u8], authorities: &[Certificate]) -> anyhow::Result<Vec<Self>> {
        let sections = CertificateRevocationListDer::pem_slice_iter(file).collect::<Result<Vec<_>, _>>();
        match sections.ok().context(NOT_A_LIST)?.as_slice() {
            [] => Ok(vec![Self::read(file, authorities)?]),
            sections => sections.iter().map(|der| Self::read(der, authorities)).collect(),
        }
    }

    fn read(der: &[u8], authorities: &[Certificate]) -> anyhow::Result<Self> {
        let [signed, algorithm, signature] = <[AnyRef; 3]>::from_der(der).ok().context(NOT_A_LIST)?;
        let Contents { issuer, next_update, entries, extensions } = Contents::read(signed).context(NOT_A_LIST)?;

        let (message, signature) = (signed.to_der()?, signature.decode_as::<BitStringRef>()?.raw_bytes());
        let schemes = provider().signature_verification_algorithms.all;
        let schemes = || schemes.iter().filter(|it| it.signature_alg_id().as_ref() == algorithm.value());
        ensure!(schemes().next().is_some(), "the list of {issuer} is signed with SHA-1, or in another way not taken");
        let named = authorities.iter().map(|it| &it.tbs_certificate).filter(|it| it.subject == issuer);
        let mut keys = named.map(|it| it.subject_public_key_info.subject_public_key.raw_bytes());
        ensure!(
            keys.any(|key| schemes().any(|it| it.verify_signature(key, &message, signature).is_ok())),
            "no certificate in tls_client_authority signed the list of {issuer}"
        );

        let all = extensions.iter().chain(entries.iter().flat_map(|it| it.crl_entry_extensions.iter().flatten()));
        if let Some(it) = { all }.find(|it| it.critical && it.extn_id != ID_CE_ISSUING_DISTRIBUTION_POINT) {
            bail!(
                "the list of {issuer} has the critical extension {}: a delta or indirect list is not taken",
                it.extn_id
            );
        }
        let serials = entries.iter().map(|it| it.serial_number.as_bytes().to_vec()).collect();
        Ok(Self { issuer, next_update: next_update.map(super::instant), serials })
    }

    pub fn names(&self, certificate: &Certificate) -> bool {
        let fields = &certificate.tbs_certificate;
        fields.issuer == self.issuer && self.serials.contains(fields.serial_number.as_bytes())
    }
}

impl Contents {
    fn read(signed: AnyRef) -> der::Result<Self> {
        signed.sequence(|fields| {
            let (_version, _algorithm): (Option<u8>, AnyRef) = (fields.decode()?, fields.decode()?);
            let (issuer, _this_update): (Name, Time) = (fields.decode()?, fields.decode()?);
            Ok(Self {
                issuer,
                next_update: fields.decode()?,
                entries: fields.decode::<Option<_>>()?.unwrap_or_default(),
                extensions: fields.context_specific(TagNumber::N0, TagMode::Explicit)?.unwrap_or_default(),
            })
        })
    }
}
