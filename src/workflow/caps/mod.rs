//! The three curves of each hour.
//!
//! Baseline and operational curves are not stored. Inputs are never overwritten, so the operational
//! curve of a past hour is simply the formula over what was known when that hour began.

mod calculator;
pub mod cost_caps;
mod csv;
pub mod feed;
mod grounds;
mod known;
pub mod offers;
mod printer;
pub mod sight;
pub mod validated;

use std::rc::Rc;

use itertools::Itertools;
use rust_decimal::Decimal;

use self::{
    calculator::Calculator,
    known::{Market, ResourceRecord},
};
pub use self::{
    csv::{CSV_HEADINGS, write_csv},
    grounds::{Grounds, in_portions, work_out},
    printer::Printer,
};
use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        caps::{Curve, Missing, Working},
        exceptional::case::{Case, CaseId},
    },
    storage::exceptional::{
        cases::{self},
        ledgers::Book,
    },
    values::{Day, Hour, Instant, OperatingHour, ResourceName, Wafp},
    workflow::action::Tx,
};

pub type Calculated = Result<Rc<Curve>, Missing>;

pub struct HourCaps {
    pub hour: OperatingHour,
    /// The price that feeds the operational curve.
    pub wafp: Option<Wafp>,
    pub baseline: Calculated,
    pub operational: Calculated,
    pub validated: Option<Rc<Curve>>,
}

impl HourCaps {
    /// The highest point of the baseline, operational and validated curves.
    pub fn peaks(&self) -> [Option<Decimal>; 3] {
        [self.baseline.as_deref().ok(), self.operational.as_deref().ok(), self.validated.as_deref()]
            .map(|curve| curve?.peak())
    }

    /// Each curve that exists, under its name.
    pub fn curves(&self) -> impl Iterator<Item = (&'static str, &Curve)> {
        let (baseline, operational) = (self.baseline.as_deref().ok(), self.operational.as_deref().ok());
        let named = [("baseline", baseline), ("operational", operational), ("validated", self.validated.as_deref())];
        named.into_iter().filter_map(|(name, curve)| Some((name, curve?)))
    }
}

pub struct DayCaps {
    pub resource: ResourceName,
    pub day: Day,
    /// Of several, the one with the latest submission.
    pub case: Option<CaseId>,
    /// They are as a QSE knows them that does not represent the Resource on the day, and may not be the market's.
    pub is_partial: bool,
    pub hours: Vec<HourCaps>,
}

impl DayCaps {
    /// The highest point of the baseline, operational and validated curves over the day.
    pub fn peaks(&self) -> [Option<Decimal>; 3] {
        self.hours.iter().map(HourCaps::peaks).fold([None; 3], |[a, b, c], [x, y, z]| [a.max(x), b.max(y), c.max(z)])
    }
}

/// One Resource's caps, by what was known at `known_at` or is known now.
pub fn of_resource(tx: &mut Tx, name: &ResourceName, day: Day, known_at: Option<Instant>) -> Result<DayCaps> {
    let own = gather(tx, Some(name), day, known_at)?;
    work_out(tx.db, own)?.next().ok_or(Error::NotFound("Resource"))
}

/// The caps of every Resource that the actor may see, by name, one at a time and with no working.
pub fn each_of_fleet(tx: &mut Tx, day: Day, take: &mut dyn FnMut(DayCaps) -> Result<()>) -> Result<()> {
    for some in in_portions(gather(tx, None, day, None)?) {
        work_out(tx.db, some)?.try_for_each(&mut *take)?;
    }
    Ok(())
}

/// What the caps rest on, of one Resource or of all that the actor may see. [`work_out`] does the rest.
pub fn gather(tx: &mut Tx, only: Option<&ResourceName>, day: Day, known_at: Option<Instant>) -> Result<Vec<Grounds>> {
    tx.actor.require(Permission::Read)?;
    grounds::gather(tx, tx.actor.scope()?, only, day, known_at.unwrap_or(Instant::END))
}

/// As the case's own QSE knows them, whoever asks, so that nothing shown with a case holds another QSE's facts.
pub fn of_case(tx: &mut Tx, case: &Case) -> Result<DayCaps> {
    let own = grounds::gather(tx, Some(&case.qse), Some(&case.resource), case.day, Instant::END)?;
    work_out(tx.db, own)?.next().ok_or(Error::NotFound("Resource"))
}

/// The highest point of the cap that each of these prices would give the book's QSE, by today's inputs.
pub fn peaks_at(
    tx: &mut Tx,
    book: Book,
    prices: impl Iterator<Item = (Hour, Option<Wafp>)>,
) -> Result<Vec<Option<Decimal>>> {
    let (market, record) = inputs_of(tx, book)?;
    let mut calculator = Calculator::new(&market, &record, Working::Omitted);
    Ok(prices.map(|(hour, wafp)| calculator.curve(hour, Instant::END, wafp).ok()?.peak()).collect())
}

/// Today's inputs, as the book's QSE may read them.
fn inputs_of(tx: &mut Tx, Book { qse, resource, day }: Book) -> Result<(Market, ResourceRecord)> {
    let mut record = ResourceRecord::load(tx.db, Some(resource), day, Instant::END)?
        .remove(resource)
        .ok_or(Error::NotFound("Resource"))?;
    let own = cases::heads(tx.db, Some(resource), day, day)?
        .into_iter()
        .filter(|it| it.qse == *qse)
        .map(|it| it.id)
        .collect_vec();
    record.narrow_to(qse, day, &cases::price_changes(tx.db, &own)?.into_values().concat());
    Ok((Market::load(tx, day, Instant::END)?, record))
}
