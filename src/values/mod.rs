//! Days, hours, names and amounts. Each is checked and bounded when parsed, so later code cannot meet a wrong one.

pub mod schema;

mod amounts;
mod duns;
mod hour;
mod names;
mod time;

pub use self::{amounts::*, duns::Duns, hour::*, names::*, time::*};

/// Why a value is not acceptable, in words for the person who gave it.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error, serde::Serialize, serde::Deserialize)]
#[error("{0}")]
pub struct BadValue(pub String);

impl BadValue {
    pub fn new(reason: impl Into<String>) -> Self {
        Self(reason.into())
    }

    /// Quotes no more of `text` than a message can carry.
    pub fn quoting(text: &str, reason: impl std::fmt::Display) -> Self {
        let shown: String = text.chars().filter(|c| !c.is_control()).take(40).collect();
        Self(format!("“{shown}” {reason}"))
    }
}

/// Serialises a type as its `Display` text, and reads it through `FromStr`.
///
/// A JSON number is read from its digits, so it never passes through a float.
macro_rules! serde_as_text {
    ($($name:ty),+) => {$(
        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                use serde::de::Error;
                match serde_json::Value::deserialize(deserializer)? {
                    serde_json::Value::String(text) => text.parse().map_err(Error::custom),
                    serde_json::Value::Number(n) => n.as_str().parse().map_err(Error::custom),
                    _ => Err(Error::custom("expected a string or a number")),
                }
            }
        }
    )+};
}
pub(crate) use serde_as_text;

/// An enum whose variants each have a stable code, and a label for people.
macro_rules! coded_enum {
    ($(#[doc = $doc:literal])* $name:ident { $($variant:ident = $code:literal, $label:literal;)+ }) => {
        $(#[doc = $doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum $name { $($variant),+ }

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            pub fn code(self) -> &'static str {
                match self { $(Self::$variant => $code),+ }
            }
        }

        impl $crate::values::Labelled for $name {
            fn label(&self) -> &'static str {
                match self { $(Self::$variant => $label),+ }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(self.code())
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::values::BadValue;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                Self::ALL.iter().copied().find(|it| it.code() == text).ok_or_else(|| {
                    let codes = [$($code),+].join(", ");
                    Self::Err::quoting(text, format_args!("is not one of: {codes}"))
                })
            }
        }

        $crate::values::serde_as_text!($name);
        $crate::values::schema::schema!($name, $crate::values::schema::one_of([$($code),+]) $(, $doc)*);
    };
}
pub(crate) use coded_enum;

/// Has a name for people, beside its code for programs.
pub trait Labelled {
    fn label(&self) -> &'static str;
}

/// Parses a literal in a test.
#[cfg(test)]
#[track_caller]
pub fn p<T: std::str::FromStr<Err: std::fmt::Debug>>(text: &str) -> T {
    text.parse().unwrap()
}

/// The same cases on every run.
#[cfg(test)]
pub fn seeded() -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        rng_seed: proptest::test_runner::RngSeed::Fixed(847),
        failure_persistence: None,
        ..Default::default()
    }
}

/// A row's number, which cannot be mistaken for one from another table.
macro_rules! id {
    ($($name:ident),+) => {$(
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
        #[serde(transparent)]
        pub struct $name(pub i64);

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.0.fmt(f)
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::values::BadValue;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                text.trim().parse().map(Self).map_err(|_| Self::Err::quoting(text, "is not an id"))
            }
        }

        $crate::values::schema::schema!($name, $crate::values::schema::id());
    )+};
}
pub(crate) use id;
