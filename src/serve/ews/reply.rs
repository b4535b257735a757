//! Writing a `ResponseMessage` or a fault, and the envelope around it.

use std::io::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::{Compression, write::GzEncoder};

use super::{
    answer::Answers,
    failure::{Failure, Heading},
    message::Header,
    mrid::Mrid,
    xml::{MESSAGE, SOAP, WSU, Writer},
};
use crate::{
    platform::{error::Result, secret},
    values::{Instant, counted},
};

pub const BODY_ID: &str = "body";
const COMPRESS_OVER_BYTES: usize = 1 << 20;

#[derive(Default)]
pub struct Reply {
    pub comment: Option<String>,
    /// Warnings too.
    pub errors: Vec<Failure>,
    pub ids: Vec<Mrid>,
    /// Documents from a [`Writer`].
    pub payload: Vec<String>,
}

impl Reply {
    pub fn failed(failure: Failure) -> Self {
        Self { errors: vec![failure], ..Self::default() }
    }

    /// A refused bid makes the reply an error, so that a client that looks no further does not take it for accepted.
    pub fn about(sets: &[Answers]) -> Self {
        let (refused, done): (Vec<_>, Vec<_>) = sets.iter().flat_map(|set| &set.bids).partition(|bid| bid.is_refused());
        let complaint = (!refused.is_empty()).then(|| Failure {
            heading: Heading::BadBidSet,
            reason: format!("{} refused, and {} carried out", counted(refused.len(), "bid"), done.len()),
        });
        Self {
            comment: None,
            errors: complaint.into_iter().collect(),
            ids: done.iter().filter_map(|bid| bid.mrid.clone()).collect(),
            payload: sets.iter().map(Answers::write).collect(),
        }
    }

    pub fn write(&self, verb: &str, to: &Header, now: Instant) -> Result<String> {
        let (nonce, compressed) = (secret::random()?, self.compressed()?);
        Ok(Writer::document("ResponseMessage", MESSAGE, |xml| {
            xml.nest("Header", |xml| {
                xml.leaf("Verb", verb);
                xml.leaf("Noun", &to.noun);
                xml.nest("ReplayDetection", |xml| {
                    xml.leaf("Nonce", nonce);
                    xml.leaf("Created", now);
                });
                xml.leaf("Revision", "001");
                xml.leaf("Source", "ERCOT");
                xml.leaves("UserID", &to.user_id);
                xml.leaves("MessageID", &to.message_id);
                xml.leaves("Comment", &self.comment);
            });
            self.outcome(xml, Some(now));
            if !self.payload.is_empty() {
                xml.nest("Payload", |xml| {
                    match compressed {
                        Some(text) => xml.leaf("Compressed", text),
                        None => xml.embed(&self.payload.concat()),
                    }
                    xml.leaf("format", "XML");
                });
            }
        }))
    }

    fn outcome(&self, xml: &mut Writer, now: Option<Instant>) {
        xml.nest("Reply", |xml| {
            xml.leaf("ReplyCode", self.code());
            xml.leaves("Error", &self.errors);
            xml.leaves("Timestamp", now);
            xml.leaves("ID", &self.ids);
        });
    }

    fn code(&self) -> &'static str {
        match self.errors.first().map(|worst| worst.heading) {
            None | Some(Heading::UnknownId | Heading::MoreResults) => "OK",
            Some(Heading::ServerError) => "FATAL",
            Some(_) => "ERROR",
        }
    }

    /// `Compressed` holds one document, so the `BidSet`s of several days go as they are.
    fn compressed(&self) -> Result<Option<String>> {
        match self.payload.as_slice() {
            [document] if document.len() > COMPRESS_OVER_BYTES => {
                let mut gzip = GzEncoder::new(Vec::new(), Compression::fast());
                gzip.write_all(document.as_bytes())?;
                Ok(Some(BASE64_STANDARD.encode(gzip.finish()?)))
            }
            _ => Ok(None),
        }
    }
}

/// The answer to a request in which no message was read.
pub fn fault(failure: Failure, now: Option<Instant>) -> String {
    Writer::fragment(|xml| {
        xml.nest("soap:Fault", |xml| {
            xml.leaf("faultcode", if failure.heading == Heading::ServerError { "soap:Server" } else { "soap:Client" });
            xml.leaf("faultstring", &failure);
            let detail = Writer::document("FaultMessage", MESSAGE, |xml| Reply::failed(failure).outcome(xml, now));
            xml.nest("detail", |xml| xml.embed(&detail));
        });
    })
}

pub fn envelope(header: Option<&str>, body: &str) -> String {
    Writer::fragment(|xml| {
        xml.embed(r#"<?xml version="1.0" encoding="UTF-8"?>"#);
        xml.with("soap:Envelope", &[("xmlns:soap", SOAP), ("xmlns:wsu", WSU)], |xml| {
            if let Some(header) = header {
                xml.nest("soap:Header", |xml| xml.embed(header));
            }
            xml.with("soap:Body", &[("wsu:Id", BODY_ID)], |xml| xml.embed(body));
        });
    })
}
