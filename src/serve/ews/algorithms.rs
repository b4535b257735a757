//! The algorithms that a signature may name, and the keys that go with them.

use std::ops::RangeInclusive;

use ring::{
    digest,
    signature::{self, UnparsedPublicKey, VerificationAlgorithm},
};
use x509_cert::{
    Certificate,
    der::{
        Decode,
        asn1::{ObjectIdentifier, UintRef},
        oid::db::rfc5912::{RSA_ENCRYPTION, SECP_256_R_1, SECP_384_R_1},
    },
};

pub const EXCLUSIVE_C14N: &str = "http://www.w3.org/2001/10/xml-exc-c14n#";
pub const RSA_SHA256: &str = "http://www.w3.org/2001/04/xmldsig-more#rsa-sha256";
pub const SHA256: &str = "http://www.w3.org/2001/04/xmlenc#sha256";

const RSA_BITS: RangeInclusive<usize> = 2048..=4096;

pub fn is_taken(uri: &str) -> bool {
    uri == EXCLUSIVE_C14N || hash(uri).is_some() || Scheme::named(uri).is_some()
}

/// What a `DigestMethod` names.
pub fn hash(uri: &str) -> Option<&'static digest::Algorithm> {
    Some(match uri {
        "http://www.w3.org/2000/09/xmldsig#sha1" => &digest::SHA1_FOR_LEGACY_USE_ONLY,
        SHA256 => &digest::SHA256,
        "http://www.w3.org/2001/04/xmldsig-more#sha384" => &digest::SHA384,
        "http://www.w3.org/2001/04/xmlenc#sha512" => &digest::SHA512,
        _ => return None,
    })
}

/// What a `SignatureMethod` names.
pub struct Scheme {
    algorithm: &'static dyn VerificationAlgorithm,
    pub key: KeyKind,
}

#[derive(Debug, Clone, Copy, thiserror::Error)]
pub enum KeyKind {
    #[error("RSA of 2,048 to 4,096 bits")]
    Rsa,
    #[error("on the curve P-256")]
    P256,
    #[error("on the curve P-384")]
    P384,
}

impl Scheme {
    pub fn named(uri: &str) -> Option<Self> {
        use KeyKind::{P256, P384, Rsa};
        let (algorithm, key): (&dyn VerificationAlgorithm, _) = match uri {
            "http://www.w3.org/2000/09/xmldsig#rsa-sha1" => {
                (&signature::RSA_PKCS1_2048_8192_SHA1_FOR_LEGACY_USE_ONLY, Rsa)
            }
            RSA_SHA256 => (&signature::RSA_PKCS1_2048_8192_SHA256, Rsa),
            "http://www.w3.org/2001/04/xmldsig-more#rsa-sha384" => (&signature::RSA_PKCS1_2048_8192_SHA384, Rsa),
            "http://www.w3.org/2001/04/xmldsig-more#rsa-sha512" => (&signature::RSA_PKCS1_2048_8192_SHA512, Rsa),
            "http://www.w3.org/2001/04/xmldsig-more#ecdsa-sha256" => (&signature::ECDSA_P256_SHA256_FIXED, P256),
            "http://www.w3.org/2001/04/xmldsig-more#ecdsa-sha384" => (&signature::ECDSA_P384_SHA384_FIXED, P384),
            _ => return None,
        };
        Some(Self { algorithm, key })
    }

    /// A certificate's key, if it is of this scheme's kind and size.
    pub fn key_of(&self, certificate: &[u8]) -> Option<UnparsedPublicKey<Vec<u8>>> {
        let info = Certificate::from_der(certificate).ok()?.tbs_certificate.subject_public_key_info;
        let key = info.subject_public_key.as_bytes()?;
        let curve = info.algorithm.parameters.and_then(|it| it.decode_as::<ObjectIdentifier>().ok());
        let fits = match self.key {
            KeyKind::Rsa => info.algorithm.oid == RSA_ENCRYPTION && RSA_BITS.contains(&modulus_bits(key)?),
            KeyKind::P256 => curve == Some(SECP_256_R_1),
            KeyKind::P384 => curve == Some(SECP_384_R_1),
        };
        fits.then(|| UnparsedPublicKey::new(self.algorithm, key.to_vec()))
    }
}

/// Of an RSA key, as PKCS #1 writes it.
fn modulus_bits(key: &[u8]) -> Option<usize> {
    let [modulus, _exponent] = <[UintRef; 2]>::from_der(key).ok()?;
    let modulus = modulus.as_bytes();
    Some(modulus.len() * 8 - usize::try_from(modulus.first()?.leading_zeros()).ok()?)
}
