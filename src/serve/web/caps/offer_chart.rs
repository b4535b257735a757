//! An hour's Energy Offer Curve, drawn against its Mitigated Offer Cap.

use askama::{Template, filters::HtmlSafe};
use rust_decimal::Decimal;

use crate::{
    rules::caps::{
        Curve,
        mitigation::{self, Against},
        offer::OfferPoint,
    },
    serve::web::frame::chart::{Chart, Series},
    values::{Hour, quotient_to_cents, rounded},
};

#[derive(Template)]
#[template(path = "caps/offer_chart.html")]
pub struct OfferChart {
    chart: Chart,
    points: Vec<Against>,
    cut_from: Option<Decimal>,
}

impl HtmlSafe for OfferChart {}

/// In MW, as a trader would say it.
pub fn cut_from(offer: &[OfferPoint], cap: &Curve) -> Option<Decimal> {
    mitigation::cut_from(&mitigation::compare(offer, cap)).map(|mw| rounded(mw, 1).normalize())
}

impl OfferChart {
    pub fn new(hour: Hour, offer: &[OfferPoint], cap: &Curve) -> Self {
        let points = mitigation::compare(offer, cap);
        let line = |name, class, height: fn(&Against) -> Decimal| Series {
            name,
            class,
            runs: vec![points.iter().map(|it| (it.mw, height(it))).collect()],
        };
        let series =
            [line("Offer", "operational", |it| it.offer), line("Mitigated Offer Cap", "validated", |it| it.cap)];
        let chart =
            Chart::new(format!("The offer against the cap for hour ending {hour}"), ("Output, MW", "$/MWh"), &series);
        Self { chart, cut_from: cut_from(offer, cap), points }
    }

    fn cents(point: &Against) -> [Decimal; 2] {
        [point.offer, point.cap].map(quotient_to_cents)
    }
}
