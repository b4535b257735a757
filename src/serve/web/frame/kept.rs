//! Forms that take long to fill in, and so outlive the sign-in that showed them.

use actix_web::{Route, http::StatusCode, web};
use askama::Template;

use super::{Context, Done, PageFn, Shown, Visit};
use crate::{
    platform::error::{Error, Fault, Result},
    workflow::action::Tx,
};

/// Hands a visitor's own words back to them, in a form to post again once they have signed in.
#[derive(Template)]
#[template(path = "parts/kept.html")]
struct Kept<'a> {
    cx: &'a Context,
}

impl Kept<'_> {
    fn fields(&self) -> Vec<(&String, &String)> {
        self.cx.form.pairs().filter(|(name, _)| !["csrf", "once"].contains(&name.as_str())).collect()
    }
}

/// Like [`super::action`], but what was typed survives the end of a sign-in.
pub fn action(act: fn(&mut Tx, &Context) -> Result<Done>, again: PageFn) -> Route {
    web::post().to(move |mut visit: Visit| async move {
        if let Some(shown) = interrupt(&mut visit, again).await {
            return shown;
        }
        let done = visit.once(visit.cx.form.encode(), act).await;
        visit.conclude(done, again).await
    })
}

/// The same for a form that changes nothing, and only draws its page again.
pub fn redraw(show: PageFn) -> Route {
    web::post().to(move |mut visit: Visit| async move {
        match interrupt(&mut visit, show).await {
            Some(shown) => shown,
            None => visit.show(show).await,
        }
    })
}

/// Reads the form. One from another sign-in is never acted on: it is only shown again.
async fn interrupt(visit: &mut Visit, again: PageFn) -> Option<Shown> {
    let (read, is_signed_in) = (visit.read_form().await, visit.cx.user().is_some());
    let is_ours = visit.header("Sec-Fetch-Site").is_none_or(|site| site == "same-origin");
    let drawn = match read {
        Ok(()) if is_signed_in => return None,
        Ok(()) | Err(Error::Forbidden(_)) if is_ours && !is_signed_in => {
            visit.draw(StatusCode::FORBIDDEN, visit.cx.clone(), |_, cx| cx.render(Kept { cx })).await
        }
        Err(Error::Forbidden(_)) if is_ours => {
            let why = "This form is from an earlier sign-in, so nothing was sent. Check it, and send it again.";
            visit
                .draw(StatusCode::FORBIDDEN, Context { faults: vec![Fault::new("", why)], ..visit.cx.clone() }, again)
                .await
        }
        read => return Some(visit.refuse(read.err().unwrap_or(Error::Unauthenticated), again).await),
    };
    Some(visit.reply(drawn).await)
}
