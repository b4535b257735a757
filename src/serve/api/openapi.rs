//! The OpenAPI document, made from the endpoints.

use std::{collections::BTreeMap, sync::LazyLock};

use actix_web::http::{Method, StatusCode};
use itertools::Itertools;
use serde_json::{Map, Value, json};

use super::{
    frame::{
        endpoint::{Endpoint, PREFIX},
        parameters::{self, IDEMPOTENCY_KEY, Parameter},
        problem,
        shape::{self, Components, Shape},
    },
    topics,
};
use crate::rules::accounts::access::Permission;

pub static DOCUMENT: LazyLock<Value> = LazyLock::new(|| document(&mut Components::new()));

const ABOUT: &str = "Days are `YYYY-MM-DD`, in Central Prevailing Time. Decimals are written as strings, and read \
    exactly from strings or numbers. Errors are RFC 9457 problem documents with a stable `code`. Another QSE's things \
    answer 404.";

const REFUSALS: [(StatusCode, &str); 9] = [
    (StatusCode::BAD_REQUEST, "The body cannot be read."),
    (StatusCode::UNAUTHORIZED, "There is no valid token or certificate."),
    (StatusCode::FORBIDDEN, "The caller's role may not do this."),
    (StatusCode::NOT_FOUND, "There is no such thing, or it is another QSE's."),
    (StatusCode::CONFLICT, "A state or a deadline forbids this; `code` says which."),
    (StatusCode::PAYLOAD_TOO_LARGE, "The request, or what it asks for, is over a limit."),
    (StatusCode::UNPROCESSABLE_ENTITY, "A value is not acceptable; `errors` says where and why."),
    (StatusCode::INTERNAL_SERVER_ERROR, "A fault in Fuelcase. Nothing was done."),
    (StatusCode::SERVICE_UNAVAILABLE, "Storage cannot be reached. Try again after `Retry-After` seconds."),
];

fn document(components: &mut Components) -> Value {
    let (mut tags, mut paths) = (Vec::new(), Map::new());
    for (topic, endpoints) in topics() {
        tags.push(json!({ "name": topic }));
        for endpoint in endpoints {
            if let Value::Object(methods) = paths.entry(&endpoint.path).or_insert_with(|| json!({})) {
                methods.insert(endpoint.method.as_str().to_lowercase(), operation(topic, &endpoint, components));
            }
        }
    }
    let problem = content(&[(problem::MEDIA_TYPE, shape::of::<problem::Document>)], components);
    let responses: Map<_, _> = REFUSALS
        .iter()
        .map(|(status, about)| (status.as_str().to_owned(), json!({ "description": about, "content": problem })))
        .collect();
    let schemas: BTreeMap<_, _> = components.iter().map(|(name, schema)| (name, schema)).collect();
    json!({
        "openapi": "3.1.0",
        "info": { "title": "Fuelcase", "version": env!("CARGO_PKG_VERSION"), "description": ABOUT },
        "tags": tags,
        "paths": paths,
        "components": {
            "schemas": schemas,
            "responses": responses,
            "securitySchemes": { "token": { "type": "http", "scheme": "bearer" } },
        },
    })
}

fn operation(topic: &str, endpoint: &Endpoint, components: &mut Components) -> Value {
    let Endpoint { method, path, summary, detail, permission, body, reply, .. } = endpoint;
    let words = path.trim_start_matches(PREFIX).split(|c: char| !c.is_ascii_alphanumeric());
    let roles = permission.map(Permission::roles).unwrap_or_default();
    let mut responses = Map::new();
    responses.insert("200".into(), json!({ "description": "Done.", "content": content(reply, components) }));
    for (status, _) in REFUSALS.iter().filter(|(status, _)| may_answer(endpoint, *status)) {
        let status = status.as_str();
        responses.insert(status.into(), json!({ "$ref": format!("#/components/responses/{status}") }));
    }
    let mut operation = json!({
        "operationId": format!("{}_{}", method.as_str().to_lowercase(), words.filter(|it| !it.is_empty()).join("_")),
        "tags": [topic],
        "summary": summary,
        "description": detail,
        "x-roles": roles,
        "security": Vec::from_iter(permission.map(|_| json!({ "token": [] }))),
        "parameters": parameters_of(endpoint, components),
        "responses": responses,
    });
    if let Some(operation) = operation.as_object_mut().filter(|_| !body.is_empty()) {
        operation.insert("requestBody".into(), json!({ "required": true, "content": content(body, components) }));
    }
    operation
}

fn may_answer(endpoint: &Endpoint, status: StatusCode) -> bool {
    let (acts, names_a_thing) = (endpoint.method != Method::GET, endpoint.path.contains('{'));
    endpoint.refusals.contains(&status)
        || match status {
            StatusCode::BAD_REQUEST | StatusCode::PAYLOAD_TOO_LARGE => !endpoint.body.is_empty(),
            StatusCode::UNAUTHORIZED => endpoint.permission.is_some(),
            StatusCode::FORBIDDEN => endpoint.permission.is_some_and(|needed| acts || needed != Permission::Read),
            StatusCode::NOT_FOUND => names_a_thing || !endpoint.body.is_empty(),
            StatusCode::CONFLICT => acts,
            StatusCode::UNPROCESSABLE_ENTITY => acts || names_a_thing || !endpoint.query.is_empty(),
            _ => status.is_server_error(),
        }
}

fn parameters_of(endpoint: &Endpoint, components: &mut Components) -> Vec<Value> {
    let names = endpoint.path.split('/').filter_map(|segment| segment.strip_prefix('{')?.strip_suffix('}'));
    let mut all: Vec<_> = names
        .map(|name| (name, parameters::in_path(name)(components)))
        .map(|(name, schema)| json!({ "name": name, "in": "path", "required": true, "schema": schema }))
        .collect();
    let key = (endpoint.method == Method::POST).then_some(("header", &IDEMPOTENCY_KEY));
    for (place, Parameter { name, shape, about }) in endpoint.query.iter().map(|it| ("query", it)).chain(key) {
        all.push(json!({ "name": name, "in": place, "description": about, "schema": shape(components) }));
    }
    all
}

fn content(forms: &[(&str, Shape)], components: &mut Components) -> Value {
    let without_charset = |media_type: &str| media_type.split(';').next().unwrap_or_default().to_owned();
    forms.iter().map(|(media, shape)| (without_charset(media), json!({ "schema": shape(components) }))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_types_share_a_schemas_name() {
        let mut components = Components::new();
        document(&mut components);
        let distinct = components.iter().map(|(name, schema)| (name, json!(schema).to_string())).unique();
        assert_eq!(distinct.map(|(name, _)| name).duplicates().collect_vec(), Vec::<&String>::new());
    }

    #[test]
    fn every_endpoint_is_listed_once_and_has_a_reply() {
        let endpoints = topics().into_iter().flat_map(|(_, endpoints)| endpoints).collect_vec();
        assert!(endpoints.iter().map(|it| (&it.method, &it.path)).all_unique());
        assert!(endpoints.iter().all(|it| !it.reply.is_empty()));
    }
}
