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
    /// How many more the list of disputes shows.
    more: usize,
}

impl HtmlSafe for Recoveries<'_> {}

impl<'a> Recoveries<'a> {
    pub fn new(tx: &mut Tx, cx: &'a Context, only: Option<(&ResourceName, Day)>) -> Result<Self> {
        let mut found = match only {
            Some((resource, day)) => Vec::from_iter(disputes::recoverable_on(tx, resource, day)?),
            None => disputes::recoverable(tx)?,
        };
        let shown = if cx.path.starts_with("/disputes") { found.len() } else { found.len().min(MOST_NOTES) };
        let more = found.split_off(shown).len();
        Ok(Self { cx, found, more })
    }
}
