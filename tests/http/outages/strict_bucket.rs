//! What S3 checks and moto does not: each request's signature, and each upload's checksum.

use std::{
    collections::HashMap,
    io::{BufRead, BufReader, Read, Write},
    net::{TcpListener, TcpStream},
    thread,
};

use base64::prelude::{BASE64_STANDARD, Engine};
use itertools::Itertools;
use ring::hmac;
use sha2::{Digest, Sha256};

use crate::support::World;

const SECRET: &str = "invented+secret/with=signs";

struct Request {
    method: String,
    path: String,
    query: String,
    headers: HashMap<String, String>,
    body: Vec<u8>,
}

impl Request {
    fn read(stream: &TcpStream) -> Self {
        let mut stream = BufReader::new(stream);
        let head = (&mut stream).lines().map(Result::unwrap).take_while(|line| !line.is_empty()).collect_vec();
        let (method, target, _) = head[0].split(' ').collect_tuple().unwrap();
        let (path, query) = target.split_once('?').unwrap_or((target, ""));
        let headers = head[1..].iter().map(|line| line.split_once(": ").unwrap());
        let headers: HashMap<_, _> = headers.map(|(name, value)| (name.to_lowercase(), value.to_owned())).collect();
        let mut body = vec![0; headers.get("content-length").map_or(0, |it| it.parse().unwrap())];
        stream.read_exact(&mut body).unwrap();
        Self { method: method.into(), path: path.into(), query: query.into(), headers, body }
    }

    /// By Signature Version 4, which must cover every `x-amz-` header.
    fn is_signed(&self) -> bool {
        let fields = self.headers["authorization"].split(", ").map(|field| field.split_once('=').unwrap().1);
        let (credential, names, signature) = fields.collect_tuple().unwrap();
        let (scope, query) = (credential.split_once('/').unwrap().1, self.query.split('&').sorted().join("&"));
        let headers = names.split(';').map(|name| format!("{name}:{}\n", self.headers[name])).join("");
        let body = hex::encode(Sha256::digest(&self.body));
        let canonical = Sha256::digest([&*self.method, &self.path, &query, &headers, names, &body].join("\n"));
        let text = format!("AWS4-HMAC-SHA256\n{}\n{scope}\n{}", self.headers["x-amz-date"], hex::encode(canonical));
        let expected = scope.split('/').chain([&*text]).fold(format!("AWS4{SECRET}").into_bytes(), |key, part| {
            hmac::sign(&hmac::Key::new(hmac::HMAC_SHA256, &key), part.as_bytes()).as_ref().to_vec()
        });
        let mut own = self.headers.keys().filter(|name| name.starts_with("x-amz-"));
        hex::encode(expected) == signature && own.all(|name| names.split(';').contains(&name.as_str()))
    }

    /// A locked bucket wants a checksum of each object and part. The other kind knows of none.
    fn answer(&self, is_locked: bool) -> (u16, &'static str) {
        let header = |name| self.headers.get(name).map(String::as_str);
        let checksum = (is_locked && self.method == "PUT").then(|| BASE64_STANDARD.encode(Sha256::digest(&self.body)));
        if !self.is_signed() {
            (403, "<Error><Code>SignatureDoesNotMatch</Code></Error>")
        } else if header("x-amz-checksum-sha256") != checksum.as_deref()
            || header("x-amz-sdk-checksum-algorithm").is_some_and(|it| it != "SHA256" || checksum.is_none())
        {
            (400, "<Error><Code>InvalidRequest</Code></Error>")
        } else if self.query.starts_with("uploads") {
            (200, "<InitiateMultipartUploadResult><UploadId>1</UploadId></InitiateMultipartUploadResult>")
        } else if self.method == "POST" {
            (200, "<CompleteMultipartUploadResult><ETag>1</ETag></CompleteMultipartUploadResult>")
        } else {
            (200, "")
        }
    }
}

/// A world whose bucket checks what it is sent, and keeps nothing. `options` end its `documents_url`.
fn world_with_bucket(is_locked: bool, options: &str) -> World {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let place = format!("endpoint=http://{}&allow_http=true&region=us-east-1", listener.local_addr().unwrap());
    thread::spawn(move || {
        for mut stream in listener.incoming().map(Result::unwrap) {
            let (status, body) = Request::read(&stream).answer(is_locked);
            let headers = format!("ETag: \"1\"\r\nConnection: close\r\nContent-Length: {}", body.len());
            write!(stream, "HTTP/1.1 {status} S3\r\n{headers}\r\n\r\n{body}").unwrap();
        }
    });
    World::with(&format!("documents_url = 's3://evidence/fuelcase?{place}&access_key_id=invented&{options}'"))
}

#[test]
fn a_secret_is_taken_as_written_or_escaped_and_every_upload_has_its_checksum() {
    for (secret, status) in
        [(SECRET, 200), ("invented%2Bsecret%2Fwith%3Dsigns", 200), ("invented%20secret/with=signs", 503)]
    {
        let world = world_with_bucket(true, &format!("secret_access_key={secret}"));
        let case = world.open_case();
        for size in [10, (5 << 20) + 10] {
            assert_eq!(world.trader().upload(&case, "invoice", "scan.pdf", vec![7; size]).status, status, "{secret}");
        }
    }
}

#[test]
fn checksums_can_be_left_out_for_a_service_that_knows_of_none() {
    let world = world_with_bucket(false, &format!("secret_access_key={SECRET}&checksum_algorithm=none"));
    world.trader().upload(&world.open_case(), "invoice", "invoice.txt", "invented").ok();
}

#[test]
fn a_secret_that_breaks_the_url_is_refused_and_not_repeated() {
    let world = World::empty("");
    for (secret, advice) in [("invented&hidden", "option number 5 is unknown"), ("invented#hidden", "%23")] {
        let place = format!("endpoint={}&access_key_id=invented&allow_http=true", world.url(""));
        let url = format!("s3://evidence?{place}&secret_access_key={secret}");
        let output = world.command().env("FUELCASE_DOCUMENTS_URL", url).args(["config", "check"]).output().unwrap();
        let complaint = String::from_utf8(output.stderr).unwrap();
        assert!(complaint.contains(advice) && !complaint.contains("hidden"), "{complaint}");
    }
}
