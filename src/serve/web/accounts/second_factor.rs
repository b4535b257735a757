//! Setting up a second factor, and turning it off.

use anyhow::anyhow;
use askama::Template;
use qrcode::{QrCode, render::svg};

use crate::{
    platform::error::Result,
    serve::web::frame::{Context, Done, Html, SECOND_FACTOR, Shown, Visit},
    workflow::{
        accounts::{
            second_factor::{self, Status},
            sign_in,
        },
        action::Tx,
    },
};

#[derive(Template)]
#[template(path = "accounts/second_factor.html")]
struct Page<'a> {
    cx: &'a Context,
    status: Status,
    required: bool,
    picture: String,
    new_codes: Vec<String>,
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    show_with(tx, cx, Vec::new())
}

fn show_with(tx: &mut Tx, cx: &Context, new_codes: Vec<String>) -> Html {
    let status = second_factor::status(tx)?;
    let picture = if let Status::Starting { url, .. } = &status { qr_code(url)? } else { String::new() };
    cx.render(Page { cx, status, required: second_factor::is_required(tx, cx.actor.user()?)?, picture, new_codes })
}

fn qr_code(url: &str) -> Result<String> {
    let file = QrCode::new(url)
        .map_err(|error| anyhow!("no QR code: {error:?}"))?
        .render::<svg::Color>()
        .min_dimensions(200, 200)
        .build();
    // Inside a page, the picture does without its XML declaration.
    Ok(file.split_once("?>").map_or(&*file, |(_, picture)| picture).to_owned())
}

pub fn start(tx: &mut Tx, _: &Context) -> Result<Done> {
    second_factor::start(tx).map(|()| Done::new(SECOND_FACTOR, ""))
}

/// Answers with the page itself, so that the recovery codes are stored nowhere.
pub async fn finish(mut visit: Visit) -> Shown {
    let codes = async {
        visit.read_confirmed_form().await?;
        let code = visit.cx.form.text("code").to_owned();
        visit.write(move |tx| second_factor::finish(tx, &code)).await
    };
    match codes.await {
        Ok(codes) => visit.show(|tx, cx| show_with(tx, cx, codes)).await,
        Err(error) => visit.refuse(error, show).await,
    }
}

pub async fn turn_off(mut visit: Visit) -> Shown {
    let proof = visit.cx.proof;
    let done = async {
        // The code is checked with the password, so that a wrong one counts as a failed attempt.
        visit
            .block_on_form(move |app, actor, form, peer| {
                sign_in::confirm(app, actor.user()?, proof, form.text("password"), peer, |tx| {
                    second_factor::turn_off(tx, form.text("code"))
                })
            })
            .await?;
        Ok(Done::new(SECOND_FACTOR, "Your second factor is off."))
    };
    let done = done.await;
    visit.conclude(done, show).await
}
