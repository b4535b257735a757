//! A trading system: it writes messages, and reads their replies.

use std::io::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::{Compression, write::GzEncoder};
use itertools::Itertools;
use reqwest::blocking::RequestBuilder;
use uppsala::{Document, NodeId};

use crate::support::{Client, DAY, Reply, World};

pub const PATH: &str = "/NodalAPI/EWS/";
pub const EWS: &str = "http://www.ercot.com/schema/2007-06/nodal/ews";
/// The mRID of ALPHA_GT1's bid for [`DAY`].
pub const ID: &str = "ALPHA.20260115.EFC.ALPHA_GT1";

pub fn message(verb: &str, noun: &str, rest: &str) -> String {
    format!(
        "<s:Envelope xmlns:s='http://schemas.xmlsoap.org/soap/envelope/'><s:Header/><s:Body>\
         <RequestMessage xmlns='{EWS}/message'><Header><Verb>{verb}</Verb><Noun>{noun}</Noun>\
         <ReplayDetection><Nonce>n-1</Nonce><Created>today</Created></ReplayDetection><Revision>1</Revision>\
         <Source>ALPHA</Source><MessageID>m&amp;1</MessageID></Header>{rest}</RequestMessage></s:Body></s:Envelope>"
    )
}

pub fn status() -> String {
    message("get", "SystemStatus", "")
}

pub fn create_from(payload: &str) -> String {
    message("create", "BidSet", &format!("<Payload>{payload}</Payload>"))
}

pub fn create(bids: &[String]) -> String {
    create_from(&bid_set(DAY, bids))
}

pub fn by_id(verb: &str, ids: &[&str]) -> String {
    message(verb, "BidSet", &format!("<Request><ID>{}</ID></Request>", ids.join("</ID><ID>")))
}

pub fn bid_set(day: &str, bids: &[String]) -> String {
    format!("<BidSet xmlns='{EWS}'><tradingDate>{day}</tradingDate>{}</BidSet>", bids.concat())
}

pub fn bid(resource: &str, blocks: &[String]) -> String {
    format!("<EFC><externalId>deal-7</externalId><resource>{resource}</resource>{}</EFC>", blocks.concat())
}

pub fn block_at(start: &str, end: &str, price: &str) -> String {
    format!(
        "<WeightedAvgFuelPrice><startTime>{start}</startTime><endTime>{end}</endTime><price>{price}</price>\
         </WeightedAvgFuelPrice>"
    )
}

/// From one o'clock to another on [`DAY`].
pub fn block(start: u8, end: u8, price: &str) -> String {
    block_at(&format!("{DAY}T{start:02}:00:00-06:00"), &format!("{DAY}T{end:02}:00:00-06:00"), price)
}

/// 12.00 for hours ending 15 to 18 of ALPHA_GT1.
pub fn good_bid() -> String {
    bid("ALPHA_GT1", &[block(14, 18, "12")])
}

pub fn compressed(bytes: impl AsRef<[u8]>) -> String {
    let mut gzip = GzEncoder::new(Vec::new(), Compression::fast());
    gzip.write_all(bytes.as_ref()).unwrap();
    format!("<Compressed>\n{}\n</Compressed><format>XML</format>", BASE64_STANDARD.encode(gzip.finish().unwrap()))
}

impl World {
    /// Sends a message as ALPHA's trader.
    pub fn soap(&self, message: impl Into<Vec<u8>>) -> Response {
        self.soap_as(&self.trader(), message)
    }

    pub fn soap_as(&self, user: &Client, message: impl Into<Vec<u8>>) -> Response {
        Response::to(Self::http().build().unwrap().post(self.url(PATH)).bearer_auth(&user.token).body(message.into()))
    }

    /// The prices in force on the first case, as the JSON API has them: "15=12.00 16=12.00".
    pub fn first_cases_prices(&self) -> String {
        let cases = self.admin().get("/cases").ok();
        let hours = cases["items"][0]["hours"].as_array().into_iter().flatten();
        hours.map(|it| format!("{}={}", it["hour"], it["wafp"])).join(" ").replace('"', "")
    }
}

pub struct Response {
    pub status: u16,
    pub text: String,
}

impl Response {
    pub fn to(request: RequestBuilder) -> Self {
        let reply = Reply::to(request.header("Content-Type", "text/xml"));
        assert_eq!(reply.header("content-type"), "text/xml; charset=utf-8", "{}", reply.text());
        Self { status: reply.status, text: reply.text() }
    }

    /// The text of each element at the end of a `path` of local names, such as `EFC/status`.
    pub fn all(&self, path: &str) -> Vec<String> {
        fn ends(document: &Document, node: NodeId, path: &str) -> bool {
            let mut line = std::iter::successors(Some(node), |&node| document.parent(node));
            path.rsplit('/').all(|name| {
                line.next().and_then(|node| document.element(node)).is_some_and(|it| it.name.local_name == name)
            })
        }
        let document = uppsala::parse(&self.text).unwrap();
        let nodes = document.descendants(document.root()).into_iter().filter(|&node| ends(&document, node, path));
        nodes.map(|node| document.text_content_deep(node)).collect()
    }

    #[track_caller]
    pub fn ok(self) -> Self {
        assert_eq!((self.status, self.all("ReplyCode")[0].as_str()), (200, "OK"), "{}", self.text);
        self
    }

    /// Checks for an error whose text starts with `heading`, and has `words` in it.
    #[track_caller]
    pub fn refused(self, heading: &str, words: &str) -> Self {
        assert_eq!(self.all("ReplyCode"), ["ERROR"], "{}", self.text);
        let error = &self.all("Reply/Error")[0];
        assert!(error.starts_with(heading) && error.contains(words), "{error}");
        self
    }

    /// Like [`Self::refused`], for a request in which no message was read.
    #[track_caller]
    pub fn fault(self, status: u16, heading: &str, words: &str) {
        assert_eq!(
            (self.status, self.all("Fault/faultcode").concat()),
            (status, "soap:Client".into()),
            "{}",
            self.text
        );
        self.refused(heading, words);
    }
}
