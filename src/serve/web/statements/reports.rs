//! The two April reports.

use askama::Template;
use chrono::Datelike;

use crate::{
    rules::settlement::reports::AprilReport,
    serve::web::frame::{Context, Html},
    workflow::{
        action::Tx,
        statements::reports::{self, AprilReports},
    },
};

#[derive(Template)]
#[template(path = "statements/reports.html")]
struct Reports<'a> {
    cx: &'a Context,
    reports: AprilReports,
}

impl Reports<'_> {
    /// Each with its title, its paragraph and what its count is of.
    fn both(&self) -> [(&str, &str, &str, &AprilReport); 2] {
        [
            ("Resources with PPAs", "5.6.1(8)(g)", "Resources whose approved costs rest on a PPA", &self.reports.ppa),
            ("Resources classed as Other", "4.4.9.3.3(2)", "Resources in the category Other", &self.reports.other),
        ]
    }
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    let year = cx.query.optional("year")?.unwrap_or(cx.now.day().date().year() - 1);
    cx.render(Reports { cx, reports: reports::of_year(tx, year)? })
}
