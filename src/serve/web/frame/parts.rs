//! The pieces that most pages have, each compiled once.

use std::fmt::Display;

use askama::{Template, filters::HtmlSafe};

use super::Context;

#[derive(Template)]
#[template(path = "parts/masthead.html")]
pub struct Masthead<'a> {
    cx: &'a Context,
}

#[derive(Template)]
#[template(path = "parts/messages.html")]
pub struct Messages<'a> {
    cx: &'a Context,
}

/// A labelled input that keeps what was typed, and shows what was wrong with it.
#[derive(Template)]
#[template(path = "parts/field.html")]
pub struct Field<'a> {
    cx: &'a Context,
    /// An input's type, or `decimal`, `lines`, `one-time-code`, `current-password` or `new-password`.
    kind: &'a str,
    name: &'a str,
    id: &'a str,
    label: &'a str,
    value: String,
    hint: &'a str,
    required: bool,
    says_optional: bool,
    fault: Option<String>,
}

impl HtmlSafe for Field<'_> {}

impl<'a> Field<'a> {
    pub fn initial(self, initial: impl Display) -> Self {
        Self { value: self.cx.value(self.name, initial), ..self }
    }

    /// For a page that has another field of the same name.
    pub fn id(self, id: &'a str) -> Self {
        Self { id, ..self }
    }

    pub fn hint(self, hint: &'a str) -> Self {
        Self { hint, ..self }
    }

    pub fn optional(self) -> Self {
        Self { says_optional: true, ..self.conditional() }
    }

    /// May be left empty, and the words around it say when.
    pub fn conditional(self) -> Self {
        Self { required: false, ..self }
    }
}

impl Context {
    pub fn masthead(&self) -> Masthead<'_> {
        Masthead { cx: self }
    }

    pub fn messages(&self) -> Messages<'_> {
        Messages { cx: self }
    }

    pub fn field<'a>(&'a self, kind: &'a str, name: &'a str, label: &'a str) -> Field<'a> {
        Field {
            cx: self,
            kind,
            name,
            id: name,
            label,
            value: self.value(name, ""),
            hint: "",
            required: true,
            says_optional: false,
            fault: self.fault(name),
        }
    }
}
