//! Signing replies, as ERCOT does.

use anyhow::Context;
use base64::prelude::{BASE64_STANDARD, Engine};
use bergshamra_c14n::C14nMode;
use ring::digest;
use rustls::SignatureScheme;

use super::{
    algorithms::{EXCLUSIVE_C14N, RSA_SHA256, SHA256},
    reply::{self, BODY_ID},
    signature::DSIG,
    xml::{Element, WSSE, Writer},
};
use crate::platform::{error::Result, settings::Settings, tls};

const X509: &str = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-x509-token-profile-1.0#X509v3";
const BASE64: &str = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-soap-message-security-1.0#Base64Binary";
const TOKEN_ID: &str = "signer";

pub struct Signer {
    key: Box<dyn rustls::sign::Signer>,
    /// In base64.
    certificate: String,
}

impl Signer {
    /// `None` when the settings name no key.
    pub fn load(settings: &Settings) -> anyhow::Result<Option<Self>> {
        let (Some(certificate), Some(key)) = (&settings.soap_signing_certificate, &settings.soap_signing_key) else {
            return Ok(None);
        };
        let certified = tls::certified_key(certificate, key)?;
        let rsa = certified.key.choose_scheme(&[SignatureScheme::RSA_PKCS1_SHA256]);
        let key = rsa.context("soap_signing_key must be an RSA key")?;
        Ok(Some(Self { key, certificate: BASE64_STANDARD.encode(certified.end_entity_cert()?) }))
    }

    /// A signed envelope around `body`.
    pub fn envelope(&self, body: &str) -> Result<String> {
        Ok(reply::envelope(Some(&self.header(body).context("cannot sign a reply")?), body))
    }

    /// An element's exclusive canonical form does not depend on what is around it, so each part is taken alone.
    fn header(&self, body: &str) -> anyhow::Result<String> {
        let unsigned = reply::envelope(None, body);
        let unsigned = uppsala::parse(&unsigned)?;
        let body = Element::top(&unsigned)?.required("Body")?.canonical(C14nMode::Exclusive, &[])?;
        let digest = BASE64_STANDARD.encode(digest::digest(&digest::SHA256, &body));
        let info =
            Writer::fragment(|xml| xml.with("ds:SignedInfo", &[("xmlns:ds", DSIG)], |xml| signed_info(xml, &digest)));
        let signed = Element::top(&uppsala::parse(&info)?)?.canonical(C14nMode::Exclusive, &[])?;
        Ok(security(&self.certificate, &digest, &BASE64_STANDARD.encode(self.key.sign(&signed)?)))
    }
}

fn security(certificate: &str, digest: &str, signature: &str) -> String {
    Writer::fragment(|xml| {
        xml.with("wsse:Security", &[("xmlns:wsse", WSSE), ("xmlns:ds", DSIG)], |xml| {
            let token = [("wsu:Id", TOKEN_ID), ("ValueType", X509), ("EncodingType", BASE64)];
            xml.with("wsse:BinarySecurityToken", &token, |xml| xml.text(certificate));
            xml.nest("ds:Signature", |xml| {
                xml.nest("ds:SignedInfo", |xml| signed_info(xml, digest));
                xml.leaf("ds:SignatureValue", signature);
                xml.nest("ds:KeyInfo", |xml| {
                    xml.nest("wsse:SecurityTokenReference", |xml| {
                        xml.empty("wsse:Reference", &[("URI", &format!("#{TOKEN_ID}")), ("ValueType", X509)]);
                    });
                });
            });
        });
    })
}

fn signed_info(xml: &mut Writer, digest: &str) {
    xml.empty("ds:CanonicalizationMethod", &[("Algorithm", EXCLUSIVE_C14N)]);
    xml.empty("ds:SignatureMethod", &[("Algorithm", RSA_SHA256)]);
    xml.with("ds:Reference", &[("URI", &format!("#{BODY_ID}"))], |xml| {
        xml.nest("ds:Transforms", |xml| xml.empty("ds:Transform", &[("Algorithm", EXCLUSIVE_C14N)]));
        xml.empty("ds:DigestMethod", &[("Algorithm", SHA256)]);
        xml.leaf("ds:DigestValue", digest);
    });
}
