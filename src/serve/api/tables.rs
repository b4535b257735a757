//! Imports and exports.

use actix_web::http::StatusCode;

use super::frame::{
    call::{Call, Reply},
    endpoint::{Endpoint, get, post},
    parameters::{DRY_RUN, FILE_FORMAT, Parameter, parameter},
    shape,
};
use crate::{
    exchange::imports::{Kind, Mode, Summary, choices},
    platform::error::{Error, Result},
    serve::http::{Request, files},
    sheet::{self, DateOrder, Dates, DecimalMark, Existing, Hour25, HourCount, Options, Percents},
};

const OPTIONS: &[Parameter] = &[
    DRY_RUN,
    parameter("sheet", shape::text, "The workbook's sheet to read."),
    parameter("column", shape::texts, "`COLUMN=WHERE`: a letter, a heading or part of one, or `none`."),
    parameter("set", shape::texts, "`COLUMN=VALUE`: one value for every row."),
    parameter("date_order", shape::of::<DateOrder>, "How to read 01/02/2026."),
    parameter("decimal_mark", shape::of::<DecimalMark>, "What comes before the decimals."),
    parameter("hour_25", shape::of::<Hour25>, "Which hour of the autumn clock change is numbered 25."),
    parameter("hours", shape::of::<HourCount>, "What an hour's number means, where the file does not say."),
    parameter("dates", shape::of::<Dates>, "What the dates are, where the file does not say."),
    parameter("percents", shape::of::<Percents>, "What 0.62 means in a column of percentages."),
    parameter("only", shape::texts, "`COLUMN=VALUE`: read only the rows that have this value."),
    parameter(
        "existing",
        shape::of::<Existing>,
        "What becomes of a stored ledger that the file names. The default is `replace`.",
    ),
    parameter("encoding", shape::text, "The code page of a text file that is not Unicode."),
];

pub fn endpoints() -> Vec<Endpoint> {
    vec![
        post("/imports/{kind}", import, "Import a table, whole or not at all")
            .detail(
                "CSV, TSV, xlsx or xls, zipped or not. A QSE imports its own prices, ledgers, offers, bills and RMR costs; an administrator, the rest.",
            )
            .query(OPTIONS)
            .takes_as("application/octet-stream", shape::bytes)
            .gives::<Summary>()
            .or(StatusCode::FORBIDDEN),
        get("/imports/{kind}/template", template, "Download a table to fill in")
            .query(&[FILE_FORMAT])
            .gives_sheet()
            .or(StatusCode::FORBIDDEN),
        get("/exports/{kind}", export, "Export a table in the form that imports again")
            .query(&[FILE_FORMAT])
            .gives_sheet()
            .or(StatusCode::FORBIDDEN),
    ]
}

async fn import(mut call: Call) -> Reply {
    let kind = kind_in_path(&call)?;
    call.actor.require(kind.permission)?;
    // A misspelt `dry_run` must not import for real.
    let options = Options::from_only(&call.query, &["dry_run"])?;
    let mode = if call.take_dry_run()? { Mode::DryRun } else { Mode::Keep };
    let bytes = call.body(sheet::MOST_MB).await?;
    let _turn = call.gates.table(kind, bytes.len()).await?;
    let import = call.block(move |_, _| kind.read(&bytes, &options)).await?;
    call.act_once(&import.sha256.clone(), move |tx| choices::recall(tx, import)?.run(tx, mode)).await
}

async fn template(call: Call) -> Reply {
    let kind = kind_in_path(&call)?;
    Ok(files::export(&call, move |tx, out| kind.template(tx, out)).await?)
}

async fn export(call: Call) -> Reply {
    let kind = kind_in_path(&call)?;
    Ok(files::export(&call, move |tx, out| kind.export(tx, out)).await?)
}

fn kind_in_path(request: &Request) -> Result<Kind> {
    request.param("kind").map_err(|_| Error::NotFound("kind of table"))
}
