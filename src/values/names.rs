//! Names and free text, checked once on the way in.

use std::{fmt, str::FromStr};

use crate::values::{BadValue, schema, serde_as_text};

macro_rules! text {
    ($(#[doc = $doc:literal])* $name:ident, $schema:expr, $check:expr) => {
        $(#[doc = $doc])*
        #[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(String);

        impl std::ops::Deref for $name {
            type Target = str;

            fn deref(&self) -> &str {
                &self.0
            }
        }

        impl FromStr for $name {
            type Err = BadValue;

            fn from_str(text: &str) -> Result<Self, BadValue> {
                $check(text.trim()).map(Self)
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }

        serde_as_text!($name);
        schema::schema!($name, $schema $(, $doc)*);
    };
}

text! {
    /// A QSE's short name, in capitals.
    QseCode, schema::code(), code
}
text! {
    /// A Resource's name in ERCOT's systems, in capitals.
    ResourceName, schema::code(), code
}
text! {
    /// The place whose price a Resource is paid, in capitals.
    SettlementPoint, schema::code(), code
}
text! {
    /// A mail address, in lower case.
    Email, schema::formatted("email"), email
}
text! {
    /// One line of a user's text: a name, a title, a file's name.
    Line, schema::up_to(200), |text| prose(text, 200, &[])
}
text! {
    /// A user's text of any number of lines: a reason, a question, an answer.
    Prose, schema::up_to(5000), |text: &str| prose(&text.replace("\r\n", "\n"), 5000, &['\n', '\t'])
}

/// Safe as it stands in a URL's path, a file's name and a spreadsheet's cell.
fn code(text: &str) -> Result<String, BadValue> {
    let fits = text.len() <= 64
        && text.starts_with(|c: char| c.is_ascii_alphanumeric())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '_' | '-'));
    fits.then(|| text.to_ascii_uppercase()).ok_or_else(|| {
        BadValue::quoting(text, "is not a code: use up to 64 letters, digits, _ and -, starting with a letter or digit")
    })
}

fn email(text: &str) -> Result<String, BadValue> {
    let plain = text.len() <= 254 && text.chars().all(|c| c.is_ascii_graphic() && !matches!(c, '"' | '<' | '>'));
    (plain && text.parse::<lettre::Address>().is_ok())
        .then(|| text.to_ascii_lowercase())
        .ok_or_else(|| BadValue::quoting(text, "is not a mail address like name@example.com"))
}

fn prose(text: &str, most: usize, allowed: &[char]) -> Result<String, BadValue> {
    if text.is_empty() {
        Err(BadValue::new("this cannot be empty"))
    } else if text.chars().count() > most {
        Err(BadValue(format!("this is longer than {most} characters")))
    } else if text.chars().any(|c| c.is_control() && !allowed.contains(&c)) {
        Err(BadValue::new("this holds a control character or a line break that does not belong here"))
    } else {
        Ok(text.to_owned())
    }
}

/// "1 case", "2 cases".
pub fn counted<N: fmt::Display + PartialEq + From<u8>>(count: N, noun: &str) -> String {
    format!("{count} {noun}{}", if count == N::from(1) { "" } else { "s" })
}
