//! Where the Mitigated Offer Cap would cut an Energy Offer Curve. Both are straight between their points.

use itertools::Itertools;
use rust_decimal::Decimal;

use super::{Curve, offer::OfferPoint};
use crate::{rules::costs::verifiable::interpolate, values::quotient_to_cents};

/// The offer and the cap at one output.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Against {
    pub mw: Decimal,
    pub offer: Decimal,
    pub cap: Decimal,
}

impl Against {
    pub fn cut(&self) -> Option<Decimal> {
        Some(quotient_to_cents(self.offer - self.cap)).filter(|cut| *cut > Decimal::ZERO)
    }
}

/// At each corner of either curve, over the output that is offered.
pub fn compare(offer: &[OfferPoint], cap: &Curve) -> Vec<Against> {
    let offered = offer.iter().map(|it| (it.mw.get(), it.price.get()));
    let capped = cap.points.iter().map(|it| (it.mw.get(), it.cap));
    let is_between = |mw: &Decimal| {
        offered.clone().any(|it| it.0 < *mw)
            && offered.clone().all(|it| it.0 != *mw)
            && offered.clone().any(|it| it.0 > *mw)
    };
    let corners =
        capped.clone().map(|it| it.0).filter(is_between).filter_map(|mw| Some((mw, interpolate(offered.clone(), mw)?)));
    let points = offered.clone().chain(corners).sorted();
    points.filter_map(|(mw, offer)| Some(Against { mw, offer, cap: interpolate(capped.clone(), mw)? })).collect()
}

/// The least output at which the offer passes the cap.
pub fn cut_from(points: &[Against]) -> Option<Decimal> {
    let first = points.iter().position(|it| it.cut().is_some())?;
    let over = points.get(first)?;
    let Some(under) = first.checked_sub(1).and_then(|place| points.get(place)) else { return Some(over.mw) };
    let room = (under.cap - under.offer).max(Decimal::ZERO);
    Some(under.mw + (over.mw - under.mw) * room / (room + over.offer - over.cap))
}
