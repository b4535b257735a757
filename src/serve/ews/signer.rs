//! Signing replies, as ERCOT does.

use anyhow::Context;
use base64::prelude::{BASE64_STANDARD, Engine};
use bergshamra_dsig::{DsigContext, sign::sign_owned};
use bergshamra_keys::KeysManager;
use kryptering::{HashAlgorithm, SignatureAlgorithm};
use rustls::SignatureScheme;

use super::{
    reply::{self, BODY_ID},
    signature::{DSIG, EXCLUSIVE_C14N, RSA_SHA256, SHA256, WSSE},
    xml::Writer,
};
use crate::platform::{error::Result, settings::Settings, tls};

const X509: &str = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-x509-token-profile-1.0#X509v3";
const BASE64: &str = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-soap-message-security-1.0#Base64Binary";
const TOKEN_ID: &str = "signer";

pub struct Signer {
    context: DsigContext,
    /// The Security header, with its digest and signature left blank.
    template: String,
}

impl Signer {
    /// `None` when the settings name no key.
    pub fn load(settings: &Settings) -> anyhow::Result<Option<Self>> {
        let (Some(certificate), Some(key)) = (&settings.soap_signing_certificate, &settings.soap_signing_key) else {
            return Ok(None);
        };
        let certified = tls::certified_key(certificate, key)?;
        let rsa = certified.key.choose_scheme(&[SignatureScheme::RSA_PKCS1_SHA256]);
        let key = RingKey(rsa.context("soap_signing_key must be an RSA key")?);
        let context = DsigContext { hsm_signer: Some(Box::new(key)), ..DsigContext::new(KeysManager::new()) };
        Ok(Some(Self { context, template: template(certified.end_entity_cert()?) }))
    }

    /// A signed envelope around `body`.
    pub fn envelope(&self, body: &str) -> Result<String> {
        Ok(sign_owned(&self.context, reply::envelope(Some(&self.template), body)).context("cannot sign a reply")?)
    }
}

/// Keeps the private key with `ring`, whose RSA takes constant time. The `rsa` crate's is known to leak by timing.
struct RingKey(Box<dyn rustls::sign::Signer>);

impl kryptering::Signer for RingKey {
    fn algorithm(&self) -> SignatureAlgorithm {
        SignatureAlgorithm::RsaPkcs1v15(HashAlgorithm::Sha256)
    }

    fn sign(&self, data: &[u8]) -> kryptering::Result<Vec<u8>> {
        self.0.sign(data).map_err(|error| kryptering::Error::Crypto(error.to_string()))
    }
}

fn template(certificate: &[u8]) -> String {
    Writer::fragment(|xml| {
        xml.with("wsse:Security", &[("xmlns:wsse", WSSE), ("xmlns:ds", DSIG)], |xml| {
            let token = [("wsu:Id", TOKEN_ID), ("ValueType", X509), ("EncodingType", BASE64)];
            xml.with("wsse:BinarySecurityToken", &token, |xml| xml.text(BASE64_STANDARD.encode(certificate)));
            xml.nest("ds:Signature", |xml| {
                xml.nest("ds:SignedInfo", signed_info);
                xml.empty("ds:SignatureValue", &[]);
                xml.nest("ds:KeyInfo", |xml| {
                    xml.nest("wsse:SecurityTokenReference", |xml| {
                        xml.empty("wsse:Reference", &[("URI", &format!("#{TOKEN_ID}")), ("ValueType", X509)]);
                    });
                });
            });
        });
    })
}

fn signed_info(xml: &mut Writer) {
    xml.empty("ds:CanonicalizationMethod", &[("Algorithm", EXCLUSIVE_C14N)]);
    xml.empty("ds:SignatureMethod", &[("Algorithm", RSA_SHA256)]);
    xml.with("ds:Reference", &[("URI", &format!("#{BODY_ID}"))], |xml| {
        xml.nest("ds:Transforms", |xml| xml.empty("ds:Transform", &[("Algorithm", EXCLUSIVE_C14N)]));
        xml.empty("ds:DigestMethod", &[("Algorithm", SHA256)]);
        xml.empty("ds:DigestValue", &[]);
    });
}
