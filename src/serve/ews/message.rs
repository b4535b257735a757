//! Reading a SOAP envelope, and the `RequestMessage` in it.

use std::io::Read;

use flate2::read::MultiGzDecoder;
use itertools::Itertools;
use uppsala::Document;

use super::{
    bid_set::BidSet,
    failure::{Failure, Heading},
    mrid::Mrid,
    notifications::Query,
    signature::WSSE,
    xml::{self, EWS, Element, MESSAGE, MOST_PAYLOAD_BYTES, SOAP},
};
use crate::values::{BadValue, Line};

const MOST_IDS: usize = 1000;

pub struct Envelope<'a> {
    pub root: Element<'a>,
    pub security: Option<Element<'a>>,
    /// The only one, and all that is acted on.
    pub body: Element<'a>,
    pub header: Header,
    message: Element<'a>,
}

pub struct Header {
    verb: Line,
    pub noun: Line,
    pub nonce: Option<String>,
    pub source: Line,
    pub user_id: Option<Line>,
    pub message_id: Option<Line>,
}

/// What a message asks for.
pub enum Ask {
    Submit { notify_as: &'static str, set: BidSet },
    Get(Vec<Mrid>),
    Cancel(Vec<Mrid>),
    Notifications(Query),
    Status,
}

impl<'a> Envelope<'a> {
    pub fn read(document: &'a Document<'a>) -> Result<Self, BadValue> {
        let root = Element::root(document, SOAP, "Envelope")?;
        let (security, body) = (root.optional("Header")?.map_or(Ok(None), security)?, root.required("Body")?);
        let message = body.children().exactly_one().map_err(|_| BadValue::new("the Body must hold one element"))?;
        let header = Header::read(message.named(MESSAGE, "RequestMessage")?.required("Header")?)?;
        Ok(Self { root, security, body, header, message })
    }

    pub fn ask(&self) -> Result<Ask, Failure> {
        let submit = |notify_as| {
            let set = self.payload("BidSet", BidSet::read).map_err(|bad| Heading::BadPayload.because(bad))?;
            Ok(Ask::Submit { notify_as, set: set.map_err(|bad| Heading::BadBidSet.because(bad))? })
        };
        match (&*self.header.verb, &*self.header.noun) {
            ("create", "BidSet") => submit("created"),
            ("change", "BidSet") => submit("changed"),
            ("update", "BidSet") => submit("updated"),
            ("get", "BidSet") => Ok(Ask::Get(self.ids()?)),
            ("cancel", "BidSet") => Ok(Ask::Cancel(self.ids()?)),
            ("get", "SystemStatus") => Ok(Ask::Status),
            ("get", "BidSetNotifications") => {
                let query = self.payload("NotificationQuery", Query::read).flatten();
                query.map(Ask::Notifications).map_err(|bad| Heading::BadPayload.because(bad))
            }
            (verb, noun) => Err(BadValue(format!("the Verb {verb} with the Noun {noun} is not served here")).into()),
        }
    }

    fn ids(&self) -> Result<Vec<Mrid>, BadValue> {
        let request = self.message.required("Request")?;
        if !(1..=MOST_IDS).contains(&request.all("ID").count()) {
            return Err(BadValue(format!("a Request holds from 1 to {MOST_IDS} IDs")));
        }
        request.all("ID").map(|id| id.text().parse()).process_results(|ids| ids.unique().collect())
    }

    /// Hands `read` the payload's one element, in whichever of the schema's three ways it was sent.
    fn payload<T>(&self, name: &str, read: impl FnOnce(Element) -> T) -> Result<T, BadValue> {
        let contents = self.message.required("Payload")?.children().filter(|it| !it.is(MESSAGE, "format"));
        let content = contents.exactly_one().map_err(|_| BadValue(format!("the Payload must hold one {name}")))?;
        let text = if content.is(MESSAGE, "Compressed") {
            xml::decode(&inflate(&content.text())?)?.into_owned()
        } else if content.is(MESSAGE, "Document") {
            content.text()
        } else {
            return content.named(EWS, name).map(read);
        };
        Element::root(&xml::parse(&text)?, EWS, name).map(read)
    }
}

impl Header {
    fn read(header: Element) -> Result<Self, BadValue> {
        let nonce = header.optional("ReplayDetection")?.map_or(Ok(None), |it| it.optional("Nonce"))?;
        Ok(Self {
            verb: header.value("Verb")?,
            noun: header.value("Noun")?,
            nonce: nonce.map(Element::text).filter(|nonce| !nonce.is_empty()),
            source: header.value("Source")?,
            user_id: header.optional_value("UserID")?,
            message_id: header.optional_value("MessageID")?,
        })
    }
}

/// The one SOAP header that we understand.
fn security(headers: Element) -> Result<Option<Element>, BadValue> {
    let (security, others): (Vec<_>, Vec<_>) = headers.children().partition(|it| it.is(WSSE, "Security"));
    if let Some(header) =
        others.iter().find(|it| it.attributes("mustUnderstand").any(|flag| matches!(flag, "1" | "true")))
    {
        return Err(BadValue::quoting(header.name(), "is marked mustUnderstand, and is not understood"));
    }
    security.into_iter().at_most_one().map_err(|_| BadValue::new("there is more than one Security header"))
}

fn inflate(text: &str) -> Result<Vec<u8>, BadValue> {
    let packed = xml::base64(text).ok_or_else(|| BadValue::new("Compressed is not base64"))?;
    let mut bytes = Vec::new();
    MultiGzDecoder::new(packed.as_slice())
        .take(MOST_PAYLOAD_BYTES as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| BadValue(format!("Compressed is not gzip: {error}")))?;
    if bytes.len() > MOST_PAYLOAD_BYTES {
        return Err(BadValue::new("Compressed inflates to more than the limit of 3 MB"));
    }
    Ok(bytes)
}
