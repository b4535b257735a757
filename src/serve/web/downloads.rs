//! Files for the browser: documents, dossiers, lists and the calendar feed.

use chrono::{DateTime, Utc};
use icalendar::{Calendar, Component, Event, EventLike};

use super::frame::{Context, Download, Shown, Visit};
use crate::{
    exchange::{exports, imports},
    platform::{error::Result, secret},
    rules::exceptional::case::Case,
    serve::http::files,
    sheet::{FileFormat, Sheet},
    workflow::{accounts::agenda, action::Tx, claims},
};

pub async fn document(visit: Visit) -> Shown {
    visit.reply(files::document(&visit).await).await
}

pub fn save(cx: &Context, sheet: &Sheet) -> Result<Download> {
    let format = cx.query.optional("format")?.unwrap_or(FileFormat::Csv);
    Ok(Download {
        name: format!("{}.{format}", sheet.name),
        content_type: format.content_type(),
        bytes: sheet.write(format)?,
    })
}

pub fn list(tx: &mut Tx, cx: &Context) -> Result<Download> {
    save(cx, &exports::sheet(tx, cx.params.text("list"), &cx.query)?)
}

pub fn ledger_template(tx: &mut Tx, cx: &Context) -> Result<Download> {
    let ids: Vec<_> = cx.query.all("case")?;
    let cases = claims::select::<Case>(tx, &ids)?;
    save(cx, &imports::sheet_of_ledgers(tx, &cases)?)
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
    Ok(Download {
        name: "fuelcase.ics".into(),
        content_type: "text/calendar; charset=utf-8",
        bytes: calendar.to_string().into_bytes(),
    })
}

pub fn report(tx: &mut Tx, cx: &Context) -> Result<Download> {
    save(cx, &exports::report(tx, cx.param("day")?)?)
}
