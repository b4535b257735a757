//! Verifying a WS-Security signature.
//!
//! `bergshamra` canonicalises and does the cryptography. It implements all of XML Signature, which lets a
//! sender read files and sign less than it seems to, so only what WS-Security clients need gets that far.

use bergshamra_dsig::{DsigContext, VerifyResult, verify::verify_document_with_source};
use bergshamra_keys::{KeysManager, loader::load_x509_cert_der};
use itertools::Itertools;

use super::{
    message::Envelope,
    values::Time,
    xml::{self, Element},
};
use crate::values::{BadValue, Instant};

pub const WSSE: &str = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd";
pub const WSU: &str = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd";
pub const DSIG: &str = "http://www.w3.org/2000/09/xmldsig#";

pub const EXCLUSIVE_C14N: &str = "http://www.w3.org/2001/10/xml-exc-c14n#";
pub const RSA_SHA256: &str = "http://www.w3.org/2001/04/xmldsig-more#rsa-sha256";
pub const SHA256: &str = "http://www.w3.org/2001/04/xmlenc#sha256";
const RSA_SHA1: &str = "http://www.w3.org/2000/09/xmldsig#rsa-sha1";
const SHA1: &str = "http://www.w3.org/2000/09/xmldsig#sha1";
const ALGORITHMS: [&str; 5] = [EXCLUSIVE_C14N, RSA_SHA256, SHA256, RSA_SHA1, SHA1];

/// Each reference and each transform is a pass over the message.
const MOST_PASSES: usize = 16;
const MOST_CERTIFICATES: usize = 8;

/// A signature of a kind that we take, not yet verified.
pub struct Signature<'a> {
    element: Element<'a>,
    security: Element<'a>,
    body: Element<'a>,
}

impl<'a> Signature<'a> {
    pub fn find(envelope: &Envelope<'a>) -> Result<Option<Self>, BadValue> {
        let everywhere = envelope.root.descendants().filter(|it| it.is(DSIG, "Signature"));
        let only = everywhere.at_most_one().map_err(|_| BadValue::new("the message has more than one"))?;
        let Some(element) = only else { return Ok(None) };
        let security = envelope.security.filter(|security| security.children().any(|it| it.id == element.id));
        let security = security.ok_or_else(|| BadValue::new("it is not in the Security header"))?;
        screen(element.required("SignedInfo")?)?;
        Ok(Some(Self { element, security, body: envelope.body }))
    }

    /// The certificates that came with it, in DER. Nothing is known of them yet.
    pub fn certificates(&self) -> impl Iterator<Item = Vec<u8>> {
        let carries_one = |it: &Element| {
            it.is(WSSE, "BinarySecurityToken") || it.is(WSSE, "KeyIdentifier") || it.is(DSIG, "X509Certificate")
        };
        self.security.descendants().filter(carries_one).take(MOST_CERTIFICATES).filter_map(|it| xml::base64(&it.text()))
    }

    /// Passes only if one of the `trusted` certificates signed the very Body that is acted on.
    pub fn verify(&self, trusted: &[Vec<u8>], now: Instant) -> Result<(), BadValue> {
        let mut keys = KeysManager::new();
        keys.add_keys(trusted.iter().flat_map(|der| load_x509_cert_der(der)));
        if keys.is_empty() {
            return Err(BadValue::new("its certificate's key is not RSA of 2,048 to 4,096 bits"));
        }
        // Strict mode wants what is signed beside or around its signature, which a Body never is.
        let context = DsigContext { strict_verification: false, ..DsigContext::new(keys) };
        let document = self.body.document;
        match verify_document_with_source(&context, document, Some(document.input_text())) {
            Ok(VerifyResult::Valid { signature_node, references, .. }) => {
                let covered = references.iter().any(|it| it.digest_verified && it.resolved_node == Some(self.body.id));
                if !covered || signature_node != self.element.id {
                    return Err(BadValue::new("it does not cover the Body"));
                }
                self.check_expiry(now)
            }
            Ok(VerifyResult::Invalid { reason }) => Err(BadValue(xml::brief(reason))),
            Err(error) => Err(BadValue(xml::brief(error))),
        }
    }

    fn check_expiry(&self, now: Instant) -> Result<(), BadValue> {
        let timestamp = self.security.children().find(|it| it.is(WSU, "Timestamp"));
        match timestamp.map_or(Ok(None), |it| it.optional_value("Expires"))? {
            Some(Time(expires)) if expires < now => Err(BadValue(format!("it expired at {expires}"))),
            _ => Ok(()),
        }
    }
}

/// Goes by local names, in any namespace and at any depth, so that it sees whatever the verifier might.
fn screen(signed_info: Element) -> Result<(), BadValue> {
    if signed_info.descendants().filter(|it| matches!(it.name(), "Reference" | "Transform")).count() > MOST_PASSES {
        return Err(BadValue(format!("it has more than {MOST_PASSES} references and transforms")));
    }
    for element in signed_info.descendants() {
        if let Some(other) = element.attributes("Algorithm").find(|it| !ALGORITHMS.contains(it)) {
            let name = other.rsplit('/').next().unwrap_or(other);
            return Err(BadValue::quoting(name, "is not exclusive canonicalisation, or RSA with SHA-1 or SHA-256"));
        }
        if element.name() == "Reference" && !element.attributes("URI").exactly_one().is_ok_and(is_local) {
            return Err(BadValue::new("each Reference must name an element of this message by its Id"));
        }
    }
    Ok(())
}

fn is_local(uri: &str) -> bool {
    uri.strip_prefix('#').is_some_and(|id| !id.is_empty() && !id.contains('('))
}
