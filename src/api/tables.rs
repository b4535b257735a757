//! Imports and exports.

use actix_web::{
    HttpResponse,
    web::{ServiceConfig, get, post},
};

use super::{Call, Reply};
use crate::{
    error::{Error, Result},
    http::{Request, files},
    import::{Kind, Mode},
    rules::BadValue,
    table::{self, FileFormat, Options, Sheet},
};

pub fn routes(config: &mut ServiceConfig) {
    config
        .route("/imports/{kind}", post().to(import))
        .route("/imports/{kind}/template", get().to(template))
        .route("/exports/{kind}", get().to(export));
}

async fn import(mut call: Call) -> Reply {
    let kind = kind_in_path(&call)?;
    call.actor.require(kind.permission)?;
    // A misspelt `dry_run` must not import for real.
    if let Some(stray) = call.query.names().find(|name| *name != "dry_run" && !Options::NAMES.contains(name)) {
        let reason = format!("is not dry_run or one of: {}", Options::NAMES.join(", "));
        return Err(Error::invalid("query", BadValue::quoting(stray, reason)).into());
    }
    let options = Options::from_fields(&call.query)?;
    let dry_run = call.query.optional("dry_run")?.unwrap_or(!call.query.values("dry_run").is_empty());
    let mode = if dry_run { Mode::DryRun } else { Mode::Keep };
    let bytes = call.body(table::MOST_MB).await?;
    let import = call.block(move |_, _| kind.read(&bytes, &options)).await?;
    call.act_once(&import.sha256.clone(), move |tx| import.run(tx, mode, &|_, _| ())).await
}

async fn template(call: Call) -> Reply {
    let kind = kind_in_path(&call)?;
    Ok(sheet_reply(&call, call.read(move |tx| kind.template(tx)).await?).await?)
}

async fn export(call: Call) -> Reply {
    let kind = kind_in_path(&call)?;
    Ok(sheet_reply(&call, call.read(move |tx| kind.export(tx)).await?).await?)
}

fn kind_in_path(request: &Request) -> Result<Kind> {
    request.param("kind").map_err(|_| Error::NotFound("kind of table"))
}

/// The sheet as a download, in the request's `?format=`.
pub async fn sheet_reply(request: &Request, sheet: Sheet) -> Result<HttpResponse> {
    let format = request.query.optional("format")?.unwrap_or(FileFormat::Csv);
    let name = format!("{}.{format}", sheet.name);
    let bytes = request.block(move |_, _| sheet.write(format)).await?;
    Ok(files::attachment(&name, format.content_type()).body(bytes))
}
