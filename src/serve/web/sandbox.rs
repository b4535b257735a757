//! A sandbox's clock and mail.

use actix_web::web::Data;
use askama::Template;
use chrono::TimeDelta;

use super::frame::{Context, Done, Html, Shown, Visit};
use crate::{
    platform::error::{Error, Result},
    serve::scheduler::Scheduler,
    storage::{db::Page, mail::outbox::Mail},
    values::Instant,
    workflow::{action::Tx, operations::sandbox},
};

#[derive(Template)]
#[template(path = "operations/sandbox.html")]
struct Sandbox<'a> {
    cx: &'a Context,
    mail: Page<Mail>,
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    cx.render(Sandbox { cx, mail: sandbox::mail(tx, cx.query.optional("cursor")?, 30)? })
}

fn target(tx: &Tx, cx: &Context) -> Result<Instant> {
    if let Some(hours) = cx.form.optional::<u16>("hours")? {
        return Ok(tx.now + TimeDelta::hours(hours.into()));
    }
    cx.form.typed("now")
}

pub async fn set_clock(mut visit: Visit, scheduler: Data<Scheduler>) -> Shown {
    let done = async {
        visit.cx.sandbox.then_some(()).ok_or(Error::NotFound("page"))?;
        visit.read_form().await?;
        let cx = visit.cx.clone();
        let now = visit.read(move |tx| target(tx, &cx)).await?;
        visit.block(move |_, actor| scheduler.move_clock(actor, now)).await?;
        Ok(Done::new("/sandbox", format!("The clock now stands at {}, and all work due by then is done.", now.long())))
    };
    let done = done.await;
    visit.conclude(done, show).await
}
