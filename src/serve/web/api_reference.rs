//! The API's reference page, drawn from its OpenAPI document.

use askama::Template;
use itertools::Itertools;
use serde_json::Value;

use super::frame::{Context, Html};
use crate::{
    serve::api::DOCUMENT,
    workflow::action::{Tx, access},
};

/// A part of the document. What is missing reads as empty.
#[derive(Clone, Copy)]
struct Node(&'static Value);

/// A parameter, or a property of an object.
struct Field {
    name: &'static str,
    required: bool,
    about: &'static str,
    schema: Node,
}

/// A word of a type's description, which is a link if it names a schema.
struct Word {
    text: String,
    is_link: bool,
}

struct Operation {
    method: String,
    path: &'static str,
    node: Node,
}

impl Node {
    fn at(self, key: &str) -> Self {
        Self(self.0.get(key).unwrap_or(&Value::Null))
    }

    fn text(self, key: &str) -> &'static str {
        self.at(key).0.as_str().unwrap_or_default()
    }

    fn items(self, key: &str) -> Vec<Self> {
        self.at(key).0.as_array().into_iter().flatten().map(Self).collect()
    }

    fn texts(self, key: &str) -> Vec<&'static str> {
        self.items(key).into_iter().filter_map(|item| item.0.as_str()).collect()
    }

    fn entries(self) -> Vec<(&'static str, Self)> {
        self.0.as_object().into_iter().flatten().map(|(key, value)| (key.as_str(), Self(value))).collect()
    }

    fn target(self) -> Option<&'static str> {
        self.text("$ref").strip_prefix("#/components/schemas/")
    }

    fn choices(self) -> Vec<Self> {
        [self.items("oneOf"), self.items("anyOf")].concat()
    }

    /// An optional reference carries its description on the choice that is not null.
    fn about(self) -> &'static str {
        let mut all = [self].into_iter().chain(self.choices()).map(|node| node.text("description"));
        all.find(|about| !about.is_empty()).unwrap_or_default()
    }

    /// The properties of an object, with those that are flattened into it.
    fn fields(self) -> Vec<Field> {
        let required = self.texts("required");
        let own = self.at("properties").entries().into_iter().map(|(name, schema)| Field {
            name,
            required: required.contains(&name),
            about: schema.about(),
            schema,
        });
        let resolve = |part: Self| part.target().map_or(part, |name| components("schemas").at(name));
        own.chain(self.items("allOf").into_iter().map(resolve).flat_map(Self::fields)).collect()
    }

    /// "list of Hour", "Wafp or null"
    fn words(self) -> Vec<Word> {
        let plain = |text: &str| vec![Word { text: text.to_owned(), is_link: false }];
        let joined = |parts: Vec<Vec<Word>>, by: &str| {
            let words = parts.into_iter().flat_map(|part| plain(by).into_iter().chain(part));
            words.skip(1).collect::<Vec<_>>()
        };
        let types = [vec![self.text("type")], self.texts("type")].concat();
        let or_null = if types.contains(&"null") { " or null" } else { "" };
        let (choices, fields, codes) = (self.choices(), self.fields(), self.texts("enum"));
        if let Some(name) = self.target() {
            vec![Word { text: name.to_owned(), is_link: true }]
        } else if !choices.is_empty() {
            let null_last = choices.into_iter().sorted_by_key(|choice| choice.text("type") == "null");
            joined(null_last.map(Self::words).collect(), " or ")
        } else if types.contains(&"array") {
            joined(vec![plain("list of "), self.at("items").words(), plain(or_null)], "")
        } else if !fields.is_empty() {
            let field = |it: &Field| joined(vec![plain(it.name), it.schema.words()], ": ");
            joined(vec![plain("{ "), joined(fields.iter().map(field).collect(), ", "), plain(" }")], "")
        } else if self.at("additionalProperties").0.is_object() {
            joined(vec![plain("map to"), self.at("additionalProperties").words()], " ")
        } else if !codes.is_empty() {
            plain(&format!("one of {}", codes.join(", ")))
        } else if self.text("format") == "binary" {
            plain("file")
        } else {
            plain(&types.iter().filter(|it| !it.is_empty()).join(" or "))
        }
    }
}

fn components(kind: &str) -> Node {
    Node(&DOCUMENT).at("components").at(kind)
}

impl Operation {
    fn roles(&self) -> String {
        match self.node.texts("x-roles").as_slice() {
            [] => "Anyone, without a token".into(),
            roles => roles.join(", "),
        }
    }

    fn parameters(&self) -> Vec<Field> {
        let field = |it: Node| Field {
            name: it.text("name"),
            required: it.text("in") == "path",
            about: if it.text("in") == "path" { "In the path." } else { it.about() },
            schema: it.at("schema"),
        };
        self.node.items("parameters").into_iter().map(field).collect()
    }

    /// The body and the reply, in each of their media types.
    fn contents(&self) -> Vec<(&'static str, &'static str, Node)> {
        let sides = [("Body", self.node.at("requestBody")), ("Reply", self.node.at("responses").at("200"))];
        let forms = |(side, node): (_, Node)| {
            node.at("content").entries().into_iter().map(move |(media, form)| (side, media, form.at("schema")))
        };
        sides.into_iter().flat_map(forms).collect()
    }

    fn refusals(&self) -> String {
        self.node.at("responses").entries().iter().map(|(status, _)| *status).filter(|it| *it != "200").join(", ")
    }
}

#[derive(Template)]
#[template(path = "api/reference.html")]
struct Reference<'a> {
    cx: &'a Context,
    about: &'static str,
    topics: Vec<(&'static str, Vec<Operation>)>,
    refusals: Vec<(&'static str, Node)>,
    schemas: Vec<(&'static str, Node)>,
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    access::require_public(tx)?;
    let document = Node(&DOCUMENT);
    let operations = document.at("paths").entries().into_iter().flat_map(|(path, methods)| {
        methods.entries().into_iter().map(move |(method, node)| Operation { method: method.to_uppercase(), path, node })
    });
    let mut by_topic = operations.into_group_map_by(|it| it.node.texts("tags").concat());
    let topics = document.items("tags").into_iter().map(|tag| tag.text("name"));
    cx.render(Reference {
        cx,
        about: document.at("info").about(),
        topics: topics.map(|name| (name, by_topic.remove(name).unwrap_or_default())).collect(),
        refusals: components("responses").entries(),
        schemas: components("schemas").entries(),
    })
}
