//! JSON schemas of the values that travel as text. Each says how the value is written; reading is more lenient.

use std::ops::RangeInclusive;

use rust_decimal::Decimal;
use utoipa::openapi::schema::{ObjectBuilder, SchemaFormat, Type};

use crate::values::{Day, Hour, Instant, Month};

/// Gives a type its schema, and the lines of its description.
macro_rules! schema {
    ($name:ty, $builder:expr $(, $about:expr)*) => {
        impl utoipa::ToSchema for $name {}

        impl utoipa::PartialSchema for $name {
            fn schema() -> utoipa::openapi::RefOr<utoipa::openapi::Schema> {
                let about: &[&str] = &[$($about.trim()),*];
                $builder.description((!about.is_empty()).then(|| about.join(" "))).into()
            }
        }
    };
}
pub(crate) use schema;

pub fn string() -> ObjectBuilder {
    ObjectBuilder::new().schema_type(Type::String)
}

pub fn id() -> ObjectBuilder {
    ObjectBuilder::new().schema_type(Type::Integer).format(Some(SchemaFormat::Custom("int64".into())))
}

pub fn matching(pattern: impl Into<String>) -> ObjectBuilder {
    string().pattern(Some(pattern))
}

pub fn formatted(format: &str) -> ObjectBuilder {
    string().format(Some(SchemaFormat::Custom(format.into())))
}

pub fn one_of(codes: impl IntoIterator<Item: ToString>) -> ObjectBuilder {
    string().enum_values(Some(codes.into_iter().map(|code| code.to_string())))
}

pub fn up_to(characters: usize) -> ObjectBuilder {
    string().min_length(Some(1)).max_length(Some(characters))
}

pub fn code() -> ObjectBuilder {
    matching("^[A-Za-z0-9][A-Za-z0-9_-]{0,63}$")
}

pub fn decimal(range: RangeInclusive<Decimal>, decimals: u32) -> ObjectBuilder {
    let sign = if range.start().is_sign_negative() { "-?" } else { "" };
    let digits = range.end().trunc().to_string().len();
    matching(format!(r"^{sign}[0-9]{{1,{digits}}}(\.[0-9]{{1,{decimals}}})?$"))
}

schema!(Day, formatted("date"), "A calendar day in Central Prevailing Time, from 1900 to 2199.");
schema!(Month, matching("^[0-9]{4}-(0[1-9]|1[0-2])$"), "A calendar month, as YYYY-MM.");
schema!(Instant, formatted("date-time"), "RFC 3339. Written with the Central offset, and read with any.");
schema!(
    Hour,
    one_of((1..=24).map(|ending| ending.to_string()).chain(["2R".into()])),
    "An hour ending. 2R is the hour that the autumn clock change repeats."
);
