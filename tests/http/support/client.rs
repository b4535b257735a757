//! A user of the API.

use reqwest::{
    Method,
    blocking::{RequestBuilder, multipart},
    header::HeaderMap,
};
use serde_json::{Value, json};

use crate::rig::Serving;

#[derive(Clone)]
pub struct Client {
    pub email: String,
    pub token: String,
    pub base: String,
    pub(super) http: reqwest::blocking::Client,
}

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub bytes: Vec<u8>,
}

impl Reply {
    pub fn to(request: RequestBuilder) -> Self {
        let response = request.send().unwrap();
        Self {
            status: response.status().as_u16(),
            headers: response.headers().clone(),
            bytes: response.bytes().unwrap().into(),
        }
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.bytes).into_owned()
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    /// The JSON of a reply that must be 200.
    #[track_caller]
    pub fn ok(&self) -> Value {
        assert_eq!(self.status, 200, "{}", self.text());
        serde_json::from_slice(&self.bytes).unwrap()
    }

    /// One field of each item of a list: a string's text, or any other value's JSON.
    #[track_caller]
    pub fn each(&self, field: &str) -> Vec<String> {
        let text = |item: &Value| item[field].as_str().map_or_else(|| item[field].to_string(), str::to_owned);
        self.ok()["items"].as_array().unwrap().iter().map(text).collect()
    }

    /// The detail of a reply that must be this problem.
    #[track_caller]
    pub fn refused(&self, status: u16, code: &str) -> String {
        assert_eq!((self.status, self.header("content-type")), (status, "application/problem+json"), "{}", self.text());
        let problem: Value = serde_json::from_slice(&self.bytes).unwrap();
        assert_eq!(problem["code"], code, "{problem}");
        problem["detail"].as_str().unwrap().to_owned()
    }
}

impl Client {
    pub fn of(server: &Serving, token: &str) -> Self {
        let http = super::World::http().build().unwrap();
        Self { email: String::new(), token: token.to_owned(), base: server.base.clone(), http }
    }

    /// The same user, at another server.
    pub fn at(&self, server: &Serving) -> Self {
        Self { base: server.base.clone(), ..self.clone() }
    }

    /// A request to `path` under `/api/v1`, with this user's token.
    pub fn request(&self, method: Method, path: &str) -> RequestBuilder {
        self.http.request(method, format!("{}/api/v1{path}", self.base)).bearer_auth(&self.token)
    }

    pub fn get(&self, path: &str) -> Reply {
        Reply::to(self.request(Method::GET, path))
    }

    pub fn post(&self, path: &str, body: Value) -> Reply {
        Reply::to(self.request(Method::POST, path).json(&body))
    }

    pub fn put(&self, path: &str, body: Value) -> Reply {
        Reply::to(self.request(Method::PUT, path).json(&body))
    }

    pub fn delete(&self, path: &str) -> Reply {
        Reply::to(self.request(Method::DELETE, path))
    }

    /// Submits `(hour, wafp)` pairs.
    pub fn submit(&self, resource: &str, day: &str, prices: &[(&str, &str)]) -> Reply {
        let hours: Vec<_> = prices.iter().map(|(hour, wafp)| json!({ "hour": hour, "wafp": wafp })).collect();
        self.post("/submissions", json!({ "resource": resource, "operating_day": day, "hours": hours }))
    }

    /// Uploads to a `case` given by its path, such as `/cases/1`.
    pub fn upload(&self, case: &str, kind: &str, name: &str, bytes: impl Into<Vec<u8>>) -> Reply {
        let file = multipart::Part::bytes(bytes.into()).file_name(name.to_owned());
        let form = multipart::Form::new().text("kind", kind.to_owned()).part("file", file);
        Reply::to(self.request(Method::POST, &format!("{case}/documents")).multipart(form))
    }

    pub fn attest(&self, case: &str) -> Reply {
        self.post(&format!("{case}/attestation"), json!({ "name": "Invented Officer", "title": "Vice President" }))
    }
}
