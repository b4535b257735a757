//! Files for the browser: documents, dossiers, lists and the calendar feed.

use chrono::{DateTime, Utc};
use icalendar::{Calendar, Component, Event, EventLike};

use super::frame::{Context, Shown, Visit};
use crate::{
    exchange::{exports, imports},
    platform::{error::Result, secret},
    rules::exceptional::case::Case,
    serve::http::files,
    sheet::{Download, Export},
    workflow::{accounts::agenda, action::Tx, claims},
};

pub async fn document(visit: Visit) -> Shown {
    visit.reply(files::document(&visit).await).await
}

pub fn list(tx: &mut Tx, cx: &Context, out: &mut Export) -> Result<()> {
    exports::write(tx, cx.params.text("list"), &cx.query, out)
}

pub fn ledger_template(tx: &mut Tx, cx: &Context, out: &mut Export) -> Result<()> {
    let ids: Vec<_> = cx.query.all("case")?;
    let cases = claims::select::<Case>(tx, &ids)?;
    out.add(imports::sheet_of_ledgers(tx, &cases)?)
}

pub fn calendar(tx: &mut Tx, cx: &Context) -> Result<Download> {
    let mut calendar = Calendar::new();
    calendar.name("Fuelcase deadlines");
    for entry in agenda::of_feed(tx, cx.params.text("secret"))? {
        let due = DateTime::<Utc>::from(entry.due);
        let mut event = Event::new();
        event
            .uid(&format!("{}@fuelcase", secret::digest(entry.key)))
            .timestamp(tx.real_now.into())
            .starts(due)
            .ends(due);
        calendar.push(event.summary(&entry.title).description(&entry.lines.join("\n")).done());
    }
    Ok(Download::new("fuelcase.ics".into(), "text/calendar; charset=utf-8", calendar.to_string().into_bytes()))
}

pub fn report(tx: &mut Tx, cx: &Context, out: &mut Export) -> Result<()> {
    out.add(exports::report(tx, cx.param("day")?)?)
}
