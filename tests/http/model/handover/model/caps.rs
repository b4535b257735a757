//! The formula, for a gas unit from 1989 with a flat heat rate and no capacity factor.

use rust_decimal::{Decimal, RoundingStrategy, dec};

use super::{Inputs, Model};
use crate::model::handover::{
    action::Rulebook,
    marks::Mark,
    terms::{Book, Day, Hour, Qse},
};

fn is_seen(viewer: Option<Qse>, book: Book, day: Day) -> bool {
    book.day == day && viewer.is_none_or(|qse| qse == book.qse)
}

impl Model {
    /// As a QSE has it, or with no `viewer` the market.
    pub fn baseline(&self, viewer: Option<Qse>, day: Day, hour: Hour) -> Decimal {
        self.cap(&self.inputs, viewer, day, hour, None)
    }

    pub fn operational(&self, viewer: Option<Qse>, day: Day, hour: Hour) -> Decimal {
        let inputs = self.frozen.get(&(day, hour)).map_or(&self.inputs, AsRef::as_ref);
        let in_force = inputs.prices.iter().filter(|((book, of), _)| *of == hour && is_seen(viewer, *book, day));
        let feeding = in_force.map(|(_, price)| price).filter(|it| !it.suspended).max_by_key(|it| it.submitted);
        self.cap(inputs, viewer, day, hour, feeding.map(|price| price.mark))
    }

    /// It rests on what the case's own QSE may see.
    pub fn validated(&self, book: Book, hour: Hour) -> Option<Decimal> {
        let approved = self.claims[&self.case_of(book)?].validated.get(&hour)?;
        Some(self.cap(&self.inputs, Some(book.qse), book.day, hour, *approved))
    }

    fn cap(&self, inputs: &Inputs, viewer: Option<Qse>, day: Day, hour: Hour, price: Option<Mark>) -> Decimal {
        let (fip, wafp) = (inputs.fips[&day], price.map_or(Decimal::ZERO, Mark::price));
        let verifiable = self.costs_behind(viewer, day, inputs.cost_sets).map_or(Decimal::ZERO, |costs| {
            let offer = inputs.offers.iter().rfind(|(book, of, _)| *of == hour && is_seen(viewer, *book, day));
            let gas = offer.map_or(Decimal::ONE, |(.., mark)| mark.gas_percent() / Decimal::ONE_HUNDRED);
            let multiplier = if inputs.rulebook == Rulebook::Current { Decimal::ONE } else { dec!(1.10) };
            (costs.mark.heat_rate() * wafp.max(fip + dec!(0.50)) * gas + costs.mark.om()) * multiplier
        });
        verifiable.max(dec!(10.5) * fip.max(wafp)).round_dp_with_strategy(2, RoundingStrategy::MidpointAwayFromZero)
    }
}
