//! The JSON schemas of bodies, replies and parameters.

use serde_json::{Value, json};
use utoipa::{
    ToSchema,
    openapi::{RefOr, Schema},
};

/// The named schemas met so far. A name may repeat.
pub type Components = Vec<(String, RefOr<Schema>)>;

/// Makes a schema, and adds those it refers to. A function, so that mounting a route builds none.
pub type Shape = fn(&mut Components) -> Value;

pub fn of<T: ToSchema>(components: &mut Components) -> Value {
    components.push((T::name().into_owned(), T::schema()));
    T::schemas(components);
    reference(&T::name())
}

fn reference(name: &str) -> Value {
    json!({ "$ref": format!("#/components/schemas/{name}") })
}

pub fn many<T: ToSchema>(components: &mut Components) -> Value {
    array(of::<T>(components))
}

fn array(items: Value) -> Value {
    json!({ "type": "array", "items": items })
}

/// A [`Page`](crate::storage::db::Page) of `T`.
pub fn page<T: ToSchema>(components: &mut Components) -> Value {
    page_of(many::<T>(components))
}

fn page_of(items: Value) -> Value {
    let next = json!({ "type": ["string", "null"], "description": "The `cursor` of the next page, if there is one." });

    json!({ "type": "object", "required": ["items", "next"], "properties": { "items": items, "next": next } })
}

pub fn either<A: ToSchema, B: ToSchema>(components: &mut Components) -> Value {
    json!({ "anyOf": [of::<A>(components), of::<B>(components)] })
}

pub fn text(_: &mut Components) -> Value {
    json!({ "type": "string" })
}

pub fn texts(components: &mut Components) -> Value {
    array(text(components))
}

pub fn integer(_: &mut Components) -> Value {
    json!({ "type": "integer", "format": "int64" })
}

pub fn boolean(_: &mut Components) -> Value {
    json!({ "type": "boolean" })
}

pub fn bytes(_: &mut Components) -> Value {
    json!({ "type": "string", "format": "binary" })
}

/// A multipart body of documents.
pub fn documents(components: &mut Components) -> Value {
    let most = crate::serve::http::parts::MOST_FILES;
    let files = json!({ "type": "array", "items": bytes(components), "minItems": 1, "maxItems": most });
    let kind = of::<crate::rules::claims::DocumentKind>(components);
    json!({ "type": "object", "required": ["kind", "file"], "properties": { "kind": kind, "file": files } })
}

/// Like [`documents`], with a further field.
pub fn documents_with(components: &mut Components, name: &str, field: Shape) -> Value {
    let mut body = documents(components);
    if let Some(Value::Object(properties)) = body.get_mut("properties") {
        properties.insert(name.into(), field(components));
    }
    body
}
