//! Importing in the browser: choose a file, look at what it would do, confirm.

mod mapping;
mod progress;

use std::rc::Rc;

use actix_web::{
    http::StatusCode,
    web::{ServiceConfig, get, post},
};
use askama::Template;

use self::mapping::Mapping;
use super::{
    frame::{Context, Done, Html, Shown, Visit, reading, table},
    page,
};
use crate::{
    exchange::imports::{self, Import, Kind, Mode, Outcome, Summary, drafts},
    platform::error::{Error, Fault, Result},
    rules::accounts::access::Permission,
    serve::http::{Pass, parts::Parts},
    sheet::{self, DateOrder, DecimalMark, FileFormat, Hour25},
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
        .route("/imports/{kind}", reading(receive, list))
        .route(
            "/imports/{kind}/template.{format}",
            table(|tx, cx, out| {
                tx.actor.require(Permission::Read)?;
                cx.param::<Kind>("kind")?.template(tx, out)
            }),
        )
        .route("/imports/{kind}/export.{format}", table(|tx, cx, out| cx.param::<Kind>("kind")?.export(tx, out)))
        .route("/imports/{kind}/{draft}", get().to(preview))
        .route("/imports/{kind}/{draft}", post().to(confirm))
        .route("/imports/{kind}/{draft}/progress", get().to(progress::show))
        .route("/imports/{kind}/{draft}/progress", post().to(progress::cancel));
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

fn receive(tx: &mut Tx, cx: &Context, parts: Parts) -> Result<Done> {
    let kind: Kind = cx.param("kind")?;
    let part = parts.files.into_iter().next().ok_or_else(|| Error::invalid("", "choose a file"))?;
    let content = tx.aside(|_| Ok(imports::load(part.open()?)?))?;
    let id = drafts::keep(tx, kind, part.name.clone(), &content)?;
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

/// The file in the path.
struct Upload {
    kind: Kind,
    id: String,
    name: Line,
    bytes: usize,
}

impl Upload {
    async fn of(visit: &Visit) -> Result<Self> {
        let (kind, id): (Kind, String) = (visit.cx.param("kind")?, visit.cx.param("draft")?);
        let draft = visit.read(move |tx| drafts::get(tx, kind, &id)).await?;
        Ok(Self { kind, id: draft.id, name: draft.name, bytes: draft.bytes.try_into().unwrap_or(usize::MAX) })
    }

    /// With the options in the query. The pass is the turn to hold a table.
    async fn read(&self, visit: &Visit) -> Result<(Result<Import>, Pass)> {
        let (kind, id, options) = (self.kind, self.id.clone(), mapping::options(&visit.cx.query, self.kind));
        let turn = visit.gates.table(kind, self.bytes).await?;
        let content = visit.read(move |tx| drafts::content(tx, kind, &id)).await?;
        Ok((visit.block(move |_, _| Ok(options.and_then(|options| kind.read(&content, &options)))).await?, turn))
    }
}

async fn preview(visit: Visit) -> Shown {
    visit.reply(draw_preview(&visit, Vec::new()).await).await
}

async fn draw_preview(visit: &Visit, faults: Vec<Fault>) -> Result<Shown> {
    let upload = Upload::of(visit).await?;
    let (import, _turn) = upload.read(visit).await?;
    let mapping = import.as_ref().ok().map(|import| Mapping::of(import, &visit.cx.query));
    let outcome = match visit.write(|tx| import?.run(tx, Mode::DryRun)).await {
        Ok(summary) => Ok(summary),
        Err(Error::Invalid(faults)) => Err(faults),
        Err(Error::TooLarge(reason)) => Err(vec![Fault::new("file", reason)]),
        Err(error) => return Err(error),
    };
    let (Upload { kind, name, .. }, status) =
        (upload, if faults.is_empty() { StatusCode::OK } else { StatusCode::CONFLICT });
    let cx = Context { faults, ..visit.cx.clone() };
    visit.draw(status, cx, move |_, cx| cx.render(Preview { cx, kind, name, mapping, outcome })).await
}

async fn confirm(mut visit: Visit) -> Shown {
    let form = visit.read_form().await;
    let visit = Rc::new(visit);
    let done = async {
        form?;
        progress::start(&visit).await
    };
    match done.await {
        // Such as an hour that has closed since the preview.
        Err(Error::Invalid(_)) => {
            let faults = vec![Fault::new("", "things changed after the preview, so nothing was imported")];
            visit.reply(draw_preview(&visit, faults).await).await
        }
        done => visit.conclude(done, list).await,
    }
}
