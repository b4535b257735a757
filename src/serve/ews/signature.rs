//! Verifying a WS-Security signature.
//!
//! All of XML Signature would let a sender read files and sign less than it seems to, so this is only the part
//! that WS-Security clients need. `bergshamra` canonicalises, and `ring` does the cryptography.

use std::collections::HashMap;

use bergshamra_c14n::C14nMode;
use itertools::Itertools;
use ring::digest;

use super::{
    algorithms::{self, EXCLUSIVE_C14N, Scheme},
    message::Envelope,
    values::Time,
    xml::{self, Element, WSSE, WSU},
};
use crate::values::{BadValue, Instant};

pub const DSIG: &str = "http://www.w3.org/2000/09/xmldsig#";

/// In any namespace, which takes in `wsu:Id` and `xml:id`.
const ID_ATTRIBUTES: [&str; 4] = ["Id", "ID", "id", "AssertionID"];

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
        let (ids, signed_info) = (ids(self.body)?, self.element.required("SignedInfo")?);
        let mut covered = false;
        for reference in signed_info.all("Reference") {
            covered |= check_reference(reference, &ids)?.id == self.body.id;
        }
        self.check_value(signed_info, trusted)?;
        if !covered {
            return Err(BadValue::new("it does not cover the Body"));
        }
        self.check_expiry(now)
    }

    fn check_value(&self, signed_info: Element, trusted: &[Vec<u8>]) -> Result<(), BadValue> {
        let method = signed_info.required("SignatureMethod")?;
        let scheme = algorithm(method).and_then(Scheme::named).ok_or_else(|| unsupported(method))?;
        let keys = trusted.iter().filter_map(|der| scheme.key_of(der)).collect_vec();
        if keys.is_empty() {
            return Err(BadValue(format!("its certificate's key is not {}", scheme.key)));
        }
        let signed = exclusive(signed_info, signed_info.required("CanonicalizationMethod")?)?;
        let value = decoded(self.element.required("SignatureValue")?)?;
        let verified = keys.iter().any(|key| key.verify(&signed, &value).is_ok());
        verified.then_some(()).ok_or_else(|| BadValue::new("signature value verification failed"))
    }

    fn check_expiry(&self, now: Instant) -> Result<(), BadValue> {
        let timestamp = self.security.children().find(|it| it.is(WSU, "Timestamp"));
        match timestamp.map_or(Ok(None), |it| it.optional_value("Expires"))? {
            Some(Time(expires)) if expires < now => Err(BadValue(format!("it expired at {expires}"))),
            _ => Ok(()),
        }
    }
}

/// Refuses an ID that is used twice, which could have one element signed and another acted on.
fn ids(any: Element<'_>) -> Result<HashMap<&str, Element<'_>>, BadValue> {
    let mut ids = HashMap::new();
    for element in any.everywhere() {
        for id in ID_ATTRIBUTES.iter().filter_map(|name| element.attributes(name).next()) {
            if ids.insert(id, element).is_some() {
                return Err(BadValue(xml::brief(format_args!("invalid XML structure: duplicate ID: {id}"))));
            }
        }
    }
    Ok(ids)
}

/// Returns the element that `reference` names, if that has the digest that it gives.
fn check_reference<'a>(reference: Element, ids: &HashMap<&str, Element<'a>>) -> Result<Element<'a>, BadValue> {
    let id = reference.attributes("URI").next().and_then(|uri| uri.strip_prefix('#')).unwrap_or_default();
    let missing = || BadValue(xml::brief(format_args!("invalid URI reference: ID not found: {id}")));
    let target = *ids.get(id).ok_or_else(missing)?;
    let method = reference.required("DigestMethod")?;
    let hash = algorithm(method).and_then(algorithms::hash).ok_or_else(|| unsupported(method))?;
    let expected = decoded(reference.required("DigestValue")?)?;
    if digest::digest(hash, &transformed(target, reference)?).as_ref() != expected {
        let reason = format!("Reference digest failed: URI=#{id}: expected digest does not match computed digest");
        return Err(BadValue(xml::brief(reason)));
    }
    Ok(target)
}

fn transformed(target: Element, reference: Element) -> Result<Vec<u8>, BadValue> {
    let listed = reference.optional("Transforms")?.into_iter().flat_map(Element::children);
    let mut transforms = listed.filter(|it| it.name() == "Transform");
    // With no transform, XML Signature prescribes inclusive canonicalisation.
    let Some(first) = transforms.next() else { return target.canonical(C14nMode::Inclusive, &[]) };
    transforms.try_fold(exclusive(target, first)?, |bytes, transform| {
        exclusive(Element::top(&xml::parse(&String::from_utf8_lossy(&bytes))?)?, transform)
    })
}

/// Canonicalises `target` as `method`, a Transform or a CanonicalizationMethod, says to.
fn exclusive(target: Element, method: Element) -> Result<Vec<u8>, BadValue> {
    if algorithm(method) != Some(EXCLUSIVE_C14N) {
        return Err(unsupported(method));
    }
    let mut lists = method.children().filter(|it| it.name() == "InclusiveNamespaces");
    let prefixes = lists.find_map(|it| it.attributes("PrefixList").next()).unwrap_or_default();
    target.canonical(C14nMode::Exclusive, &prefixes.split_whitespace().collect_vec())
}

fn algorithm(method: Element<'_>) -> Option<&str> {
    method.attributes("Algorithm").next()
}

fn unsupported(method: Element) -> BadValue {
    BadValue(format!("unsupported algorithm in {}", method.name()))
}

fn decoded(value: Element) -> Result<Vec<u8>, BadValue> {
    xml::base64(&value.text()).ok_or_else(|| BadValue(format!("{} is not base64", value.name())))
}

/// Goes by local names, in any namespace and at any depth, so that it sees whatever the verifier might.
fn screen(signed_info: Element) -> Result<(), BadValue> {
    if signed_info.descendants().filter(|it| matches!(it.name(), "Reference" | "Transform")).count() > MOST_PASSES {
        return Err(BadValue(format!("it has more than {MOST_PASSES} references and transforms")));
    }
    for element in signed_info.descendants() {
        if let Some(other) = element.attributes("Algorithm").find(|it| !algorithms::is_taken(it)) {
            let name = other.rsplit('/').next().unwrap_or(other);
            return Err(BadValue::quoting(
                name,
                "is not exclusive canonicalisation, SHA-1 or SHA-2, RSA with either, or ECDSA with SHA-256 or SHA-384",
            ));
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
