//! A user's deadlines, as an iCalendar feed (RFC 5545).

use chrono::{DateTime, TimeDelta, Utc};
use icalendar::{Calendar, Component, Event, EventLike};

use crate::{
    platform::{error::Result, secret},
    serve::web::frame::Context,
    sheet::Download,
    workflow::{
        accounts::agenda::{self, Entry},
        action::Tx,
    },
};

/// An event must end after it starts (3.8.2.2). It starts at the deadline.
const LENGTH: TimeDelta = TimeDelta::minutes(15);
const END: &str = "END:VCALENDAR";

pub fn feed(tx: &mut Tx, cx: &Context) -> Result<Download> {
    let (entries, now) = (agenda::of_feed(tx, cx.params.text("secret"))?, tx.real_now.into());
    let mut calendar: Calendar = entries.iter().map(|entry| event(entry, now)).collect();
    let mut text = calendar.name("Fuelcase deadlines").to_string();
    if entries.is_empty() {
        text = text.replace(END, &format!("{}{END}", nothing_due(now)));
    }
    Ok(Download::new("fuelcase.ics".into(), "text/calendar; charset=utf-8", text.into_bytes()))
}

fn event(entry: &Entry, now: DateTime<Utc>) -> Event {
    let due = DateTime::<Utc>::from(entry.due);
    Event::new()
        .uid(&format!("{}@fuelcase", secret::digest(&entry.key)))
        .timestamp(now)
        .starts(due)
        .ends(due + LENGTH)
        .add_property("TRANSP", "TRANSPARENT")
        .summary(&entry.title)
        .description(&entry.lines.join("\n"))
        .done()
}

/// A calendar must have a component (3.6). This one shows nowhere, and the crate cannot write it.
fn nothing_due(now: DateTime<Utc>) -> String {
    let stamp = now.format("%Y%m%dT%H%M%SZ");
    format!("BEGIN:VFREEBUSY\r\nUID:nothing-due@fuelcase\r\nDTSTAMP:{stamp}\r\nEND:VFREEBUSY\r\n")
}
