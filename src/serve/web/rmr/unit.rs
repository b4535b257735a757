//! The one page of an RMR unit, at one of its months.

use askama::Template;
use itertools::Itertools;
use rust_decimal::Decimal;

use super::{
    Working, month_page,
    records::{self, Listed},
    year::{Spending, Year, paid},
};
use crate::{
    platform::error::Error,
    rules::{
        accounts::access::Permission,
        claims::Claim,
        rmr::{
            DayInputs,
            agreement::Agreement,
            costs::Basis,
            month::Figures,
            records::{Horizon, PriceProposal},
            usage::Gauge,
        },
    },
    serve::web::frame::{Context, Html},
    values::{Day, Labelled, Month, ResourceName},
    workflow::{
        action::Tx,
        rmr::{
            self, filings,
            months::{self, UnitMonth},
            unit::Unit,
            usage,
        },
    },
};

#[derive(Template)]
#[template(path = "rmr/unit.html")]
struct Page<'a> {
    cx: &'a Context,
    name: &'a ResourceName,
    here: String,
    shown: &'a UnitMonth,
    figures: &'a Figures,
    previous: Option<Month>,
    next: Option<Month>,
    year: Year,
    days: Vec<(Day, Figures)>,
    working: Option<Working<'a>>,
    agreements: Vec<Terms<'a>>,
    records: Vec<Listed>,
    proposals: Vec<(Day, PriceProposal)>,
    /// Where the forms' dates start.
    usual_day: Day,
}

/// An Agreement that has days in the month.
struct Terms<'a> {
    from: Day,
    it: &'a Agreement,
    gauges: [Gauge; 3],
    spending: Vec<Spending>,
}

impl Terms<'_> {
    fn curve(&self) -> String {
        self.it.input_output.iter().join(", ")
    }
}

impl Page<'_> {
    fn is_zonal(&self) -> bool {
        self.agreements.iter().any(|terms| terms.it.is_zonal())
    }

    fn tiles(&self) -> [(String, &'static str); 4] {
        let figure = |it: Option<Decimal>| it.map_or("Withheld".to_owned(), |it| format!("${it}"));
        [
            (figure(Some(paid(self.figures.standby))), "Standby paid"),
            (figure(self.figures.energy.map(paid)), "Energy paid"),
            (figure(self.figures.adjustment), "Adjustment charged"),
            (figure(Some(self.figures.misconduct)), "Misconduct charged"),
        ]
    }
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    let unit = Unit::load(tx, &cx.param("name")?, Permission::Read)?;
    let shown = months::today(tx, &unit, cx.param("month")?)?;
    let (month, days, months) = (shown.month, shown.days(), unit.seen_months());
    let mut agreements = Vec::new();
    for (from, it) in days.iter().filter_map(|it| unit.agreements.on(it.day)).dedup_by(|a, b| a.0 == b.0) {
        let gauges = usage::of(tx, &unit.name, (from, it))?.gauges(it.limits);
        let filed = filings::of_months(tx, &unit.name, from.month()..=it.through.month())?;
        agreements.push(Terms { from, it, gauges, spending: Spending::of(it.budget, &filed) });
    }
    let recorded = rmr::records::of_month(tx, &unit, month)?;
    let asked: Option<Day> = cx.query.optional("working")?;
    let of_day = |it: &&DayInputs| (it.day, Figures::of(&[it]));
    let begun = days.iter().rfind(|it| it.day <= tx.now.day()).or(days.first());
    cx.render(Page {
        cx,
        name: &unit.name,
        here: month_page(&unit.name, month),
        shown: &shown,
        figures: &shown.figures,
        previous: months.iter().copied().rfind(|it| *it < month),
        next: months.iter().copied().find(|it| *it > month),
        year: Year::of(tx, &unit, &months, &shown)?,
        days: days.iter().map(of_day).collect(),
        working: days.iter().find(|it| Some(it.day) == asked).map(|it| Working::new(it)),
        agreements,
        records: records::listed(cx, &recorded, month),
        proposals: recorded.price_proposals.into_iter().collect(),
        usual_day: begun.ok_or(Error::NotFound("month"))?.day,
    })
}
