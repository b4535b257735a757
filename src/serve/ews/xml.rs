//! XML from outside, read within limits, and XML of our own.
//!
//! The tree is the one that a signature is verified against, so what was signed and what is read cannot differ.

use std::{borrow::Cow, fmt::Display, str::FromStr};

use bergshamra_c14n::{C14nMode, canonicalize_doc};
use bergshamra_xml::NodeSet;
use encoding_rs::{Encoding, UTF_8};
use itertools::Itertools;
use quick_xml::{Reader, events::Event};
use uppsala::{Document, NodeId, Parser, XmlWriter};

use crate::values::BadValue;

pub const SOAP: &str = "http://schemas.xmlsoap.org/soap/envelope/";
pub const MESSAGE: &str = "http://www.ercot.com/schema/2007-06/nodal/ews/message";
pub const EWS: &str = "http://www.ercot.com/schema/2007-06/nodal/ews";
pub const WSSE: &str = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd";
pub const WSU: &str = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd";

pub const MOST_PAYLOAD_BYTES: usize = 3 << 20;
const MOST_DEPTH: u32 = 32;
const MOST_ATTRIBUTES: usize = 64;
const MOST_NODES: usize = 150_000;

/// One name for the namespaces that ERCOT's pages and schemas use for one another. Their examples put a payload in
/// an older namespace, in the message's or in none, and their copies of WS-Security's schemas have a `www.` added.
fn family(namespace: &str) -> &str {
    match namespace {
        ""
        | MESSAGE
        | "http://www.ercot.com/schema/2007-05/nodal/ews"
        | "http://www.ercot.com/schema/2007-05/nodal/ews/msg" => EWS,
        "http://www.docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd" => WSSE,
        "http://www.docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd" => WSU,
        other => other,
    }
}

/// The text of a document, by its byte-order mark, or else its declaration, or else as UTF-8.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, BadValue> {
    let (text, encoding, malformed) = declared_encoding(bytes).unwrap_or(UTF_8).decode(bytes);
    (!malformed).then_some(text).ok_or_else(|| BadValue(format!("this is not text in {}", encoding.name())))
}

fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let label = str::from_utf8(declaration).ok()?.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    // A declaration that reads as ASCII is not in UTF-16, whatever .NET wrote in it.
    Encoding::for_label(label.as_bytes()).map(Encoding::output_encoding)
}

pub fn parse(text: &str) -> Result<Document<'_>, BadValue> {
    screen(text)?;
    Parser::new().with_forbid_dtd(true).with_max_depth(MOST_DEPTH).parse(text).map_err(ill_formed)
}

/// Refuses what would be costly to build a tree of, without building one.
fn screen(text: &str) -> Result<(), BadValue> {
    let (mut reader, mut nodes) = (Reader::from_str(text), 0);
    while nodes <= MOST_NODES {
        match reader.read_event().map_err(ill_formed)? {
            Event::Eof => return Ok(()),
            Event::DocType(_) => return Err(BadValue::new("a DTD is not allowed, nor are entities")),
            Event::Start(tag) | Event::Empty(tag)
                if tag.attributes().with_checks(false).nth(MOST_ATTRIBUTES).is_some() =>
            {
                return Err(BadValue(format!("an element has more than {MOST_ATTRIBUTES} attributes")));
            }
            Event::Text(_) | Event::GeneralRef(_) | Event::End(_) => {}
            _ => nodes += 1,
        }
    }
    Err(BadValue(format!("the XML has more than {MOST_NODES} elements")))
}

fn ill_formed(error: impl Display) -> BadValue {
    BadValue(format!("the XML cannot be read: {}", brief(error)))
}

/// A library's message, which may quote any amount of its input.
pub fn brief(message: impl Display) -> String {
    message.to_string().chars().filter(|c| !c.is_control()).take(200).collect()
}

/// XML's base64 may be broken over lines.
pub fn base64(text: &str) -> Option<Vec<u8>> {
    base64::Engine::decode(&base64::prelude::BASE64_STANDARD, text.split_ascii_whitespace().collect::<String>()).ok()
}

#[derive(Clone, Copy)]
pub struct Element<'a> {
    pub document: &'a Document<'a>,
    pub id: NodeId,
    tag: &'a uppsala::Element<'a>,
}

impl<'a> Element<'a> {
    fn at(document: &'a Document<'a>, id: NodeId) -> Option<Self> {
        Some(Self { document, id, tag: document.element(id)? })
    }

    /// The document's root, which must be `name` in `namespace`.
    pub fn root(document: &'a Document<'a>, namespace: &str, name: &str) -> Result<Self, BadValue> {
        Self::top(document)?.named(namespace, name)
    }

    /// The document's root, whatever its name.
    pub fn top(document: &'a Document<'a>) -> Result<Self, BadValue> {
        let root = document.document_element().and_then(|id| Self::at(document, id));
        root.ok_or_else(|| BadValue::new("the XML is empty"))
    }

    pub fn named(self, namespace: &str, name: &str) -> Result<Self, BadValue> {
        self.is(namespace, name)
            .then_some(self)
            .ok_or_else(|| BadValue::quoting(self.name(), format_args!("is not {name} in the namespace {namespace}")))
    }

    pub fn name(self) -> &'a str {
        &self.tag.name.local_name
    }

    fn namespace(self) -> &'a str {
        self.tag.name.namespace_uri.as_deref().unwrap_or_default()
    }

    pub fn is(self, namespace: &str, name: &str) -> bool {
        self.name() == name && family(self.namespace()) == family(namespace)
    }

    /// The values of the attributes called `name`, in any namespace.
    pub fn attributes(self, name: &str) -> impl Iterator<Item = &'a str> {
        self.tag.attributes.iter().filter(move |it| it.name.local_name == name).map(|it| &*it.value)
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        self.document.children_iter(self.id).filter_map(move |id| Self::at(self.document, id))
    }

    pub fn descendants(self) -> impl Iterator<Item = Self> {
        self.document.descendants(self.id).into_iter().filter_map(move |id| Self::at(self.document, id))
    }

    /// Every element of this one's document.
    pub fn everywhere(self) -> impl Iterator<Item = Self> {
        self.document.descendants(self.document.root()).into_iter().filter_map(move |id| Self::at(self.document, id))
    }

    /// The children called `name` in this element's own namespace.
    pub fn all(self, name: &str) -> impl Iterator<Item = Self> {
        self.children().filter(move |it| it.is(self.namespace(), name))
    }

    pub fn optional(self, name: &str) -> Result<Option<Self>, BadValue> {
        self.all(name).at_most_one().map_err(|_| BadValue(format!("{} has more than one {name}", self.name())))
    }

    pub fn required(self, name: &str) -> Result<Self, BadValue> {
        self.optional(name)?.ok_or_else(|| self.lacks(name))
    }

    fn lacks(self, name: &str) -> BadValue {
        BadValue(format!("{} has no {name}", self.name()))
    }

    /// Refuses any child but the `known` ones, so that a misspelt one is not passed over in silence.
    pub fn only(self, known: &[&str]) -> Result<(), BadValue> {
        let stranger = self.children().find(|it| !known.iter().any(|name| it.is(self.namespace(), name)));
        stranger.map_or(Ok(()), |it| {
            let reason = format_args!("is not taken in {}, or is in the wrong namespace", self.name());
            Err(BadValue::quoting(it.name(), reason))
        })
    }

    /// All of the text, trimmed. A comment in the middle does not cut it short.
    pub fn text(self) -> String {
        self.document.text_content_deep(self.id).trim().to_owned()
    }

    /// The form in which this element is signed, without comments. Exclusive mode also keeps the `prefixes`.
    pub fn canonical(self, mode: C14nMode, prefixes: &[&str]) -> Result<Vec<u8>, BadValue> {
        let nodes = NodeSet::tree_without_comments(self.id, self.document);
        canonicalize_doc(self.document, mode, Some(&nodes), prefixes).map_err(|error| BadValue(brief(error)))
    }

    /// The value of the child `name`, unless it is missing or empty.
    pub fn optional_value<T: FromStr<Err = BadValue>>(self, name: &str) -> Result<Option<T>, BadValue> {
        let Some(child) = self.optional(name)? else { return Ok(None) };
        child.only(&[])?;
        let text = Some(child.text()).filter(|text| !text.is_empty());
        text.map(|text| text.parse().map_err(|bad| BadValue(format!("{name}: {bad}")))).transpose()
    }

    pub fn value<T: FromStr<Err = BadValue>>(self, name: &str) -> Result<T, BadValue> {
        self.optional_value(name)?.ok_or_else(|| self.lacks(name))
    }
}

/// Writes elements that cannot be left open, and text that cannot be left unescaped.
pub struct Writer(XmlWriter);

impl Writer {
    /// One element, which declares `namespace` as the default.
    pub fn document(name: &str, namespace: &str, content: impl FnOnce(&mut Self)) -> String {
        Self::fragment(|xml| xml.with(name, &[("xmlns", namespace)], content))
    }

    pub fn fragment(content: impl FnOnce(&mut Self)) -> String {
        let mut xml = Self(XmlWriter::new());
        content(&mut xml);
        xml.0.into_string()
    }

    pub fn with(&mut self, name: &str, attributes: &[(&str, &str)], content: impl FnOnce(&mut Self)) {
        self.0.start_element(name, attributes);
        content(self);
        self.0.end_element(name);
    }

    pub fn nest(&mut self, name: &str, content: impl FnOnce(&mut Self)) {
        self.with(name, &[], content);
    }

    pub fn empty(&mut self, name: &str, attributes: &[(&str, &str)]) {
        self.0.empty_element(name, attributes);
    }

    pub fn text(&mut self, text: impl Display) {
        self.0.text(&text.to_string());
    }

    pub fn leaf(&mut self, name: &str, value: impl Display) {
        self.nest(name, |xml| xml.text(value));
    }

    /// One leaf for each of `values`, such as those of an `Option`.
    pub fn leaves(&mut self, name: &str, values: impl IntoIterator<Item: Display>) {
        values.into_iter().for_each(|value| self.leaf(name, value));
    }

    /// Inserts what another `Writer` wrote.
    pub fn embed(&mut self, written: &str) {
        self.0.raw(written);
    }
}
