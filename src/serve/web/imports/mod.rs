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
    frame::{Context, Done, Html, Shown, Visit, action, reading, table},
    page,
};
use crate::{
    exchange::imports::{self, Import, Kind, Mode, Outcome, Summary, choices, drafts},
    platform::error::{Error, Fault, Result},
    rules::accounts::access::Permission,
    serve::http::{Pass, parts::Parts},
    sheet::{self, DateOrder, Dates, DecimalMark, Existing, FileFormat, Hour25, HourCount, Percents},
    values::{Labelled, Line, counted},
    workflow::{
        action::Tx,
        market::held_prices::{self, HeldPrice},
    },
};

/// More than these are listed under the form, so that it stays in sight.
const MOST_FAULTS_ON_TOP: usize = 8;
/// Of each outcome. The rest are folded away.
const MOST_ROWS_IN_SIGHT: usize = 8;

pub fn routes(config: &mut ServiceConfig) {
    config
        .route("/imports", page(list))
        .route("/held-prices", action(decide, list))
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
    held: Vec<HeldPrice>,
}

fn list(tx: &mut Tx, cx: &Context) -> Html {
    let kinds: Vec<_> = Kind::all().filter(|kind| tx.actor.may(kind.permission)).collect();
    if kinds.is_empty() {
        tx.actor.user()?;
        return Err(Error::Forbidden("Your role imports nothing. Administrators and QSEs do.".into()));
    }
    let held = if cx.may_maintain() { held_prices::waiting(tx)? } else { Vec::new() };
    cx.render(List { cx, kinds, held })
}

fn decide(tx: &mut Tx, cx: &Context) -> Result<Done> {
    tx.actor.require(Permission::Maintain)?;
    let ids: Vec<_> = cx.form.all("price")?;
    let word = match cx.form.text("word") {
        _ if ids.is_empty() => return Err(Error::invalid("", "tick at least one price")),
        "confirm" => held_prices::decide(tx, &ids, &[]).map(|()| "Confirmed")?,
        "discard" => held_prices::decide(tx, &[], &ids).map(|()| "Discarded")?,
        _ => return Err(Error::invalid("", "confirm the prices, or discard them")),
    };
    Ok(Done::new("/imports", format!("{word} {}.", counted(ids.len(), "price"))))
}

fn receive(tx: &mut Tx, cx: &Context, parts: Parts) -> Result<Done> {
    let kind: Kind = cx.param("kind")?;
    let part = parts.files.into_iter().next().ok_or_else(|| Error::invalid("", "choose a file"))?;
    let content = tx.aside(|_| Ok(imports::load(part.open()?)?))?;
    to_preview(tx, kind, part.name.clone(), &content)
}

pub fn to_preview(tx: &mut Tx, kind: Kind, name: Line, content: &[u8]) -> Result<Done> {
    let id = drafts::keep(tx, kind, name, content)?;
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
    // The form always sends something, so an empty query is a first look.
    let is_first_look = faults.is_empty() && visit.cx.query.names().next().is_none();
    let recall = move |tx: &mut Tx| match &import {
        Ok(it) if is_first_look => choices::remembered(tx, it).map(|earlier| (import, earlier)),
        _ => Ok((import, None)),
    };
    let (import, earlier) = visit.read(recall).await?;
    if let Some(earlier) = earlier {
        let message = "The choices below are those of your last file with these headings.";
        return Ok(visit
            .conclude(Ok(Done::new(format!("{}?{}", visit.cx.path, earlier.encode()), message)), list)
            .await);
    }
    let mut mapping = import.as_ref().ok().map(|import| Mapping::of(import, &visit.cx.query));
    let outcome = match visit.write(|tx| import?.run(tx, Mode::DryRun)).await {
        Ok(summary) => Ok(summary),
        Err(Error::Invalid(faults)) => Err(faults),
        Err(Error::TooLarge(reason)) => Err(vec![Fault::new("file", reason)]),
        Err(error) => return Err(error),
    };
    if let (Some(mapping), Err(faults)) = (&mut mapping, &outcome) {
        mapping.point_at(faults);
    }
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
