//! The hour grid, and sending what it shows.

mod cells;
mod check;
mod grid;

use actix_web::web::ServiceConfig;
use itertools::Itertools;

use self::cells::{Cells, MOST_COLUMNS};
use super::bid_set;
use crate::{
    platform::error::{Error, Result},
    serve::web::frame::{Context, Done, kept, page, reading},
    values::{Day, ResourceName, counted},
    workflow::{
        action::{Tx, access},
        exceptional::submit::{self, Channel},
    },
};

pub fn routes(config: &mut ServiceConfig) {
    config
        .route("/submit", page(grid::show))
        .route("/submit", kept::action(send, grid::show))
        .route("/submit/fill", kept::redraw(grid::fill))
        .route("/submit/show", kept::redraw(grid::show))
        .route("/submit/bid-set", reading(bid_set::upload, grid::show));
}

fn send(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (day, ticked): (Day, Vec<ResourceName>) = (cx.form.required("day")?, cx.form.all("resource")?);
    check_columns(tx, &ticked, day)?;
    let bids = Cells::shown(&cx.form, day).bids(cx, day, &ticked)?;
    check::pass(tx, cx, day, &bids)?;
    let receipt = submit::submit_dated(tx, Channel::Form, &bids)?;
    Ok(Done::new(format!("/submissions/{}", receipt.id), left_behind(cx, day, &ticked)))
}

fn check_columns(tx: &mut Tx, ticked: &[ResourceName], day: Day) -> Result<()> {
    let fleet = access::fleet_on(tx, day)?;
    let (own, lost): (Vec<_>, Vec<_>) = ticked.iter().partition(|name| fleet.contains(name));
    match lost.first() {
        Some(name) if own.is_empty() => access::representative(tx, name, day).map(drop),
        Some(name) => Err(Error::invalid("", format!("{name} is no longer yours on this day. Send the rest again."))),
        None if own.len() > MOST_COLUMNS => Err(Error::invalid("", format!("Tick at most {MOST_COLUMNS} Resources."))),
        None => Ok(()),
    }
}

/// Says what was typed and not sent, while there may be time to send it.
fn left_behind(cx: &Context, day: Day, ticked: &[ResourceName]) -> String {
    let unsent = Cells::unsent(&cx.form, day, ticked);
    let cells = (!unsent.is_empty()).then(|| {
        let names = unsent.iter().dedup().take(5).join(", ");
        format!("Left out, as the grid did not show them ticked: {} for {names}.", counted(unsent.len(), "price"))
    });
    let fill = cells::has_fill(&cx.form).then(|| "What you left in the fill box was not used.".to_owned());
    cells.into_iter().chain(fill).join(" ")
}
