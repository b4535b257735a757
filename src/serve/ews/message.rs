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
    selection,
    xml::{self, EWS, Element, MESSAGE, MOST_PAYLOAD_BYTES, SOAP, WSSE},
};
use crate::{
    rules::accounts::access::Actor,
    values::{BadValue, Line},
};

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
    Submit {
        notify_as: &'static str,
        set: BidSet,
    },
    Get(Vec<Mrid>),
    Cancel(Vec<Mrid>),
    /// Only the mRIDs that bids have, or would have.
    Names(Vec<Mrid>),
    Notifications(Query),
    Status,
}

impl<'a> Envelope<'a> {
    pub fn read(document: &'a Document<'a>) -> Result<Self, BadValue> {
        let root = Element::root(document, SOAP, "Envelope")?;
        let (security, body) = (root.optional("Header")?.map_or(Ok(None), security)?, root.required("Body")?);
        let message = body.children().exactly_one().map_err(|_| BadValue::new("the Body must hold one element"))?;
        // The schema's `Message` serves for a request too.
        let name = if message.name() == "Message" { "Message" } else { "RequestMessage" };
        let header = Header::read(message.named(MESSAGE, name)?.required("Header")?)?;
        Ok(Self { root, security, body, header, message })
    }

    pub fn ask(&self, actor: &Actor) -> Result<Ask, Failure> {
        let submit = |notify_as| Ok(Ask::Submit { notify_as, set: self.bid_set(BidSet::read)? });
        match (&*self.header.verb, &*self.header.noun) {
            ("create", "BidSet") => submit("created"),
            ("change", "BidSet") => submit("changed"),
            ("update", "BidSet") => submit("updated"),
            ("get", "BidSet") => Ok(Ask::Get(self.ids(actor)?)),
            ("cancel", "BidSet") => Ok(Ask::Cancel(self.ids(actor)?)),
            ("get", "mRID") => Ok(Ask::Names(self.selection(actor)?)),
            ("get", "SystemStatus") => Ok(Ask::Status),
            ("get", "BidSetNotifications") => {
                let query = self.payload("NotificationQuery", Query::read).flatten();
                query.map(Ask::Notifications).map_err(|bad| Heading::BadPayload.because(bad))
            }
            (verb, noun) => Err(BadValue(format!("the Verb {verb} with the Noun {noun} is not served here")).into()),
        }
    }

    /// The bids that the `Request` names or, if it names none, those that the payload does.
    fn ids(&self, actor: &Actor) -> Result<Vec<Mrid>, Failure> {
        let listed = self.message.optional("Request")?.into_iter().flat_map(|it| it.all("ID")).collect_vec();
        let ids = match listed.len() {
            0 if self.message.optional("Payload")?.is_some() => self.selection(actor)?,
            0 => return Err(BadValue::new("the message has no Request with an ID, and no Payload").into()),
            1..=MOST_IDS => listed.into_iter().map(|id| id.text().parse::<Mrid>()).collect::<Result<_, _>>()?,
            _ => return Err(BadValue(format!("a Request holds from 1 to {MOST_IDS} IDs")).into()),
        };
        Ok(ids.into_iter().unique().collect())
    }

    fn selection(&self, actor: &Actor) -> Result<Vec<Mrid>, Failure> {
        let own = actor.qse()?;
        self.bid_set(|set| selection::read(set, own))
    }

    fn bid_set<T>(&self, read: impl FnOnce(Element) -> Result<T, BadValue>) -> Result<T, Failure> {
        let set = self.payload("BidSet", read).map_err(|bad| Heading::BadPayload.because(bad))?;
        set.map_err(|bad| Heading::BadBidSet.because(bad))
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
        let replay = header.optional("ReplayDetection")?.into_iter().flat_map(Element::children);
        let nonces = replay.filter(|it| it.is(MESSAGE, "Nonce") || it.is(WSSE, "Nonce"));
        let nonce = nonces.at_most_one().map_err(|_| BadValue::new("ReplayDetection has more than one Nonce"))?;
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
