//! Saved views, and going from one claim to the next.

use actix_web::web::{ServiceConfig, get};

use super::queue;
use crate::{
    platform::error::Result,
    serve::web::frame::{Context, Done, Shown, Visit, action},
    values::Line,
    workflow::{
        action::Tx,
        queue::{Query, next, views},
    },
};

pub fn routes(config: &mut ServiceConfig) {
    config
        .route("/views", action(save, queue::show))
        .route("/views/follow", action(follow, queue::show))
        .route("/views/remove", action(remove, queue::show))
        .route("/next", get().to(go_on));
}

fn back(cx: &Context, message: String) -> Done {
    Done::new(format!("/cases?{}", Query::address(&cx.query)), message)
}

fn save(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let view = views::save(tx, cx.form.required("name")?, &cx.query)?;
    Ok(back(cx, format!("Saved the view “{}”.", view.name)))
}

fn follow(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let name: Option<Line> = cx.form.optional("view")?;
    views::follow(tx, name.as_ref())?;
    Ok(back(cx, format!("Next case now follows {}.", name.map_or("your own queue".into(), |it| format!("“{it}”")))))
}

fn remove(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let name: Line = cx.form.required("view")?;
    views::remove(tx, &name).map(|()| back(cx, format!("Removed the view “{name}”.")))
}

/// An action may end here, so its message is carried on.
async fn go_on(visit: Visit) -> Shown {
    let Context { query, flash, .. } = visit.cx.clone();
    let found = visit.read(move |tx| {
        let (asked, said) = (Some(Query::address(&query)).filter(|it| !it.is_empty()), flash.unwrap_or_default());
        Ok(match next::find(tx, query.optional("after")?, asked)? {
            Some(claim) => Done::new(claim.path(), said),
            None => Done::new("/", format!("{said} Nothing else is waiting in that list.").trim_start()),
        })
    });
    match found.await {
        Ok(done) => visit.conclude(Ok(done), queue::show).await,
        Err(error) => visit.reply(Err(error)).await,
    }
}
