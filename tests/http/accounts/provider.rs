//! A sign-on provider on loopback, which says whatever a test tells it to.

use std::{
    collections::HashMap,
    io::{BufRead, BufReader, Read, Write},
    net::{TcpListener, TcpStream},
    sync::{Arc, Mutex},
    thread,
};

use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD as BASE64};
use reqwest::Method;
use ring::{
    rand::SystemRandom,
    signature::{ECDSA_P256_SHA256_FIXED_SIGNING as ES256, EcdsaKeyPair, KeyPair},
};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use url::Url;

use crate::support::{Browser, Reply};

/// 19:00 on a world's first evening.
pub const NOW: i64 = 1_768_438_800;

pub struct Provider {
    issuer: String,
    key: EcdsaKeyPair,
    pub is_down: Mutex<bool>,
    /// Each code's PKCE challenge and ID token.
    codes: Mutex<HashMap<String, (String, String)>>,
}

/// What Fuelcase sent a browser to the provider with.
pub struct Departure(pub HashMap<String, String>);

impl Departure {
    #[track_caller]
    pub fn of(browser: &Browser, path: &str) -> Self {
        let reply = Reply::to(browser.request(Method::GET, path));
        assert_eq!(reply.status, 303, "{}", reply.text());
        Self(Url::parse(reply.header("location")).unwrap().query_pairs().into_owned().collect())
    }
}

pub fn new_key() -> EcdsaKeyPair {
    let random = SystemRandom::new();
    EcdsaKeyPair::from_pkcs8(&ES256, EcdsaKeyPair::generate_pkcs8(&ES256, &random).unwrap().as_ref(), &random).unwrap()
}

impl Provider {
    pub fn start() -> Arc<Self> {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let issuer = format!("http://{}", listener.local_addr().unwrap());
        let provider = Arc::new(Self { issuer, key: new_key(), is_down: false.into(), codes: Mutex::default() });
        let serving = Arc::clone(&provider);
        thread::spawn(move || listener.incoming().flatten().for_each(|stream| serving.answer(&stream)));
        provider
    }

    pub fn settings(&self) -> String {
        format!("oidc_issuer = '{}'\noidc_client_id = 'fuelcase'\noidc_client_secret = 'invented'\n", self.issuer)
    }

    /// The path that the browser comes back to, with a code for ALPHA's officer but for the `changes`.
    pub fn grant(&self, departure: &Departure, changes: Value) -> String {
        self.grant_signed(departure, changes, Some(&self.key))
    }

    pub fn grant_signed(&self, Departure(asked): &Departure, changes: Value, key: Option<&EcdsaKeyPair>) -> String {
        let mut claims = json!({
            "iss": self.issuer, "aud": "fuelcase", "sub": "olga", "iat": NOW, "exp": NOW + 3600, "nonce": asked["nonce"],
            "email": "Officer@alpha.example", "email_verified": true,
        });
        claims.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
        claims.as_object_mut().unwrap().retain(|_, value| !value.is_null());
        let header = json!({ "alg": if key.is_some() { "ES256" } else { "none" } });
        let signed = [header, claims].map(|part| BASE64.encode(part.to_string())).join(".");
        let signature = key.map(|key| BASE64.encode(key.sign(&SystemRandom::new(), signed.as_bytes()).unwrap()));
        let token = format!("{signed}.{}", signature.unwrap_or_default());
        let code = hex::encode(Sha256::digest(&token));
        self.codes.lock().unwrap().insert(code.clone(), (asked["code_challenge"].clone(), token));
        format!("{}?code={code}&state={}", Url::parse(&asked["redirect_uri"]).unwrap().path(), asked["state"])
    }

    fn answer(&self, mut stream: &TcpStream) {
        let mut reader = BufReader::new(stream);
        let head: Vec<_> = reader.by_ref().lines().map(Result::unwrap).take_while(|it| !it.is_empty()).collect();
        let length = head.iter().find_map(|line| line.strip_prefix("content-length: ")?.parse().ok());
        let form = std::io::read_to_string(reader.take(length.unwrap_or(0))).unwrap();
        if *self.is_down.lock().unwrap() {
            return;
        }
        let body = match head[0].split(' ').nth(1).unwrap() {
            "/.well-known/openid-configuration" => Some(self.metadata()),
            "/keys" => Some(self.keys()),
            _ => self.redeem(&form_urlencoded::parse(form.as_bytes()).into_owned().collect()),
        };
        let (status, body) = body.map_or((400, json!({ "error": "invalid_grant" })), |body| (200, body));
        write!(stream, "HTTP/1.1 {status} \r\nContent-Type: application/json\r\nConnection: close\r\n\r\n{body}")
            .unwrap();
    }

    fn metadata(&self) -> Value {
        let at = |path| format!("{}{path}", self.issuer);
        json!({
            "issuer": self.issuer, "authorization_endpoint": at("/ask"), "token_endpoint": at("/token"),
            "jwks_uri": at("/keys"), "response_types_supported": ["code"], "subject_types_supported": ["public"],
            "id_token_signing_alg_values_supported": ["ES256", "none"],
        })
    }

    fn keys(&self) -> Value {
        let (x, y) = self.key.public_key().as_ref()[1..].split_at(32);
        json!({ "keys": [{ "kty": "EC", "crv": "P-256", "x": BASE64.encode(x), "y": BASE64.encode(y) }] })
    }

    fn redeem(&self, form: &HashMap<String, String>) -> Option<Value> {
        let (challenge, token) = self.codes.lock().unwrap().remove(&form["code"])?;
        (challenge == BASE64.encode(Sha256::digest(&form["code_verifier"])))
            .then(|| json!({ "access_token": "unused", "token_type": "Bearer", "id_token": token }))
    }
}
