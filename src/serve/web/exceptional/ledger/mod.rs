//! The ledger as a form, which before a submission also works out the prices.

mod entry;
pub mod fields;

use askama::Template;
use itertools::Itertools;
use rust_decimal::Decimal;

pub use self::entry::Entry;
use super::desk::Findings;
use crate::{
    platform::error::{Error, Result},
    rules::exceptional::{case::Case, eligibility::PriceToBeat},
    serve::web::frame::{Context, Done, Html},
    values::{Day, Hour, OperatingHour, ResourceName},
    workflow::{
        action::Tx,
        caps,
        exceptional::{
            self,
            findings::{self, HourReview},
            ledger,
            submit::{self, Bid, BidHour},
        },
    },
};

#[derive(Template)]
#[template(path = "exceptional/ledger_form.html")]
struct Form<'a> {
    cx: &'a Context,
    resource: ResourceName,
    day: Day,
    case: Option<Case>,
    version: i64,
    entry: Entry,
    to_beat: Option<PriceToBeat>,
    /// Each with the highest point of the cap that its price gives.
    worked: Vec<(HourReview, Option<Decimal>)>,
    findings: Findings,
}

impl Form<'_> {
    fn is_open(&self, hour: &Hour) -> bool {
        OperatingHour::open(self.day, self.cx.now).contains(hour)
    }

    fn can_submit(&self) -> bool {
        self.worked.iter().any(|(it, _)| self.is_open(&it.hour))
    }

    /// As it was left, if the prices were refused.
    fn is_ticked(&self, it: &HourReview) -> bool {
        if self.cx.refused("/submit") { self.cx.is_ticked("hours", it.hour) } else { Self::qualifies(it) }
    }

    /// Whether the price passes the threshold and the 10% test.
    fn qualifies(it: &HourReview) -> bool {
        it.suggestion.outcome == crate::rules::exceptional::decision::Outcome::Approved
    }
}

pub fn form(tx: &mut Tx, cx: &Context) -> Html {
    let (resource, day) = (cx.param("name")?, cx.param("day")?);
    let worked = findings::work_out(tx, &resource, day)?;
    let case = exceptional::own(tx, &resource, day)?.filter(|case| !case.prices.is_empty());
    let findings = match &case {
        Some(case) if case.prices_close().is_some_and(|close| close <= tx.now) => findings::review(tx, case)?.findings,
        _ => worked.findings,
    };
    let (version, saved) =
        ledger::own_latest(tx, &resource, day)?.map(|it| (it.version, it.ledger.0)).unwrap_or_default();
    let book = ledger::own_book(tx, &resource, day)?;
    let caps = caps::peaks_at(tx, book, worked.hours.iter().map(|it| (it.hour, Some(it.wafp))))?;
    cx.render(Form {
        cx,
        entry: Entry::new(cx, day, &saved),
        to_beat: worked.to_beat,
        worked: worked.hours.into_iter().zip(caps).collect(),
        findings: Findings::new(day, &findings),
        resource,
        day,
        case,
        version,
    })
}

pub fn save(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (resource, day) = (cx.param("name")?, cx.param("day")?);
    if ledger::own_latest(tx, &resource, day)?.map_or(0, |it| it.version) != cx.form.required::<i64>("version")? {
        return Err(Error::conflict(
            "ledger_changed",
            "Someone saved this ledger after you opened it. Saving again replaces their version.",
        ));
    }
    ledger::put(tx, &resource, day, &fields::read(&cx.form, day)?)?;
    Ok(Done::new(&cx.path, "The ledger is saved."))
}

/// Submits the prices that the page showed, not whatever the ledger gives by now.
pub fn submit(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let hours: Vec<Hour> = cx.form.all("hours")?;
    let hours = hours
        .into_iter()
        .map(|hour| cx.form.required(&format!("wafp.{hour}")).map(|wafp| BidHour { hour, wafp }))
        .try_collect()?;
    let receipt = submit::submit(tx, &[Bid { resource: cx.param("name")?, operating_day: cx.param("day")?, hours }])?;
    Ok(Done::new(format!("/submissions/{}", receipt.id), ""))
}
