//! Drawing the grid.

use askama::Template;
use itertools::Itertools;

use super::{
    cells::{Cells, KEPT, MOST_COLUMNS, SHOWN, field},
    check::Check,
};
use crate::{
    platform::error::{Error, Result},
    rules::exceptional::{
        case::{Price, Prices},
        contract::Contract,
        eligibility::PriceToBeat,
    },
    serve::web::{
        exceptional::to_send::Waiting,
        frame::{Context, Html},
    },
    storage::exceptional::ledgers::Book,
    values::{Day, Hour, Instant, OperatingHour, ResourceName, counted},
    workflow::{
        action::{Tx, access},
        exceptional::{self, sending, submit},
    },
};

/// As many columns as fit a screen, when the trader has not chosen.
const DEFAULT_COLUMNS: usize = 6;

#[derive(Template)]
#[template(path = "exceptional/grid.html")]
struct Grid<'a> {
    cx: &'a Context,
    day: Day,
    opens: Instant,
    hours: Vec<OperatingHour>,
    /// The hours that take a price.
    open: Vec<Hour>,
    /// In house: the prices have gone to ERCOT already, so an hour may have closed since.
    is_recording: bool,
    fleet: Vec<ResourceName>,
    columns: Vec<Column>,
    cells: Cells,
    check: Option<Check>,
    can_withdraw: bool,
    waiting: Waiting<'a>,
    /// For the Resources shown. `None` if the rules of the day take no price from one.
    contracts: Option<Vec<Contract>>,
}

struct Column {
    resource: ResourceName,
    to_beat: Option<PriceToBeat>,
    in_force: Prices,
}

impl Column {
    fn price(&self, hour: &OperatingHour) -> Option<&Price> {
        self.in_force.get(&hour.hour())
    }

    fn field(&self, hour: &OperatingHour) -> String {
        field(SHOWN, &self.resource, hour.hour())
    }
}

impl Grid<'_> {
    /// A closed hour with no price would only push the open ones off the screen.
    fn is_listed(&self, hour: &OperatingHour) -> bool {
        let is_used = |column: &Column| column.price(hour).is_some() || self.has_input(column, hour);
        self.cx.now < hour.adjustment_period().end || self.columns.iter().any(is_used)
    }

    fn hides_hours(&self) -> bool {
        !self.hours.iter().all(|hour| self.is_listed(hour))
    }

    /// A cell stays once its hour has closed, so that the receipt says what became of its price.
    fn has_input(&self, column: &Column, hour: &OperatingHour) -> bool {
        self.open.contains(&hour.hour()) || !self.typed(column, hour).is_empty()
    }

    fn has_inputs(&self) -> bool {
        !self.open.is_empty() || !self.cells.0.is_empty()
    }

    fn is_shown(&self, resource: &ResourceName) -> bool {
        self.columns.iter().any(|column| column.resource == *resource)
    }

    fn typed(&self, column: &Column, hour: &OperatingHour) -> &str {
        self.cells.text(&column.resource, hour.hour())
    }

    fn is_doubted(&self, column: &Column, hour: &OperatingHour) -> bool {
        self.check.as_ref().is_some_and(|check| check.doubts(&column.resource, hour.hour()))
    }

    /// The fields and texts of the Resources that are out of the grid.
    fn kept(&self) -> Vec<(String, &String)> {
        let out = self.cells.0.iter().filter(|((resource, _), _)| !self.is_shown(resource));
        out.map(|((resource, hour), text)| (field(KEPT, resource, *hour), text)).collect()
    }

    fn kept_for(&self, resource: &ResourceName) -> Option<String> {
        let count = self.cells.0.keys().filter(|(it, _)| it == resource).count();
        (count > 0 && !self.is_shown(resource)).then(|| format!("{} kept, not sent", counted(count, "price")))
    }

    fn status(&self, price: &Price) -> &'static str {
        match (price.suspended, self.cx.in_house, price.is_sent) {
            (true, ..) => "suspended",
            (_, false, _) => "in force",
            (_, true, true) => "sent",
            (_, true, false) => "to send",
        }
    }

    fn verb(&self) -> &'static str {
        if self.is_recording { "Record" } else { self.cx.words("Submit", "Save") }
    }

    /// The same columns, on another day.
    fn link_to(&self, day: Day, is_recording: bool) -> String {
        let is_chosen = !self.columns.iter().map(|it| &it.resource).eq(self.fleet.iter().take(DEFAULT_COLUMNS));
        let columns = self.columns.iter().filter(|_| is_chosen).map(|it| format!("&resource={}", it.resource));
        format!("/submit?day={day}{}{}", if is_recording { "&sent=true" } else { "" }, columns.format(""))
    }
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    draw(tx, cx, false)
}

pub fn fill(tx: &mut Tx, cx: &Context) -> Html {
    draw(tx, cx, true)
}

fn draw(tx: &mut Tx, given: &Context, fills: bool) -> Html {
    let (qse, today, mut cx) = (tx.actor.qse()?, given.now.day(), given.clone());
    let is_posted = !given.form.values("day").is_empty();
    let source = if is_posted { &given.form } else { &given.query };
    let has_closed = |day| cx.now >= OperatingHour::opening(day) && OperatingHour::open(day, cx.now).is_empty();
    let day = source.optional("day")?.unwrap_or(if has_closed(today) { today.plus(1) } else { today });
    let mut is_recording = cx.in_house && (source.flag("sent")? || has_closed(day));
    let (fleet, mut ticked) = (access::fleet_on(tx, day)?, source.all::<ResourceName, Vec<_>>("resource")?);
    let mut cells = Cells::all(&cx.form, day);
    if let Some(id) = cx.query.optional("receipt")? {
        let receipt = submit::receipt(tx, id)?;
        cells = Cells::refused(&receipt, day);
        ticked.extend(cells.0.keys().map(|(resource, _)| resource.clone()));
        if let Some(sent_at) = receipt.bids.iter().filter(|bid| bid.operating_day == day).find_map(|bid| bid.sent_at) {
            cx.query.set("sent_at", sent_at.central().format("%Y-%m-%d %H:%M:%S"));
            is_recording = true;
        }
    }
    cells.0.retain(|(resource, _), _| fleet.contains(resource));
    let shown = match ticked.is_empty() && !is_posted {
        true => fleet.iter().take(DEFAULT_COLUMNS).cloned().collect_vec(),
        false => fleet.iter().filter(|name| ticked.contains(name)).take(MOST_COLUMNS).cloned().collect(),
    };
    let (hours, opens) = (OperatingHour::all(day).collect_vec(), OperatingHour::opening(day));
    let takes_price = |hour: &&OperatingHour| hour.is_open(cx.now) || (is_recording && cx.now >= opens);
    let open = hours.iter().filter(takes_price).map(|it| it.hour()).collect_vec();
    match fills.then(|| cells.fill(&cx.form, day, &shown, &open)) {
        Some(Ok(())) => ["fill_price", "fill_column"].into_iter().for_each(|name| cx.form.remove(name)),
        Some(Err(Error::Invalid(faults))) => cx.faults.extend(faults),
        other => other.unwrap_or(Ok(()))?,
    }
    let takes_contracts = tx.rulebook()?.contract_prices.on(day).value;
    let mut contracts = takes_contracts.then(|| exceptional::contracts::standing(tx, day)).transpose()?;
    contracts.iter_mut().for_each(|all| all.retain(|it| shown.iter().any(|name| it.terms.resources.contains(name))));
    let cases = sending::own_cases(tx, day, day)?;
    let column = |resource: &ResourceName| -> Result<Column> {
        Ok(Column {
            resource: resource.clone(),
            to_beat: exceptional::price_to_beat(tx, Book { qse, resource, day })?,
            in_force: cases.iter().find(|it| it.resource == *resource).map(|it| it.prices.clone()).unwrap_or_default(),
        })
    };
    let columns = shown.iter().map(column).try_collect()?;
    cx.render(Grid {
        cx: &cx,
        day,
        opens,
        hours,
        open,
        is_recording,
        fleet,
        columns,
        cells,
        check: Check::asked(tx, &cx, day, &shown)?,
        can_withdraw: cases.iter().any(|case| case.prices_close().is_some_and(|close| cx.now < close)),
        waiting: Waiting::new(tx, &cx)?,
        contracts,
    })
}
