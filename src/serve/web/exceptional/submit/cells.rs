//! What is typed in the grid.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::{
    platform::{
        error::{Error, Result},
        fields::Fields,
        gather::{self, All},
    },
    serve::web::frame::Context,
    sheet::Typed,
    storage::exceptional::submissions::Receipt,
    values::{Day, Hour, Instant, OperatingHour, ResourceName, Wafp},
    workflow::exceptional::{
        sending,
        submit::{Bid, BidHour, DatedBid},
    },
};

pub const MOST_COLUMNS: usize = 40;
/// The names of a cell's field. A Resource that is out of the grid keeps its cells under one that is never sent.
pub const SHOWN: &str = "wafp";
pub const KEPT: &str = "kept";

pub fn field(prefix: &str, resource: &ResourceName, hour: Hour) -> String {
    format!("{prefix}.{resource}.{hour}")
}

pub fn has_fill(form: &Fields) -> bool {
    ["fill_price", "fill_column"].iter().any(|name| !form.text(name).trim().is_empty())
}

/// The text of each cell that has any.
#[derive(Default)]
pub struct Cells(pub BTreeMap<(ResourceName, Hour), String>);

impl Cells {
    pub fn shown(form: &Fields, day: Day) -> Self {
        Self::under(SHOWN, form, day)
    }

    pub fn all(form: &Fields, day: Day) -> Self {
        Self(Self::under(KEPT, form, day).0.into_iter().chain(Self::shown(form, day).0).collect())
    }

    fn under(prefix: &str, form: &Fields, day: Day) -> Self {
        let hours = OperatingHour::all(day).map(OperatingHour::hour).collect_vec();
        let cell = |name: &str| {
            let text = Some(form.text(name).trim()).filter(|text| !text.is_empty())?;
            let (resource, hour) = name.strip_prefix(prefix)?.strip_prefix('.')?.rsplit_once('.')?;
            Some(((resource.parse().ok()?, hour.parse().ok().filter(|it| hours.contains(it))?), text.to_owned()))
        };
        Self(form.names().filter_map(cell).collect())
    }

    /// The Resource of each cell that is not sent.
    pub fn unsent(form: &Fields, day: Day, ticked: &[ResourceName]) -> Vec<ResourceName> {
        let unticked = Self::shown(form, day).0.into_keys().filter(|(resource, _)| !ticked.contains(resource));
        unticked.chain(Self::under(KEPT, form, day).0.into_keys()).map(|(resource, _)| resource).collect()
    }

    pub fn refused(receipt: &Receipt, day: Day) -> Self {
        let bids = receipt.bids.iter().filter(|bid| bid.operating_day == day);
        let hours = bids.flat_map(|bid| bid.hours.iter().map(move |it| (bid, it)));
        let refused = hours.filter(|(_, it)| it.refusal.is_some());
        Self(refused.map(|(bid, it)| ((bid.resource.clone(), it.hour), it.wafp.to_string())).collect())
    }

    pub fn text(&self, resource: &ResourceName, hour: Hour) -> &str {
        self.0.get(&(resource.clone(), hour)).map_or("", String::as_str)
    }

    /// Spreads one price, or a pasted column, over those of the chosen hours that are `open`.
    pub fn fill(&mut self, form: &Fields, day: Day, resources: &[ResourceName], open: &[Hour]) -> Result<()> {
        if !has_fill(form) {
            return Ok(());
        }
        let (from, to, only) = (
            form.required::<Hour>("fill_from"),
            form.required("fill_to"),
            form.optional::<ResourceName>("fill_resource"),
        )
            .all()?;
        let all = OperatingHour::all(day).map(OperatingHour::hour).collect_vec();
        let chosen = all.iter().copied().filter(|hour| (from..=to).contains(hour)).collect_vec();
        let (price, pasted) = (form.text("fill_price").trim(), form.text("fill_column"));
        let lines = pasted.trim_end().lines().count();
        let texts = match (price, lines) {
            _ if chosen.is_empty() => return Err(Error::invalid("fill_to", "the last hour comes before the first")),
            (_, 0) => chosen.iter().map(|&hour| (hour, price)).collect_vec(),
            // A line for every hour of the day: each goes to its own hour, however many have closed.
            ("", _) if (lines..=pasted.lines().count()).contains(&all.len()) => {
                all.iter().copied().zip(pasted.lines()).filter(|(hour, _)| chosen.contains(hour)).collect()
            }
            ("", _) if lines <= chosen.len() => chosen.iter().copied().zip(pasted.lines()).collect(),
            ("", _) => {
                let why = format!(
                    "it has {lines} lines, but {} hours are chosen and the day has {}",
                    chosen.len(),
                    all.len()
                );
                return Err(Error::invalid("fill_column", why));
            }
            _ => return Err(Error::invalid("fill_column", "give one price or a pasted column, not both")),
        };
        for resource in resources.iter().filter(|name| only.as_ref().is_none_or(|only| only == *name)) {
            let filled = texts.iter().filter(|(hour, text)| open.contains(hour) && !text.trim().is_empty());
            self.0.extend(filled.map(|(hour, text)| ((resource.clone(), *hour), text.trim().to_owned())));
        }
        Ok(())
    }

    /// The cells of the `ticked` Resources, as prices.
    pub fn bids(&self, cx: &Context, day: Day, ticked: &[ResourceName]) -> Result<Vec<DatedBid>> {
        let read = |((resource, hour), text): (&(ResourceName, Hour), &String)| match Wafp::from_typed(text) {
            Ok(wafp) => Ok((resource.clone(), BidHour { hour: *hour, wafp })),
            Err(why) => {
                Err(Error::invalid(field(SHOWN, resource, *hour), format!("{resource}, hour ending {hour}: {why}")))
            }
        };
        let cells = self.0.iter().filter(|((resource, _), _)| ticked.contains(resource));
        let (prices, sent_at) = (gather::each::<_, Vec<_>>(cells.map(read)), sent_at(cx)).all()?;
        if prices.is_empty() && has_fill(&cx.form) {
            return Err(Error::invalid(
                "",
                "The grid is empty. Choose Fill the grid first, to see what would be sent.",
            ));
        } else if prices.is_empty() {
            return Err(Error::invalid("", "Enter a price for at least one hour of a ticked Resource."));
        }
        let by_resource = prices.into_iter().into_group_map().into_iter().sorted_by(|a, b| a.0.cmp(&b.0));
        let bids = by_resource.map(|(resource, hours)| Bid { resource, operating_day: day, hours });
        Ok(bids.map(|bid| DatedBid { bid, sent_at }).collect())
    }
}

fn sent_at(cx: &Context) -> Result<Option<Instant>> {
    let sent_at = cx.form.instant("sent_at")?;
    if sent_at.is_none() && cx.in_house && cx.form.flag("sent")? {
        return Err(Error::invalid("sent_at", "say when these prices went to ERCOT"));
    }
    sending::check_time(sent_at, cx.in_house, cx.now).map(|()| sent_at)
}
