//! In house, prices reach ERCOT some other way. This is the time they went, and those that have yet to.

use chrono::TimeDelta;
use itertools::Itertools;

use crate::{
    platform::error::{Error, Result},
    rules::{
        claims::Claim,
        exceptional::{
            case::{Case, Price},
            eligibility::PriceToBeat,
        },
        market::FuelIndex,
    },
    storage::{
        claims::dockets,
        exceptional::cases,
        market::fuel_prices::{self, RecordedPrice},
    },
    values::{Day, Instant, OperatingHour, Wafp},
    workflow::action::Tx,
};

const TICK: TimeDelta = TimeDelta::microseconds(1);
/// After this many days, a price that nobody marked as sent is left to its case.
const DAYS_LISTED: u16 = 60;

pub fn check_time(sent_at: Option<Instant>, is_in_house: bool, now: Instant) -> Result<()> {
    match sent_at {
        Some(_) if !is_in_house => Err(Error::invalid(
            "sent_at",
            "only a QSE's own installation takes this; here a price counts from when it is received",
        )),
        Some(at) if at > now => Err(Error::invalid("sent_at", format!("{} is in the future", at.exact()))),
        _ => Ok(()),
    }
}

/// The FIPs that have applied to an Operating Day since its hours opened, latest first.
pub struct Fips {
    versions: Vec<RecordedPrice>,
}

impl Fips {
    pub fn load(tx: &mut Tx, day: Day) -> Result<Self> {
        let (mut versions, mut until) = (Vec::new(), Instant::END);
        // Where each Resource has its own index, FIP does not decide.
        let has_own_index = tx.rulebook()?.resource_index.on(day).value;
        while !has_own_index
            && until >= OperatingHour::opening(day)
            && let Some(version) = fuel_prices::applying_at(tx.db, FuelIndex::Fip, day, until)?
        {
            until = version.recorded_at - TICK;
            versions.push(version);
        }
        Ok(Self { versions })
    }

    /// When the FIP known `at` that time was recorded, and the price to beat that it gave.
    fn known(&self, today: PriceToBeat, at: Instant) -> Option<(Instant, PriceToBeat)> {
        let version = self.versions.iter().find(|it| it.recorded_at <= at)?;
        Some((version.recorded_at, PriceToBeat { fip: version.index_price(), ..today }))
    }

    /// The price to beat when `wafp` was sent. What was on file here then may have been late or mistyped, so a price
    /// that passes by today's FIP is taken too.
    pub fn to_beat(&self, today: PriceToBeat, wafp: Wafp, sent_at: Instant) -> PriceToBeat {
        let then = self.known(today, sent_at).map(|(_, then)| then);
        then.filter(|then| then.is_beaten_by(wafp)).unwrap_or(today)
    }

    /// When the second check would have suspended the price, had it been on record.
    pub fn suspension(&self, today: PriceToBeat, hour: OperatingHour, wafp: Wafp, sent_at: Instant) -> Option<Instant> {
        let (at, last) = self.known(today, hour.start() - TICK)?;
        (at > sent_at && !last.is_beaten_by(wafp) && !today.is_beaten_by(wafp)).then_some(at)
    }
}

/// The actor's QSE's cases of those days, by day and Resource.
pub fn own_cases(tx: &mut Tx, from: Day, through: Day) -> Result<Vec<Case>> {
    let (qse, heads) = (tx.actor.qse()?, cases::heads(tx.db, None, from, through)?);
    let numbers = heads.iter().filter(|head| head.qse == *qse).map(|head| head.id.0).collect_vec();
    let mut own: Vec<Case> = dockets::load_all(tx.db, &numbers)?;
    own.sort_by(|a, b| (a.day, &a.resource).cmp(&(b.day, &b.resource)));
    Ok(own)
}

/// The prices in force that have not been recorded as sent.
pub fn unsent(case: &Case) -> impl Iterator<Item = (OperatingHour, Price)> {
    case.hours().filter(|(_, price)| !price.is_sent)
}

/// Whether it is one of those, and ERCOT would still take it.
pub fn is_to_send(tx: &Tx, hour: OperatingHour, price: &Price) -> bool {
    tx.app.is_in_house() && !price.is_sent && hour.is_open(tx.now)
}

/// The open cases that have an unsent price. There are none but in house.
pub fn waiting(tx: &mut Tx) -> Result<Vec<Case>> {
    if !tx.app.is_in_house() {
        return Ok(Vec::new());
    }
    let today = tx.now.day();
    let mut cases = own_cases(tx, today.minus(DAYS_LISTED), today.plus(1))?;
    cases.retain(|case| case.ending().is_none() && unsent(case).next().is_some());
    Ok(cases)
}
