//! In house: the prices that are still to send to ERCOT, and mending the record of those that went.

use std::collections::BTreeSet;

use actix_web::web::ServiceConfig;
use askama::{Template, filters::HtmlSafe};
use itertools::Itertools;

use super::{back_to, show};
use crate::{
    platform::{
        error::{Error, Result},
        gather::All,
    },
    rules::{
        accounts::access::Permission,
        exceptional::case::{Case, Price},
    },
    serve::{
        ews,
        web::frame::{Context, Done, Html, action, file, page},
    },
    sheet::Download,
    values::{Day, Hour, Instant, OperatingHour, ResourceName, Wafp, counted, hour_runs},
    workflow::{
        action::Tx,
        exceptional::{
            sending,
            submit::{self, Bid, BidHour, Channel, DatedBid},
            withdraw,
        },
    },
};

pub fn routes(config: &mut ServiceConfig) {
    config
        .route("/to-send", page(list))
        .route("/to-send", action(mark_sent, list))
        .route("/bid-sets/{day}", file(bid_set))
        .route("/cases/{id}/prices/time", action(correct_time, show::show))
        .route("/cases/{id}/prices/strike", action(strike, show::show));
}

fn require_in_house(cx: &Context) -> Result<()> {
    cx.actor.require(Permission::Submit)?;
    cx.in_house.then_some(()).ok_or(Error::NotFound("page"))
}

/// One day's unsent prices: either those whose hours are open, or those that closed while they waited.
struct Batch {
    day: Day,
    is_open: bool,
    prices: Vec<(Case, Vec<(OperatingHour, Price)>)>,
}

impl Batch {
    /// Open hours first, each kind by day.
    fn all(tx: &mut Tx) -> Result<Vec<Self>> {
        let (cases, mut batches) = (sending::waiting(tx)?, Vec::new());
        let days = cases.chunk_by(|a, b| a.day == b.day).collect_vec();
        for (is_open, cases) in [true, false].into_iter().cartesian_product(days) {
            // An open batch is what its BidSet holds, so that no price is marked as sent that was not in the file.
            let belongs = |(hour, price): &(OperatingHour, Price)| {
                hour.is_open(tx.now) == is_open && !(is_open && price.suspended)
            };
            let prices = cases.iter().filter_map(|case| {
                let prices = sending::unsent(case).filter(belongs).collect_vec();
                (!prices.is_empty()).then(|| (case.clone(), prices))
            });
            let prices = prices.collect_vec();
            batches.extend(prices.first().map(|(case, _)| case.day).map(|day| Self { day, is_open, prices }));
        }
        Ok(batches)
    }

    fn hours(&self) -> impl Iterator<Item = OperatingHour> {
        self.prices.iter().flat_map(|(_, prices)| prices).map(|(hour, _)| *hour)
    }

    fn count(&self) -> String {
        counted(self.hours().count(), "price")
    }

    /// When the first of its hours closes.
    fn due(&self) -> Instant {
        self.hours().min().map_or(Instant::END, |hour| hour.adjustment_period().end)
    }

    fn id(&self) -> String {
        format!("{}-{}", if self.is_open { "open" } else { "closed" }, self.day)
    }

    /// "7–9 at 12.00", for each run of hours.
    fn runs(&self, prices: &[(OperatingHour, Price)]) -> Vec<String> {
        let runs = prices.chunk_by(|(_, a), (_, b)| (a.wafp, a.suspended) == (b.wafp, b.suspended));
        let named = runs.filter_map(|run| {
            let ((_, price), hours) = (run.first()?, hour_runs(self.day, run.iter().map(|(hour, _)| hour.hour())));
            Some(format!("{hours} at {}{}", price.wafp, if price.suspended { " (suspended)" } else { "" }))
        });
        named.collect()
    }

    /// The prices as a form carries them, so that what is marked is what was shown.
    fn marks(prices: &[(OperatingHour, Price)]) -> String {
        prices.iter().map(|(hour, price)| format!("{}={}", hour.hour(), price.wafp)).join(" ")
    }
}

/// A line for each day that has prices waiting, for the pages that a trader starts from.
#[derive(Template)]
#[template(path = "exceptional/waiting.html")]
pub struct Waiting<'a> {
    cx: &'a Context,
    open: Vec<Batch>,
    closed: usize,
}

impl HtmlSafe for Waiting<'_> {}

impl<'a> Waiting<'a> {
    pub fn new(tx: &mut Tx, cx: &'a Context) -> Result<Self> {
        let batches = if cx.may_submit() { Batch::all(tx)? } else { Vec::new() };
        let (open, closed): (Vec<_>, Vec<_>) = batches.into_iter().partition(|batch| batch.is_open);
        Ok(Self { cx, open, closed: closed.iter().flat_map(Batch::hours).count() })
    }
}

#[derive(Template)]
#[template(path = "exceptional/to_send.html")]
struct List<'a> {
    cx: &'a Context,
    batches: Vec<Batch>,
}

impl List<'_> {
    fn was_posted(&self, batch: &Batch) -> bool {
        self.cx.form.text("batch") == batch.id()
    }

    fn is_ticked(&self, batch: &Batch, case: &Case) -> bool {
        !self.was_posted(batch) || self.cx.is_ticked("resource", &case.resource)
    }

    fn typed_time(&self, batch: &Batch) -> &str {
        if self.was_posted(batch) { self.cx.form.text("sent_at") } else { "" }
    }
}

fn list(tx: &mut Tx, cx: &Context) -> Html {
    require_in_house(cx)?;
    cx.render(List { cx, batches: Batch::all(tx)? })
}

fn bid_set(tx: &mut Tx, cx: &Context) -> Result<Download> {
    let (day, only_to_send): (Day, _) = (cx.param("day")?, cx.query.flag("to_send")?);
    let cases = sending::own_cases(tx, day, day)?;
    let xml = ews::write_file(day, &cases, |hour, price| !only_to_send || sending::is_to_send(tx, hour, price));
    Ok(Download::new(format!("bid-set-{day}.xml"), "application/xml", xml.into_bytes()))
}

fn mark_sent(tx: &mut Tx, cx: &Context) -> Result<Done> {
    require_in_house(cx)?;
    let (day, ticked): (Day, Vec<ResourceName>) = (cx.form.required("day")?, cx.form.all("resource")?);
    let chosen = if ticked.is_empty() { Err(Error::invalid("", "Tick at least one Resource.")) } else { Ok(()) };
    let sent_at = match cx.form.instant("sent_at") {
        Ok(None) if cx.form.flag("now")? => Ok(cx.now),
        Ok(None) => Err(Error::invalid("sent_at", "say when these prices went to ERCOT")),
        typed => typed.map(|at| at.unwrap_or(cx.now)),
    };
    let (sent_at, ()) = (sent_at, chosen).all()?;
    let cases = sending::own_cases(tx, day, day)?;
    let bid = |resource: &ResourceName| {
        let case = cases.iter().find(|case| case.resource == *resource)?;
        let shown = |mark: &str| {
            let (hour, wafp) = mark.split_once('=')?;
            let (hour, wafp): (Hour, Wafp) = (hour.parse().ok()?, wafp.parse().ok()?);
            case.prices.get(&hour).filter(|it| it.wafp == wafp && !it.is_sent).map(|_| BidHour { hour, wafp })
        };
        let hours = cx.form.text(&format!("prices.{resource}")).split(' ').map(shown).collect::<Option<_>>()?;
        Some(DatedBid { bid: Bid { resource: resource.clone(), operating_day: day, hours }, sent_at: Some(sent_at) })
    };
    let changed = "Someone changed these prices, or marked them as sent, after you opened the page. Check them again.";
    let bids: Vec<_> = ticked.iter().map(bid).collect::<Option<_>>().ok_or(Error::conflict("case_changed", changed))?;
    Ok(Done::new(format!("/submissions/{}", submit::submit_dated(tx, Channel::Form, &bids)?.id), ""))
}

fn correct_time(tx: &mut Tx, cx: &Context) -> Result<Done> {
    require_in_house(cx)?;
    let (hours, sent_at) = (ticked_hours(cx), cx.form.typed("prices_sent_at")).all()?;
    let receipt =
        submit::correct_time(tx, cx.target()?, &hours, sent_at).map_err(|it| it.moved("sent_at", "prices_sent_at"))?;
    Ok(Done::new(format!("/submissions/{}", receipt.id), ""))
}

fn strike(tx: &mut Tx, cx: &Context) -> Result<Done> {
    require_in_house(cx)?;
    let hours = ticked_hours(cx)?;
    let case = withdraw::strike(tx, cx.target()?, &hours)?;
    Ok(back_to(case.id, format!("{} struck out. What each replaced stands again.", counted(hours.len(), "price"))))
}

fn ticked_hours(cx: &Context) -> Result<BTreeSet<Hour>> {
    let hours: BTreeSet<_> = cx.form.all("hours")?;
    if hours.is_empty() { Err(Error::invalid("hours", "tick at least one hour")) } else { Ok(hours) }
}
