//! The stylesheet, the script and the icon, compiled in.

use actix_web::{HttpRequest, HttpResponse, http::header};

use crate::platform::secret;

const STYLE: &str = concat!(
    include_str!("../../../../templates/assets/base.css"),
    include_str!("../../../../templates/assets/parts.css")
);

pub async fn asset(request: HttpRequest) -> HttpResponse {
    let (content_type, body) = match request.match_info().query("name") {
        "style.css" => ("text/css; charset=utf-8", STYLE),
        "comfort.js" => ("text/javascript; charset=utf-8", include_str!("../../../../templates/assets/comfort.js")),
        "icon.svg" => ("image/svg+xml", include_str!("../../../../templates/assets/icon.svg")),
        _ => return HttpResponse::NotFound().finish(),
    };
    let tag = format!("\"{}\"", secret::digest(body));
    if request.headers().get(header::IF_NONE_MATCH).is_some_and(|held| *held == *tag) {
        return HttpResponse::NotModified().insert_header((header::CACHE_CONTROL, "no-cache")).finish();
    }
    HttpResponse::Ok()
        .content_type(content_type)
        .insert_header((header::CACHE_CONTROL, "no-cache"))
        .insert_header((header::ETAG, tag))
        .body(body)
}
