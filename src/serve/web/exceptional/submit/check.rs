//! Asking about prices that look like slips. It is asked only of a person at the grid.

use itertools::Itertools;

use super::cells::{Cells, SHOWN, field};
use crate::{
    platform::error::{Error, Result},
    serve::web::frame::Context,
    values::{Day, Hour, Instant, OperatingHour, ResourceName, counted, hour_runs},
    workflow::{
        action::Tx,
        exceptional::{
            doubts::{self, Doubted},
            submit::DatedBid,
        },
    },
};

/// Of the fault that asks, and of the part of the page that shows why.
const PLACE: &str = "check";

/// Refuses the bids, unless the trader has seen and confirmed each doubted price as it now stands.
pub fn pass(tx: &mut Tx, cx: &Context, day: Day, bids: &[DatedBid]) -> Result<()> {
    let (doubted, confirmed) = (doubts::find(tx, day, bids)?, cx.form.text("confirm").split(' ').collect_vec());
    if doubted.iter().all(|it| confirmed.contains(&mark(it).as_str())) {
        return Ok(());
    }
    let closing =
        first_to_close(bids, cx.now).map(|(hour, at)| format!(" Hour ending {hour} closes at {}.", at.short()));
    let (prices, closing) = (counted(doubted.len(), "price"), closing.unwrap_or_default());
    let nothing = cx.words("nothing has been submitted", "nothing has been saved");
    Err(Error::invalid(PLACE, format!("{nothing}, as {prices} may be a slip.{closing}")))
}

fn mark(Doubted { resource, hour, wafp, .. }: &Doubted) -> String {
    format!("{resource}.{hour}={wafp}")
}

fn first_to_close(bids: &[DatedBid], now: Instant) -> Option<(Hour, Instant)> {
    let unsent = bids.iter().filter(|it| it.sent_at.is_none()).map(|it| &it.bid);
    let hours =
        unsent.flat_map(|bid| bid.hours.iter().filter_map(|it| OperatingHour::new(bid.operating_day, it.hour).ok()));
    hours.filter(|it| it.is_open(now)).min().map(|it| (it.hour(), it.adjustment_period().end))
}

pub struct Check {
    day: Day,
    doubted: Vec<Doubted>,
    pub closing: Option<(Hour, Instant)>,
}

impl Check {
    /// What [`pass`] found, if that is why the form has come back.
    pub fn asked(tx: &mut Tx, cx: &Context, day: Day, ticked: &[ResourceName]) -> Result<Option<Self>> {
        if cx.fault(PLACE).is_none() {
            return Ok(None);
        }
        let bids = Cells::shown(&cx.form, day).bids(cx, day, ticked)?;
        Ok(Some(Self { day, doubted: doubts::find(tx, day, &bids)?, closing: first_to_close(&bids, cx.now) }))
    }

    /// What the button that confirms them sends.
    pub fn marks(&self) -> String {
        self.doubted.iter().map(mark).join(" ")
    }

    pub fn doubts(&self, resource: &ResourceName, hour: Hour) -> bool {
        self.doubted.iter().any(|it| it.resource == *resource && it.hour == hour)
    }

    /// Hours with the same price, reasons and caps share a row. Each has its hours, and the field of the first.
    pub fn rows(&self) -> Vec<(String, String, &Doubted)> {
        let alike = |a: &Doubted, b: &Doubted| {
            (&a.resource, a.wafp, &a.doubts, a.cap_before, a.cap)
                == (&b.resource, b.wafp, &b.doubts, b.cap_before, b.cap)
        };
        let rows = self.doubted.chunk_by(alike).filter_map(|run| {
            let first = run.first()?;
            Some((hour_runs(self.day, run.iter().map(|it| it.hour)), field(SHOWN, &first.resource, first.hour), first))
        });
        rows.collect()
    }
}
