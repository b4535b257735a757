//! What every page stands on: the visitor's cookie, CSRF protection, and the ways to mount a page.

mod assets;
pub mod chart;
mod context;
mod glossary;
pub mod kept;
mod navigation;
mod parts;
mod reply;
mod visit;

use actix_web::{Route, web};

pub use self::{
    assets::asset,
    context::Context,
    reply::{Done, Shown},
    visit::{SECOND_FACTOR, Visit},
};
use crate::{
    platform::{
        error::{Error, Result},
        gather::All,
    },
    serve::http::{files, parts::Parts},
    sheet::{Download, Export},
    workflow::action::Tx,
};

pub type Html = Result<String>;
pub type PageFn = fn(&mut Tx, &Context) -> Html;

pub fn page(show: PageFn) -> Route {
    web::get().to(move |visit: Visit| async move { visit.show_filtered(show).await })
}

pub fn not_found() -> Route {
    web::to(async |visit: Visit| visit.show(|_, _| Err(Error::NotFound("page"))).await)
}

pub fn file(make: fn(&mut Tx, &Context) -> Result<Download>) -> Route {
    web::get().to(move |visit: Visit| async move {
        let cx = visit.cx.clone();
        let made = visit.read(move |tx| make(tx, &cx.at(tx))).await;
        visit.reply(made.map(files::send)).await
    })
}

/// A table, in the format that the path or the query names.
pub fn table(fill: fn(&mut Tx, &Context, &mut Export) -> Result<()>) -> Route {
    web::get().to(move |visit: Visit| async move {
        let cx = visit.cx.clone();
        let fill = move |tx: &mut Tx, out: &mut Export| fill(tx, &cx.at(tx), out);
        let sent = match visit.cx.params.optional("format") {
            Ok(Some(format)) => files::export_as(&visit, format, fill).await,
            Ok(None) => files::export(&visit, fill).await,
            Err(_) => Err(Error::NotFound("page")),
        };
        visit.reply(sent).await
    })
}

/// A form. If `act` refuses it, `again` shows it with what was typed and what was wrong.
pub fn action(act: fn(&mut Tx, &Context) -> Result<Done>, again: PageFn) -> Route {
    web::post().to(move |mut visit: Visit| async move {
        let done = async {
            visit.read_form().await?;
            visit.once(visit.cx.form.encode(), act).await
        };
        let done = done.await;
        visit.conclude(done, again).await
    })
}

/// Like [`action`], for a form that asks for the password again.
pub fn confirmed(act: fn(&mut Tx, &Context) -> Result<Done>, again: PageFn) -> Route {
    web::post().to(move |mut visit: Visit| async move {
        let done = async {
            match visit.read_confirmed_form().await {
                Ok(()) => visit.once(visit.cx.form.encode(), act).await,
                // The form's other faults are found by trying it, in a transaction that is bound to fail.
                Err(unproved @ Error::Invalid(_)) => {
                    let cx = visit.cx.clone();
                    let faults =
                        move |tx: &mut Tx| (tx.rehearse(|tx| act(tx, &cx.at(tx))), Err::<Done, _>(unproved)).all();
                    visit.write(faults).await.map(|(_, done)| done)
                }
                Err(error) => Err(error),
            }
        };
        let done = done.await;
        visit.conclude(done, again).await
    })
}

/// Like [`action`], for a form with files that may become documents.
pub fn upload(act: fn(&mut Tx, &Context, Parts) -> Result<Done>, again: PageFn) -> Route {
    web::post().to(move |mut visit: Visit| async move {
        let done = visit.once_with_files(act).await;
        visit.conclude(done, again).await
    })
}

/// Like [`action`], for a form with files that are only read.
pub fn reading(act: fn(&mut Tx, &Context, Parts) -> Result<Done>, again: PageFn) -> Route {
    web::post().to(move |mut visit: Visit| async move {
        let done = async {
            let parts = visit.read_parts().await?;
            visit.once(parts.fingerprint(), move |tx, cx| act(tx, cx, parts)).await
        };
        let done = done.await;
        visit.conclude(done, again).await
    })
}
