//! Importing in the browser: choose a file, look at what it would do, confirm.

mod mapping;

use actix_web::{
    http::StatusCode,
    web::{ServiceConfig, get, post},
};
use askama::Template;

use self::mapping::Mapping;
use super::{
    file,
    frame::{Context, Done, Download, Html, Shown, Visit},
    page, upload,
};
use crate::{
    exchange::imports::{self, Import, Kind, Mode, Outcome, Summary, drafts},
    platform::error::{Error, Fault, Result},
    rules::accounts::access::Permission,
    serve::http::{Pass, parts::Parts},
    sheet::{self, DateOrder, DecimalMark, FileFormat, Hour25, Sheet},
    values::{Labelled, Line},
    workflow::action::Tx,
};

/// More than these are listed under the form, so that it stays in sight.
const MOST_FAULTS_ON_TOP: usize = 8;
/// Of each outcome. The rest are folded away.
const MOST_ROWS_IN_SIGHT: usize = 8;

pub fn routes(config: &mut ServiceConfig) {
    config
        .route("/imports", page(list))
        .route("/imports/{kind}", page(list))
        .route("/imports/{kind}", upload(receive, list))
        .route(
            "/imports/{kind}/template.{format}",
            file(|tx, cx| {
                tx.actor.require(Permission::Read)?;
                download(cx, &cx.param::<Kind>("kind")?.template(tx)?)
            }),
        )
        .route("/imports/{kind}/export.{format}", file(|tx, cx| download(cx, &cx.param::<Kind>("kind")?.export(tx)?)))
        .route("/imports/{kind}/{draft}", get().to(preview))
        .route("/imports/{kind}/{draft}", post().to(confirm));
}

#[derive(Template)]
#[template(path = "imports/list.html")]
struct List<'a> {
    cx: &'a Context,
    kinds: Vec<Kind>,
}

fn list(tx: &mut Tx, cx: &Context) -> Html {
    let kinds: Vec<_> = Kind::ALL.iter().copied().filter(|kind| tx.actor.may(kind.permission)).collect();
    if kinds.is_empty() {
        tx.actor.user()?;
        return Err(Error::Forbidden("Your role imports nothing. Administrators and QSEs do.".into()));
    }
    cx.render(List { cx, kinds })
}

fn download(cx: &Context, sheet: &Sheet) -> Result<Download> {
    let format: FileFormat = cx.param("format")?;
    Ok(Download {
        name: format!("{}.{format}", sheet.name),
        content_type: format.content_type(),
        bytes: sheet.write(format)?,
    })
}

fn receive(tx: &mut Tx, cx: &Context, parts: Parts) -> Result<Done> {
    let kind: Kind = cx.param("kind")?;
    let part = parts.files.into_iter().next().ok_or_else(|| Error::invalid("", "choose a file"))?;
    let id = drafts::keep(tx, kind, part.name.clone(), imports::load(part.open()?)?)?;
    Ok(Done::new(format!("/imports/{}/{id}", kind.code), ""))
}

#[derive(Template)]
#[template(path = "imports/preview.html")]
struct Preview<'a> {
    cx: &'a Context,
    kind: Kind,
    name: Line,
    /// `None` if the file could not be read at all.
    mapping: Option<Mapping>,
    outcome: Result<Summary, Vec<Fault>>,
}

/// The file in the path, read with the options in the query.
struct Upload {
    kind: Kind,
    name: Line,
    import: Result<Import>,
    turn: Pass,
}

impl Upload {
    async fn of(visit: &Visit) -> Result<Self> {
        let (kind, id): (Kind, String) = (visit.cx.param("kind")?, visit.cx.param("draft")?);
        let turn = visit.gates.table().await?;
        let draft = visit.read(move |tx| drafts::get(tx, kind, &id)).await?;
        let options = mapping::options(&visit.cx.query, kind);
        let read = move || options.and_then(|options| kind.read(&draft.content, &options));
        Ok(Self { kind, name: draft.name, import: visit.block(|_, _| Ok(read())).await?, turn })
    }
}

async fn preview(visit: Visit) -> Shown {
    let shown = async {
        let Upload { kind, name, import, turn: _turn } = Upload::of(&visit).await?;
        let mapping = import.as_ref().ok().map(|import| Mapping::of(import, &visit.cx.query));
        let outcome = match visit.write(|tx| import?.run(tx, Mode::DryRun, &|_, _| ())).await {
            Ok(summary) => Ok(summary),
            Err(Error::Invalid(faults)) => Err(faults),
            Err(Error::TooLarge(reason)) => Err(vec![Fault::new("file", reason)]),
            Err(error) => return Err(error),
        };
        Ok(visit.show(move |_, cx| cx.render(Preview { cx, kind, name, mapping, outcome })).await)
    };
    visit.reply(shown.await).await
}

async fn confirm(mut visit: Visit) -> Shown {
    let done = async {
        visit.read_form().await?;
        let Upload { name, import, turn: _turn, .. } = Upload::of(&visit).await?;
        let keep = move |tx: &mut Tx, _: &Context| {
            let summary = import?.run(tx, Mode::Keep, &|_, _| ())?;
            let next = summary.receipt.map_or("/imports".to_owned(), |id| format!("/submissions/{id}"));
            Ok(Done::new(next, format!("“{name}” is imported: {summary}.")))
        };
        visit.once(visit.cx.form.encode(), keep).await
    };
    match done.await {
        // Such as an hour that has closed since the preview.
        Err(Error::Invalid(_)) => {
            let message = "things changed after the preview, so nothing was imported";
            visit.cx.faults.push(Fault::new("", message));
            let mut shown = preview(visit).await;
            if shown.status().is_success() {
                *shown.status_mut() = StatusCode::CONFLICT;
            }
            shown
        }
        done => visit.conclude(done, list).await,
    }
}
