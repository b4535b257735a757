//! The notes on what a QSE could still recover by a dispute, which several subjects' pages carry.

use askama::{Template, filters::HtmlSafe};

use super::frame::Context;
use crate::{
    platform::error::Result,
    values::{Day, ResourceName},
    workflow::{
        action::Tx,
        disputes::{self, Recovery},
    },
};

/// More would bury the page that they are put on.
const MOST_NOTES: usize = 3;

/// A note for each RUC day whose gas the visitor's QSE could dispute, or nothing.
#[derive(Template)]
#[template(path = "disputes/recoveries.html")]
pub struct Recoveries<'a> {
    cx: &'a Context,
    found: Vec<Recovery>,
    /// Whether the list of disputes may show more.
    has_more: bool,
}

impl HtmlSafe for Recoveries<'_> {}

impl<'a> Recoveries<'a> {
    /// Of one Resource's day, or else the few that are due first.
    pub fn new(tx: &mut Tx, cx: &'a Context, only: Option<(&ResourceName, Day)>) -> Result<Self> {
        let (found, has_more) = match only {
            Some((resource, day)) => (Vec::from_iter(disputes::recoverable_on(tx, resource, day)?), false),
            None => disputes::first_recoverable(tx, MOST_NOTES)?,
        };
        Ok(Self { cx, found, has_more })
    }

    pub fn all(tx: &mut Tx, cx: &'a Context) -> Result<Self> {
        Ok(Self { cx, found: disputes::recoverable(tx)?, has_more: false })
    }
}
