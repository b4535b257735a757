//! HTTPS, and the certificates that clients present over it.

mod crl;
mod revocations;

use std::{any::Any, path::Path, sync::Arc};

use actix_tls::accept::rustls_0_23::TlsStream;
use actix_web::{dev::Extensions, rt::net::TcpStream};
use anyhow::{Context, ensure};
use rustls::{
    RootCertStore, ServerConfig,
    crypto::{CryptoProvider, ring},
    pki_types::{CertificateDer, PrivateKeyDer, pem::PemObject},
    server::{WebPkiClientVerifier, danger::ClientCertVerifier},
    sign::{CertifiedKey, SingleCertAndKey},
};
use x509_cert::time::Time;

pub use self::revocations::Revocations;
use crate::{platform::settings::Settings, values::Instant};

/// A certificate from the configured authority, whose key the client has proved that it holds.
#[derive(Debug, Clone)]
pub struct ClientCertificate(pub CertificateDer<'static>);

/// That certificate, and those that the client sent to lead from it to the authority.
#[derive(Debug, Clone)]
pub struct ClientChain(pub Arc<[CertificateDer<'static>]>);

pub struct Https {
    pub config: ServerConfig,
    pub revocations: Option<Revocations>,
}

/// `None` when the settings ask for plain HTTP.
pub fn config(settings: &Settings) -> anyhow::Result<Option<Https>> {
    let (Some(certificate), Some(key)) = (&settings.tls_certificate, &settings.tls_key) else { return Ok(None) };
    let identity = SingleCertAndKey::from(certified_key(certificate, key)?);
    let clients = settings.tls_client_authority.as_deref().map(verifier).transpose()?;
    let config = ServerConfig::builder_with_provider(provider())
        .with_safe_default_protocol_versions()?
        .with_client_cert_verifier(clients.unwrap_or_else(WebPkiClientVerifier::no_client_auth))
        .with_cert_resolver(Arc::new(identity));
    let lists = settings.tls_client_revocations.as_deref().zip(settings.tls_client_authority.as_deref());
    let revocations = lists.map(|(file, authority)| Revocations::open(file, &certificates(authority)?)).transpose()?;
    Ok(Some(Https { config, revocations }))
}

#[expect(deprecated, reason = "ring has no post-quantum key exchange, but builds with a C compiler alone")]
fn provider() -> Arc<CryptoProvider> {
    ring::default_provider().into()
}

/// For the bucket's client, which takes the process's default. A program that embeds Fuelcase may have set one.
pub fn install_provider() {
    Arc::unwrap_or_clone(provider()).install_default().ok();
}

fn verifier(authority: &Path) -> anyhow::Result<Arc<dyn ClientCertVerifier>> {
    let mut roots = RootCertStore::empty();
    for certificate in certificates(authority)? {
        roots.add(certificate).with_context(|| format!("{} cannot serve as an authority", authority.display()))?;
    }
    // People with passwords and programs with tokens come in by the same port.
    let verifier = WebPkiClientVerifier::builder_with_provider(roots.into(), provider());
    Ok(verifier.allow_unauthenticated().build()?)
}

/// Reads a certificate chain and its private key from PEM files, and checks that they belong together.
pub fn certified_key(certificate: &Path, key: &Path) -> anyhow::Result<CertifiedKey> {
    let private = PrivateKeyDer::from_pem_file(key)
        .with_context(|| format!("cannot read an unencrypted PEM private key from {}", key.display()))?;
    CertifiedKey::from_der(certificates(certificate)?, private, &provider())
        .with_context(|| format!("{} is not a usable key for {}", key.display(), certificate.display()))
}

fn certificates(file: &Path) -> anyhow::Result<Vec<CertificateDer<'static>>> {
    let all: Vec<_> = CertificateDer::pem_file_iter(file)
        .and_then(Iterator::collect)
        .with_context(|| format!("cannot read certificates from {}", file.display()))?;
    ensure!(!all.is_empty(), "{} holds no PEM certificate", file.display());
    Ok(all)
}

/// Keeps a new connection's [`ClientCertificate`] where its requests can find it.
pub fn note_certificate(connection: &dyn Any, data: &mut Extensions) {
    let session = connection.downcast_ref::<TlsStream<TcpStream>>().map(|stream| stream.get_ref().1);
    if let Some(chain @ [own, ..]) = session.and_then(|session| session.peer_certificates()) {
        data.insert(ClientCertificate(own.clone()));
        data.insert(ClientChain(chain.into()));
    }
}

/// A time in a certificate or a revocation list.
pub fn instant(time: Time) -> Instant {
    time.to_unix_duration().as_micros().try_into().ok().and_then(Instant::from_micros).unwrap_or(Instant::END)
}
