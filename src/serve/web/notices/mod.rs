//! Market Notices: the public page, the staff's draft, and the mailing list.

pub mod mailing_list;

use askama::Template;

use super::frame::{Context, Done, Html};
use crate::{
    platform::error::Result,
    rules::notices::{notice::Notice, report::ReportRow},
    storage::db::Page,
    values::{Day, hour_runs},
    workflow::{
        action::{Tx, access},
        notices::{self, Draft, reports},
    },
};

#[derive(Template)]
#[template(path = "notices/list.html")]
struct List<'a> {
    cx: &'a Context,
    notices: Page<Notice>,
    draft: Option<Draft>,
    sends_mail: bool,
}

pub fn list(tx: &mut Tx, cx: &Context) -> Html {
    access::require_ercots(tx)?;
    let draft = if cx.may_issue_notices() { notices::draft(tx)? } else { None };
    cx.render(List {
        cx,
        notices: notices::list(tx, cx.query.optional("cursor")?, 50)?,
        draft,
        sends_mail: tx.app.settings.sends_mail(),
    })
}

#[derive(Template)]
#[template(path = "notices/show.html")]
struct One<'a> {
    cx: &'a Context,
    notice: Notice,
}

impl One<'_> {
    fn days(&self) -> impl Iterator<Item = (Day, String, usize)> {
        self.notice
            .days
            .iter()
            .map(|it| (it.operating_day, hour_runs(it.operating_day, it.hours.iter().copied()), it.resource_count))
    }
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    cx.render(One { cx, notice: notices::get(tx, &cx.param("id")?)? })
}

pub fn issue(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let previewed: Vec<Day> = cx.form.all("day")?;
    let Notice { id, .. } = notices::issue(tx, Some(&previewed))?;
    let mailed = if tx.app.settings.sends_mail() { ", and on its way to the mailing list" } else { "" };
    Ok(Done::new(format!("/notices/{id}"), format!("{id} is issued{mailed}.")))
}

#[derive(Template)]
#[template(path = "notices/reports.html")]
struct Reports<'a> {
    cx: &'a Context,
    is_on: bool,
    days: Vec<Day>,
    shown: Option<(Day, Vec<ReportRow>)>,
}

pub fn reports(tx: &mut Tx, cx: &Context) -> Html {
    let days = reports::days(tx)?;
    let shown = cx
        .query
        .optional("day")?
        .or(days.first().copied())
        .map(|day| reports::of_day(tx, day).map(|rows| (day, rows)))
        .transpose()?;
    cx.render(Reports { cx, is_on: tx.rulebook()?.public_report.on(cx.now.day()).value, days, shown })
}
