//! The values in a path, and the query parameters that several endpoints share.

use serde_json::json;

use super::{
    call::{PAGE_SIZES, USUAL_PAGE_SIZE},
    shape::{self, Shape},
};
use crate::{
    exchange::imports::Kind,
    sheet::FileFormat,
    values::{Day, Email, Hour, Month, QseCode, ResourceName, schema},
};

#[derive(Clone, Copy)]
pub struct Parameter {
    pub name: &'static str,
    pub shape: Shape,
    pub about: &'static str,
}

pub const fn parameter(name: &'static str, shape: Shape, about: &'static str) -> Parameter {
    Parameter { name, shape, about }
}

pub const CURSOR: Parameter = parameter("cursor", shape::text, "The `next` of the page before.");
pub const LIMIT: Parameter = parameter(
    "limit",
    |_| {
        let (least, most) = PAGE_SIZES.into_inner();
        json!({ "type": "integer", "minimum": least, "maximum": most, "default": USUAL_PAGE_SIZE })
    },
    "The most items on a page.",
);
pub const VERSION: Parameter = parameter("version", shape::integer, "Act only if the claim is still at this version.");
pub const DRY_RUN: Parameter = parameter("dry_run", shape::boolean, "Reply with what would change, and keep nothing.");
pub const FILE_FORMAT: Parameter = parameter("format", shape::of::<FileFormat>, "CSV unless given.");
pub const YEAR: Parameter =
    parameter("year", |_| json!({ "type": "integer", "minimum": 1900, "maximum": 2199 }), "This year unless given.");
pub const IDEMPOTENCY_KEY: Parameter = parameter(
    "Idempotency-Key",
    |_| json!({ "type": "string", "minLength": 1, "maxLength": 255 }),
    "A repeat with the same key gets the first reply, and does nothing.",
);

/// A `{name}` means the same in every path.
pub fn in_path(name: &str) -> Shape {
    match name {
        "id" | "request" => |_| json!(schema::id().build()),
        "name" => shape::of::<ResourceName>,
        "code" => shape::of::<QseCode>,
        "day" => shape::of::<Day>,
        "month" => shape::of::<Month>,
        "hour" => shape::of::<Hour>,
        "email" => shape::of::<Email>,
        "kind" => |_| json!(schema::one_of(Kind::all().map(|kind| kind.code)).build()),
        _ => shape::text,
    }
}
