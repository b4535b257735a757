//! The OpenAPI document, the reference page, and requests that match no route.

use reqwest::Method;
use scraper::{Html, Selector};
use serde_json::{Value, json};

use crate::support::{Reply, World};

fn visit(world: &World, path: &str) -> Reply {
    Reply::to(World::http().build().unwrap().get(world.url(path)))
}

fn operations(document: &Value) -> impl Iterator<Item = (&String, &String, &Value)> {
    let paths = document["paths"].as_object().unwrap().iter();
    paths.flat_map(|(path, methods)| methods.as_object().unwrap().iter().map(move |(method, it)| (method, path, it)))
}

fn references(value: &Value) -> Vec<&str> {
    match value {
        Value::Array(items) => items.iter().flat_map(references).collect(),
        Value::Object(fields) => fields.values().flat_map(references).chain(value["$ref"].as_str()).collect(),
        _ => Vec::new(),
    }
}

#[test]
fn the_document_is_public_and_every_reference_in_it_resolves() {
    let document = visit(&World::empty(""), "/api/v1/openapi.json").ok();
    assert_eq!(document["openapi"], "3.1.0");
    assert_eq!(document["paths"]["/api/v1/cases/{id}/attestation"]["post"]["x-roles"], json!(["qse-officer"]));
    let references = references(&document);
    assert!(references.contains(&"#/components/schemas/Wafp"));
    for reference in references {
        assert!(document.pointer(reference.trim_start_matches('#')).is_some(), "{reference}");
    }
}

#[test]
fn a_token_is_needed_exactly_where_the_document_says() {
    let world = World::empty("");
    let (document, http) = (visit(&world, "/api/v1/openapi.json").ok(), World::http().build().unwrap());
    for (method, path, operation) in operations(&document) {
        let request = http.request(method.to_uppercase().parse().unwrap(), world.url(&path.replace(['{', '}'], "")));
        assert_eq!(Reply::to(request).status == 401, operation["security"] != json!([]), "{method} {path}");
    }
}

#[test]
fn a_wrong_method_is_told_from_a_wrong_path() {
    let world = World::empty("");
    let reply = Reply::to(world.admin().request(Method::PATCH, "/fuel-prices/2026-01-15"));
    reply.refused(405, "method_not_allowed");
    assert_eq!(reply.header("allow"), "GET, PUT");
    world.admin().get("/fuel-prizes/2026-01-15").refused(404, "not_found");
}

#[test]
fn the_reference_page_is_public_and_shows_every_operation_with_no_dead_link() {
    let world = World::empty("");
    let (document, reply) = (visit(&world, "/api/v1/openapi.json").ok(), visit(&world, "/api"));
    assert_eq!(reply.status, 200);
    let page = Html::parse_document(&reply.text());
    let values = |name: &str| -> Vec<String> {
        let selector = Selector::parse(&format!("[{name}]")).unwrap();
        page.select(&selector).map(|it| it.attr(name).unwrap().to_owned()).collect()
    };
    let ids = values("id");
    for (method, path, operation) in operations(&document) {
        assert!(ids.iter().any(|id| operation["operationId"] == *id), "{method} {path}");
    }
    for link in [values("href"), values("src")].concat() {
        match link.strip_prefix('#') {
            Some(anchor) => assert!(ids.iter().any(|id| id == anchor), "{link}"),
            None => assert!(link.starts_with('/') && !link.starts_with("//"), "{link}"),
        }
    }
}
