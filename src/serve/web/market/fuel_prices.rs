//! FIP and FOP, a month at a time.

use askama::Template;

use crate::{
    platform::{
        error::{Error, Result},
        gather::{All, gather},
    },
    rules::market::{FuelIndex, IndexPrice},
    serve::web::{
        changes::review,
        frame::{Context, Done, Html, chart::Chart},
    },
    values::{Day, Month},
    workflow::{
        action::Tx,
        changes::what_if::Reach,
        market::fuel_prices::{self, DayPrices},
    },
};

#[derive(Template)]
#[template(path = "market/fuel_prices.html")]
struct List<'a> {
    cx: &'a Context,
    month: Month,
    /// Each day with the FIP and FOP that apply to it.
    days: Vec<(Day, [Option<IndexPrice>; 2])>,
    chart: Chart,
}

pub fn list(tx: &mut Tx, cx: &Context) -> Html {
    let month: Month = cx.query.typed_if_any("month")?.unwrap_or(cx.now.day().month());
    let mut days = Vec::new();
    for day in month.days() {
        days.push((
            day,
            [fuel_prices::applying(tx, FuelIndex::Fip, day)?, fuel_prices::applying(tx, FuelIndex::Fop, day)?],
        ));
    }
    let has_own_price = |day: Day, prices: &[Option<IndexPrice>]| prices.iter().flatten().any(|price| price.day == day);
    days.retain(|(day, prices)| *day <= cx.now.day().plus(1) || has_own_price(*day, prices));
    let names: Vec<_> = days.iter().map(|(day, _)| day.date().format("%-d").to_string()).collect();
    let fips = days.iter().map(|(_, [fip, _])| fip.map(|it| it.price.get())).collect();
    let chart = Chart::stepped(
        format!("FIP in {month}"),
        ("Day of the month", "$/MMBtu"),
        &names,
        vec![("FIP", "operational", fips)],
    );
    days.reverse();
    cx.render(List { cx, month, days, chart })
}

pub fn put(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let prices = if cx.form.is_blank("fip") && cx.form.is_blank("fop") {
        Err(Error::invalid("fip", "enter a FIP, a FOP or both"))
    } else {
        gather!(DayPrices { fip: cx.form.typed_if_any("fip"), fop: cx.form.typed_if_any("fop") })
    };
    let (day, prices) = (cx.form.typed::<Day>("day"), prices).all()?;
    let given = [("FIP", prices.fip), ("FOP", prices.fop)]
        .into_iter()
        .filter_map(|(name, price)| Some(format!("{name} to ${}", price?)));
    let what = format!("For {}, set {}", day.long(), given.collect::<Vec<_>>().join(" and "));
    let done = Done::new(format!("/fuel-prices?month={}", day.month()), format!("The prices of {day} are saved."));
    review::correct(
        tx,
        cx,
        what,
        &Reach { resource: None, from: day },
        |tx| fuel_prices::put_day(tx, day, prices),
        done,
    )
}
