//! The hour grid.

use std::collections::BTreeMap;

use askama::Template;
use itertools::Itertools;

use crate::{
    platform::{
        error::{Error, Fault, Result},
        fields::ungrouped_price,
    },
    rules::{
        accounts::access::Permission,
        exceptional::{
            case::{Price, Prices},
            contract::Contract,
            eligibility::PriceToBeat,
        },
    },
    serve::web::frame::{Context, Done, Html},
    storage::exceptional::{ledgers::Book, submissions::Receipt},
    values::{Day, Hour, Instant, OperatingHour, ResourceName},
    workflow::{
        action::{Tx, access},
        exceptional::{
            self,
            submit::{self, Bid, BidHour},
        },
    },
};

/// As many columns as fit a screen, when the trader has not chosen.
const DEFAULT_COLUMNS: usize = 6;
const MOST_COLUMNS: usize = 40;

/// The text in each cell.
type Cells = BTreeMap<(ResourceName, Hour), String>;

#[derive(Template)]
#[template(path = "exceptional/grid.html")]
struct Grid<'a> {
    cx: &'a Context,
    day: Day,
    opens: Instant,
    hours: Vec<OperatingHour>,
    fleet: Vec<ResourceName>,
    columns: Vec<Column>,
    cells: Cells,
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
}

impl Grid<'_> {
    fn open_hours(&self) -> Vec<Hour> {
        OperatingHour::open(self.day, self.cx.now)
    }

    /// A closed hour with no price would only push the open ones off the screen.
    fn is_listed(&self, hour: &OperatingHour) -> bool {
        self.cx.now < hour.adjustment_period().end || self.columns.iter().any(|column| column.price(hour).is_some())
    }

    fn hides_hours(&self) -> bool {
        !self.hours.iter().all(|hour| self.is_listed(hour))
    }

    fn is_shown(&self, resource: &ResourceName) -> bool {
        self.columns.iter().any(|column| column.resource == *resource)
    }

    fn typed(&self, column: &Column, hour: &OperatingHour) -> &str {
        self.cells.get(&(column.resource.clone(), hour.hour())).map_or("", String::as_str)
    }
}

fn field(resource: &ResourceName, hour: Hour) -> String {
    format!("wafp.{resource}.{hour}")
}

pub fn form(tx: &mut Tx, cx: &Context) -> Html {
    cx.actor.require(Permission::Submit)?;
    let source = if cx.form.values("day").is_empty() { &cx.query } else { &cx.form };
    let today = cx.now.day();
    let day = source.optional("day")?.unwrap_or(if OperatingHour::open(today, cx.now).is_empty() {
        today.plus(1)
    } else {
        today
    });
    let (qse, fleet) = (cx.actor.qse()?, access::fleet_on(tx, day)?);
    let mut cx = cx.clone();
    let mut cells = match cx.query.optional("receipt")? {
        Some(receipt) => refused_cells(&submit::receipt(tx, receipt)?, day),
        None => Cells::new(),
    };
    let mut chosen: Vec<ResourceName> = source.all("resource")?;
    chosen.extend(cells.keys().map(|(resource, _)| resource.clone()));
    let shown = match chosen.is_empty() {
        true => fleet.iter().take(DEFAULT_COLUMNS).cloned().collect_vec(),
        false => fleet.iter().filter(|name| chosen.contains(name)).take(MOST_COLUMNS).cloned().collect(),
    };
    cells.extend(typed_cells(&cx, &shown, day));
    match fill(&cx, &shown, day, &mut cells) {
        // The cells now hold it, and must not be overwritten by it again.
        Ok(()) => ["fill_price", "fill_column"].into_iter().for_each(|name| cx.form.remove(name)),
        Err(Error::Invalid(faults)) => cx.faults = faults,
        Err(error) => return Err(error),
    }
    let takes_contracts = tx.rulebook()?.contract_prices.on(day).value;
    let mut contracts = takes_contracts.then(|| exceptional::contracts::standing(tx, day)).transpose()?;
    contracts.iter_mut().for_each(|all| all.retain(|it| shown.iter().any(|name| it.terms.resources.contains(name))));
    let mut column = |resource: ResourceName| -> Result<Column> {
        let in_force = exceptional::own(tx, &resource, day)?.map(|case| case.prices).unwrap_or_default();
        Ok(Column {
            to_beat: exceptional::price_to_beat(tx, Book { qse, resource: &resource, day })?,
            in_force,
            resource,
        })
    };
    let columns = shown.into_iter().map(&mut column).try_collect()?;
    cx.render(Grid {
        cx: &cx,
        day,
        opens: OperatingHour::opening(day),
        hours: OperatingHour::all(day).collect(),
        fleet,
        columns,
        cells,
        contracts,
    })
}

fn refused_cells(receipt: &Receipt, day: Day) -> Cells {
    let bids = receipt.bids.iter().filter(|bid| bid.operating_day == day);
    let hours = bids.flat_map(|bid| bid.hours.iter().map(move |it| (bid, it))).filter(|(_, it)| it.refusal.is_some());
    hours.map(|(bid, it)| ((bid.resource.clone(), it.hour), it.wafp.to_string())).collect()
}

fn typed_cells(cx: &Context, resources: &[ResourceName], day: Day) -> Cells {
    let cells = resources.iter().cartesian_product(OperatingHour::all(day).map(OperatingHour::hour).collect_vec());
    let typed = cells
        .map(|(resource, hour)| ((resource.clone(), hour), cx.form.text(&field(resource, hour)).trim().to_owned()));
    typed.filter(|(_, text)| !text.is_empty()).collect()
}

/// Spreads one price, or a pasted column, over the chosen hours.
fn fill(cx: &Context, resources: &[ResourceName], day: Day, cells: &mut Cells) -> Result<()> {
    let (price, pasted) = (cx.form.text("fill_price").trim(), cx.form.text("fill_column").trim_end());
    if price.is_empty() && pasted.is_empty() {
        return Ok(());
    }
    let range = cx.form.required("fill_from")?..=cx.form.required("fill_to")?;
    let hours = OperatingHour::all(day).map(OperatingHour::hour).filter(|hour| range.contains(hour)).collect_vec();
    let prices = if pasted.is_empty() { vec![price; hours.len()] } else { pasted.lines().map(str::trim).collect() };
    if hours.is_empty() {
        return Err(Error::invalid("fill_to", "the last hour comes before the first"));
    } else if !price.is_empty() && !pasted.is_empty() {
        return Err(Error::invalid("fill_column", "give one price or a pasted column, not both"));
    } else if prices.len() > hours.len() {
        return Err(Error::invalid(
            "fill_column",
            format!("it has {} lines, but only {} hours are chosen", prices.len(), hours.len()),
        ));
    }
    let only: Option<ResourceName> = cx.form.optional("fill_resource")?;
    for resource in resources.iter().filter(|name| only.as_ref().is_none_or(|only| only == *name)) {
        let filled = hours.iter().zip(&prices).filter(|(_, text)| !text.is_empty());
        cells.extend(filled.map(|(hour, text)| ((resource.clone(), *hour), (*text).to_owned())));
    }
    Ok(())
}

pub fn submit(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (day, mut resources): (Day, Vec<ResourceName>) = (cx.form.required("day")?, cx.form.all("resource")?);
    resources.truncate(MOST_COLUMNS);
    let typed = typed_cells(cx, &resources, day);
    let mut cells = typed.clone();
    fill(cx, &resources, day, &mut cells)?;
    // A price that was on the screen must never be submitted as another, unseen.
    if typed.iter().any(|(cell, text)| cells.get(cell) != Some(text)) {
        return Err(Error::invalid("", "The fill has replaced prices in the grid. Check them, then submit again."));
    }

    let (prices, faults): (Vec<_>, Vec<_>) = cells
        .into_iter()
        .map(|((resource, hour), text)| match ungrouped_price(&text).parse() {
            Ok(wafp) => Ok((resource, BidHour { hour, wafp })),
            Err(reason) => Err(Fault::new(field(&resource, hour), format!("{resource}, hour ending {hour}: {reason}"))),
        })
        .partition_result();
    if !faults.is_empty() {
        return Err(Error::Invalid(faults));
    } else if prices.is_empty() {
        return Err(Error::invalid("", "Enter a price for at least one hour."));
    }
    let by_resource = prices.into_iter().into_group_map().into_iter().sorted_by(|a, b| a.0.cmp(&b.0));
    let bids = by_resource.map(|(resource, hours)| Bid { resource, operating_day: day, hours }).collect_vec();
    Ok(Done::new(format!("/submissions/{}", submit::submit(tx, &bids)?.id), ""))
}
