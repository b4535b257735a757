//! What each kind of claim lays beside its documents.

use askama::Template;

use super::{ledger::Tables, marks::LeftOut};
use crate::{
    platform::error::{At, Result},
    rules::{
        costs::{filed::CostFiling, verifiable::VerifiableCosts},
        disputes::Dispute,
        exceptional::case::Case,
        rmr::{RmrFiling, costs::CostLine},
    },
    storage::claims::dockets::Stored,
    values::Labelled,
    workflow::{action::Tx, disputes::review, exceptional::ledger, rmr::filings},
};

const NOT_APPROVED: &str = "Not approved beforehand";

pub struct Figures {
    pub html: String,
    pub left_out: Vec<LeftOut>,
}

pub trait Beside: Stored {
    fn figures(&self, tx: &mut Tx) -> Result<Figures>;
}

#[derive(Template)]
#[template(path = "reader/ledgers.html")]
struct Ledgers {
    days: Vec<Tables>,
}

fn ledgers(days: impl IntoIterator<Item = Tables>) -> Result<Figures> {
    let days: Vec<_> = days.into_iter().map(Tables::folded).collect();
    let left_out = days.iter().flat_map(Tables::left_out).collect();
    Ok(Figures { html: Ledgers { days }.render()?, left_out })
}

impl Beside for Case {
    fn figures(&self, tx: &mut Tx) -> Result<Figures> {
        let latest = ledger::versions(tx, self)?.pop();
        ledgers(latest.map(|it| Tables::of_case(tx, self.day, it.ledger.0)).transpose()?)
    }
}

impl Beside for Dispute {
    fn figures(&self, tx: &mut Tx) -> Result<Figures> {
        let days = review::review(tx, self)?.days.into_iter();
        ledgers(days.filter_map(|it| Some(Tables::of_dispute(it.day, it.ledger?, it.last_purchase_day))))
    }
}

#[derive(Template)]
#[template(path = "reader/costs.html")]
struct FiledCosts {
    set: VerifiableCosts,
}

impl Beside for CostFiling {
    fn figures(&self, tx: &mut Tx) -> Result<Figures> {
        let filing = &self.record.filing;
        let om = filing.om_on(&*tx.rulebook()?, filing.effective_on).at("om")?;
        Ok(Figures { html: FiledCosts { set: filing.costs(om) }.render()?, left_out: Vec::new() })
    }
}

#[derive(Template)]
#[template(path = "reader/rmr.html")]
struct RmrCosts<'a> {
    /// Each with whether it is left out.
    lines: Vec<(&'a CostLine, bool)>,
}

impl Beside for RmrFiling {
    fn figures(&self, tx: &mut Tx) -> Result<Figures> {
        let left_out = filings::examine(tx, self)?.left_out;
        let html = RmrCosts { lines: self.costs().iter().map(|it| (it, left_out.contains(it))).collect() }.render()?;
        let named = |it: &CostLine| LeftOut { name: it.description.to_string(), supplier: None, why: NOT_APPROVED };
        Ok(Figures { html, left_out: left_out.iter().map(named).collect() })
    }
}
