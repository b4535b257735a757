//! The stylesheet, the script and the icon, compiled in.

use actix_web::{HttpRequest, HttpResponse, http::header};

use crate::platform::secret;

macro_rules! joined {
    ($($name:literal),+) => { concat!($(include_str!(concat!("../../../../templates/assets/", $name))),+) };
}

const STYLE: &str = joined!("base.css", "parts.css", "grid.css", "causes.css", "reader.css", "queue.css");
const SCRIPT: &str = joined!("comfort.js", "grid.js", "queue.js");

pub async fn asset(request: HttpRequest) -> HttpResponse {
    let (content_type, body) = match request.match_info().query("name") {
        "style.css" => ("text/css; charset=utf-8", STYLE),
        "comfort.js" => ("text/javascript; charset=utf-8", SCRIPT),
        "icon.svg" => ("image/svg+xml", joined!("icon.svg")),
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
