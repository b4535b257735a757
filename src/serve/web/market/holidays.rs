//! Holidays, a year at a time.

use askama::Template;
use chrono::Datelike;

use crate::{
    platform::{error::Result, gather::All},
    serve::web::frame::{Context, Done, Html},
    values::{Day, Line},
    workflow::{action::Tx, market::holidays},
};

#[derive(Template)]
#[template(path = "market/holidays.html")]
struct List<'a> {
    cx: &'a Context,
    year: i32,
    holidays: Vec<(Day, String)>,
}

pub fn list(tx: &mut Tx, cx: &Context) -> Html {
    let year = cx.query.optional::<u16>("year")?.map_or(cx.now.day().date().year(), i32::from);
    cx.render(List { cx, year, holidays: holidays::of_year(tx, year)? })
}

fn correct(tx: &mut Tx, day: Day, name: Option<&Line>) -> Result<Done> {
    holidays::correct(tx, day, name)?;
    let standing = if name.is_some() { "a holiday" } else { "no longer a holiday" };
    Ok(Done::new(format!("/holidays?year={}", day.date().year()), format!("{} is {standing}.", day.long())))
}

pub fn add(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (day, name) = (cx.form.typed("day"), cx.form.required("name")).all()?;
    correct(tx, day, Some(&name))
}

pub fn remove(tx: &mut Tx, cx: &Context) -> Result<Done> {
    correct(tx, cx.form.required("holiday")?, None)
}
