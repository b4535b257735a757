//! A confirmed import, which goes on by itself. The browser is shown how far it has come, and can cancel it.

use std::{rc::Rc, time::Duration};

use actix_web::{
    http::header::{self, HeaderValue},
    rt,
};
use anyhow::Context as _;
use askama::Template;

use super::{Upload, list};
use crate::{
    exchange::{
        imports::{
            Kind, Mode, choices,
            drafts::{self, Run},
        },
        leftovers,
    },
    platform::error::{Error, Result},
    serve::web::frame::{Context, Done, Shown, Visit},
    values::{Labelled, Line},
    workflow::action::{Progress, Tx},
};

/// A file up to this size is waited for. A larger one gets the page of its progress after [`PATIENCE`].
const SHORT_FILE: usize = 16 << 10;
const PATIENCE: Duration = Duration::from_secs(1);

fn page_of(cx: &Context, Upload { kind, id, .. }: &Upload) -> Done {
    Done::new(format!("/imports/{}/{id}/progress?{}", kind.code, cx.query.encode()), "")
}

/// Begins the import of the file in the path, and says where to go next.
pub async fn start(visit: &Rc<Visit>) -> Result<Done> {
    let upload = Upload::of(visit).await?;
    let (kind, id, page, is_short) =
        (upload.kind, upload.id.clone(), page_of(&visit.cx, &upload), upload.bytes <= SHORT_FILE);
    if !visit.write_at_once(move |tx| drafts::begin(tx, kind, &id)).await? {
        return Ok(page);
    }
    let import = rt::spawn(carry_out(Rc::clone(visit), upload));
    let ended = if is_short { Ok(import.await) } else { rt::time::timeout(PATIENCE, import).await };
    ended.map_or(Ok(page), |ended| ended.context("an import was lost")?)
}

async fn carry_out(visit: Rc<Visit>, upload: Upload) -> Result<Done> {
    let done = keep(&visit, &upload).await;
    let run = match &done {
        Ok(done) => Run::Kept { next: done.destination().to_owned(), message: done.message().to_owned() },
        Err(Error::Invalid(_)) => Run::Refused("Things changed after the preview.".into()),
        Err(error @ (Error::Unavailable(_) | Error::Internal(_))) => {
            error.log();
            Run::Interrupted
        }
        Err(refusal) => Run::Refused(refusal.to_string()),
    };
    let is_cancelled = done.as_ref().is_err_and(|error| error.code() == drafts::CANCELLED);
    let close = visit.block(move |app, actor| {
        app.write_at_once(actor, |tx| run.note(tx.db, &upload.id))?;
        if is_cancelled { leftovers::settle(app) } else { Ok(()) }
    });
    close.await.unwrap_or_else(|error| error.log());
    done
}

async fn keep(visit: &Visit, upload: &Upload) -> Result<Done> {
    let ((import, _turn), id, name) = (upload.read(visit).await?, upload.id.clone(), upload.name.clone());
    let keep = move |tx: &mut Tx, _: &Context| {
        let app = tx.app;
        let import = import?;
        let summary =
            import.run(&mut tx.watched_by(&|db, progress| drafts::follow(app, db, &id, progress)), Mode::Keep)?;
        choices::forget_if_none(tx, &import)?;
        let next = summary.receipt.map_or("/imports".to_owned(), |id| format!("/submissions/{id}"));
        Ok(Done::new(next, format!("“{name}” is imported: {summary}.")))
    };
    visit.once(visit.cx.form.encode(), keep).await
}

#[derive(Template)]
#[template(path = "imports/progress.html")]
struct Page<'a> {
    cx: &'a Context,
    kind: Kind,
    name: Line,
    preview: String,
    run: Run,
    is_cancelled: bool,
}

impl Page<'_> {
    fn is_going(&self) -> bool {
        matches!(self.run, Run::Going { .. })
    }

    fn is_revocable(&self) -> bool {
        matches!(self.run, Run::Going { progress, .. } if progress.is_none_or(Progress::is_revocable))
    }
}

pub async fn show(visit: Visit) -> Shown {
    let shown = async {
        let (kind, id): (Kind, String) = (visit.cx.param("kind")?, visit.cx.param("draft")?);
        let (draft, now) = visit.read(move |tx| Ok((drafts::get(tx, kind, &id)?, tx.real_now))).await?;
        let preview = format!("/imports/{}/{}?{}", kind.code, draft.id, visit.cx.query.encode());
        let (is_going, run) = match Run::of(&draft) {
            None => return Ok(visit.conclude(Ok(Done::new(preview, "")), list).await),
            Some(Run::Kept { next, message }) => {
                let late = if draft.is_cancelled { "It was too late to cancel. " } else { "" };
                return Ok(visit.conclude(Ok(Done::new(next, format!("{late}{message}"))), list).await);
            }
            Some(run @ Run::Going { .. }) => (true, if run.is_alive(now) { run } else { Run::Interrupted }),
            Some(run) => (false, run),
        };
        let (name, is_cancelled) = (draft.name, draft.is_cancelled);
        let mut shown = visit.show(move |_, cx| cx.render(Page { cx, kind, name, preview, run, is_cancelled })).await;
        if is_going {
            shown.headers_mut().insert(header::REFRESH, HeaderValue::from_static("2"));
        }
        Ok(shown)
    };
    visit.reply(shown.await).await
}

pub async fn cancel(mut visit: Visit) -> Shown {
    let done = async {
        visit.read_form().await?;
        let upload = Upload::of(&visit).await?;
        let page = page_of(&visit.cx, &upload);
        visit.write_at_once(move |tx| drafts::cancel(tx, upload.kind, &upload.id)).await.map(|()| page)
    };
    let done = done.await;
    visit.conclude(done, list).await
}
