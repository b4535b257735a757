//! What became of each bid, as the `BidSet` of a reply.

use std::fmt::Display;

use chrono::TimeDelta;
use itertools::Itertools;

use super::{
    mrid::{Mrid, Product},
    offer,
    xml::{EWS, Writer},
};
use crate::{
    rules::{
        caps::offer::Tender,
        exceptional::case::{Case, Price},
    },
    values::{Day, Instant, Labelled, Line, OperatingHour, Wafp},
};

pub struct Answers {
    pub day: Day,
    pub submitted_at: Option<Instant>,
    pub bids: Vec<Answer>,
}

pub struct Answer {
    pub product: Product,
    /// `None` for a bid that names no Resource.
    pub mrid: Option<Mrid>,
    pub external_id: Option<Line>,
    pub status: Status,
}

pub enum Status {
    /// With the prices in force, when they were asked for.
    Accepted {
        blocks: Vec<Block>,
        warning: Option<String>,
    },
    /// An accepted offer, with its hours when they were asked for.
    Offered(Vec<(OperatingHour, Tender)>),
    Errors(Vec<String>),
    Canceled,
}

/// Neighbouring hours at one price.
pub struct Block {
    start: Instant,
    end: Instant,
    wafp: Wafp,
}

impl Block {
    pub fn runs(prices: impl Iterator<Item = (OperatingHour, Wafp)>) -> Vec<Self> {
        let hours =
            prices.map(|(hour, wafp)| Self { start: hour.start(), end: hour.start() + TimeDelta::hours(1), wafp });
        hours
            .coalesce(
                |a, b| if a.end == b.start && a.wafp == b.wafp { Ok(Self { end: b.end, ..a }) } else { Err((a, b)) },
            )
            .collect()
    }

    fn write(&self, xml: &mut Writer) {
        xml.nest("WeightedAvgFuelPrice", |xml| {
            xml.leaf("startTime", self.start);
            xml.leaf("endTime", self.end);
            xml.leaf("price", self.wafp);
        });
    }
}

/// The prices of a day's `cases` that are `wanted`, as a `BidSet` to send to ERCOT.
/// A suspended price is left out, as it would have its Resource's whole bid refused.
pub fn write_file(day: Day, cases: &[Case], wanted: impl Fn(OperatingHour, &Price) -> bool) -> String {
    let set = Writer::document("BidSet", EWS, |xml| {
        xml.leaf("tradingDate", day);
        for case in cases {
            let prices = case.hours().filter(|(hour, price)| !price.suspended && wanted(*hour, price));
            let blocks = Block::runs(prices.map(|(hour, price)| (hour, price.wafp)));
            let Some((first, last)) = blocks.first().zip(blocks.last()) else { continue };
            xml.nest(Product::Efc.label(), |xml| {
                xml.leaf("startTime", first.start);
                xml.leaf("endTime", last.end);
                xml.leaf("resource", &case.resource);
                blocks.iter().for_each(|block| block.write(xml));
            });
        }
    });
    format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{set}\n")
}

impl Answers {
    pub fn write(&self) -> String {
        Writer::document("BidSet", EWS, |xml| {
            xml.leaf("tradingDate", self.day);
            xml.leaves("submitTime", self.submitted_at);
            for bid in &self.bids {
                xml.nest(bid.product.label(), |xml| bid.write(xml));
            }
        })
    }
}

impl Answer {
    pub fn is_refused(&self) -> bool {
        matches!(self.status, Status::Errors(_))
    }

    fn write(&self, xml: &mut Writer) {
        let (status, blocks) = match &self.status {
            Status::Accepted { blocks, .. } => ("ACCEPTED", blocks.as_slice()),
            Status::Offered(_) => ("ACCEPTED", [].as_slice()),
            Status::Errors(_) => ("ERRORS", [].as_slice()),
            Status::Canceled => ("CANCELED", [].as_slice()),
        };
        let offered = if let Status::Offered(hours) = &self.status { hours.as_slice() } else { &[] };
        let span =
            blocks.first().zip(blocks.last()).map(|(first, last)| first.start..last.end).or(offer::span(offered));
        xml.leaves("startTime", span.as_ref().map(|it| it.start));
        xml.leaves("endTime", span.as_ref().map(|it| it.end));
        xml.leaves("mRID", &self.mrid);
        xml.leaves("externalId", &self.external_id);
        xml.leaf("status", status);
        match &self.status {
            Status::Accepted { warning, .. } => remarks(xml, "WARNING", warning),
            Status::Errors(reasons) => remarks(xml, "ERROR", reasons),
            Status::Offered(_) | Status::Canceled => {}
        }
        xml.leaves("resource", self.mrid.as_ref().and_then(Mrid::resource));
        offer::write(xml, offered);
        blocks.iter().for_each(|block| block.write(xml));
    }
}

fn remarks(xml: &mut Writer, severity: &str, texts: impl IntoIterator<Item: Display>) {
    for text in texts {
        xml.nest("error", |xml| {
            xml.leaf("severity", severity);
            xml.leaf("text", text);
        });
    }
}
