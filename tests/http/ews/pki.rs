//! Certificates and keys for tests alone. `ring` cannot make RSA keys, so two are kept in `keys/`.

use std::fs;

use rcgen::{
    BasicConstraints, Certificate, CertificateParams, CertificateRevocationList, CertificateRevocationListParams,
    CertifiedIssuer, DnType, IsCa, KeyIdMethod, KeyPair, RevokedCertParams, SigningKey,
};
use reqwest::blocking::{Client, ClientBuilder};
use x509_cert::der::{
    Any, Decode, Encode,
    asn1::{BitString, UintRef},
};

use crate::support::World;

pub const FIRST_KEY: &str = include_str!("keys/test-only-first.pem");
pub const SECOND_KEY: &str = include_str!("keys/test-only-second.pem");

pub struct Authority(CertifiedIssuer<'static, KeyPair>);

pub struct Holder {
    pub certificate: Certificate,
    pub key: KeyPair,
}

/// An RSA public key that nobody can sign for.
struct Invented(Vec<u8>);

impl rcgen::PublicKeyData for Invented {
    fn der_bytes(&self) -> &[u8] {
        &self.0
    }

    fn algorithm(&self) -> &'static rcgen::SignatureAlgorithm {
        &rcgen::PKCS_RSA_SHA256
    }
}

fn params(name: &str) -> CertificateParams {
    let mut params = CertificateParams::new(["127.0.0.1".to_owned()]).unwrap();
    params.distinguished_name.push(DnType::CommonName, format!("{name} (test only)"));
    params
}

fn authority_params(name: &str) -> CertificateParams {
    let mut params = params(name);
    params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
    params
}

impl Authority {
    pub fn new(name: &str) -> Self {
        Self(CertifiedIssuer::self_signed(authority_params(name), KeyPair::generate().unwrap()).unwrap())
    }

    pub fn delegate(&self, name: &str) -> Self {
        Self(CertifiedIssuer::signed_by(authority_params(name), KeyPair::generate().unwrap(), &self.0).unwrap())
    }

    pub fn certificate(&self) -> &Certificate {
        self.0.as_ref()
    }

    /// A revocation list, whose successor is due as `year` begins.
    pub fn revoke_until(&self, year: i32, certificates: &[&Certificate]) -> CertificateRevocationList {
        let this_update = rcgen::date_time_ymd(2020, 1, 1);
        let entry = |certificate: &&Certificate| {
            let serial = x509_cert::Certificate::from_der(certificate.der()).unwrap().tbs_certificate.serial_number;
            let serial_number = serial.as_bytes().to_vec().into();
            RevokedCertParams { serial_number, revocation_time: this_update, reason_code: None, invalidity_date: None }
        };
        let list = CertificateRevocationListParams {
            this_update,
            next_update: rcgen::date_time_ymd(year, 1, 1),
            crl_number: 1.into(),
            issuing_distribution_point: None,
            revoked_certs: certificates.iter().map(entry).collect(),
            key_identifier_method: KeyIdMethod::Sha256,
        };
        list.signed_by(&self.0).unwrap()
    }

    pub fn revoke(&self, certificates: &[&Certificate]) -> CertificateRevocationList {
        self.revoke_until(2099, certificates)
    }

    /// The same list in DER as version 1, which has neither a version field nor extensions.
    pub fn as_version_1(&self, list: &CertificateRevocationList) -> Vec<u8> {
        let [signed, algorithm, _] = <[Any; 3]>::from_der(list.der()).unwrap();
        let fields: Vec<Any> = signed.decode_as().unwrap();
        let signed = fields[1..fields.len() - 1].to_vec().to_der().unwrap();
        let signature = BitString::from_bytes(&self.0.key().sign(&signed).unwrap()).unwrap();
        [Any::from_der(&signed).unwrap(), algorithm, Any::encode_from(&signature).unwrap()].to_der().unwrap()
    }

    pub fn issue(&self, name: &str, key: &str) -> Holder {
        self.issue_until(2099, name, key)
    }

    pub fn issue_until(&self, year: i32, name: &str, key: &str) -> Holder {
        let (mut params, key) = (params(name), KeyPair::from_pem(key).unwrap());
        params.not_after = rcgen::date_time_ymd(year, 1, 1);
        Holder { certificate: params.signed_by(&key, &self.0).unwrap(), key }
    }

    pub fn issue_for_modulus(&self, bits: usize) -> Certificate {
        let modulus = [vec![1 << ((bits - 1) % 8)], vec![1; (bits - 1) / 8]].concat();
        let key = [UintRef::new(&modulus).unwrap(), UintRef::new(&[1, 0, 1]).unwrap()].to_der().unwrap();
        params("invented").signed_by(&Invented(key), &self.0).unwrap()
    }

    /// A client that trusts this authority, and presents the `holder`'s certificate.
    pub fn client(&self, holder: Option<&Holder>) -> Client {
        self.client_builder(holder).build().unwrap()
    }

    pub fn client_builder(&self, holder: Option<&Holder>) -> ClientBuilder {
        let mut client = World::http().tls_certs_only([reqwest::Certificate::from_der(self.0.der()).unwrap()]);
        if let Some(Holder { certificate, key }) = holder {
            let pem = certificate.pem() + &key.serialize_pem();
            client = client.identity(reqwest::Identity::from_pem(pem.as_bytes()).unwrap());
        }
        client
    }
}

impl World {
    /// Saves a file in the installation's folder, and returns its path.
    pub fn pki_file(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        let path = self.folder.path().join(name);
        fs::write(&path, content).unwrap();
        path.to_str().unwrap().to_owned()
    }

    /// Returns the certificate's fingerprint.
    pub fn register(&self, email: &str, holder: &Holder) -> String {
        self.run(&["certificate", "add", email, &self.pki_file("user.pem", holder.certificate.pem())]).trim().to_owned()
    }

    /// Restarts with the `holder`'s files as the settings `{prefix}_certificate` and `{prefix}_key`.
    pub fn restart_with_key(&mut self, prefix: &str, holder: &Holder) {
        for (part, pem) in [("certificate", holder.certificate.pem()), ("key", holder.key.serialize_pem())] {
            let path = self.pki_file(&format!("{prefix}_{part}.pem"), pem);
            self.settings += &format!("{prefix}_{part} = {path:?}\n");
        }
        self.stop();
        self.start();
    }

    /// Restarts on HTTPS, with client certificates from `authority`.
    pub fn restart_on_https(&mut self, authority: &Authority) {
        self.settings += &format!("tls_client_authority = {:?}\n", self.pki_file("authority.pem", authority.0.pem()));
        self.restart_with_key("tls", &authority.issue("server", &KeyPair::generate().unwrap().serialize_pem()));
    }

    pub fn https_url(&self, path: &str) -> String {
        format!("https://{}{path}", self.server().address())
    }
}
