//! The evidence held against the prices. Worked out on reading, so it is never stale.

use std::collections::BTreeMap;

use rust_decimal::Decimal;

use super::{ledger, price_to_beat};
use crate::{
    platform::error::{Error, Result},
    rules::{
        claims::DocumentKind,
        exceptional::{
            case::Case,
            decision::{self, Verdict},
            eligibility::PriceToBeat,
            findings::{Facts, Finding, KnownHeatRate},
            ledger::Ledger,
        },
    },
    storage::{
        caps::offers,
        exceptional::ledgers::{self, Book},
        market::registry,
    },
    values::{Day, Hour, OperatingHour, ResourceName, Wafp},
    workflow::{action::Tx, caps::sight},
};

pub struct Review {
    pub to_beat: Option<PriceToBeat>,
    pub has_ledger: bool,
    pub findings: Vec<Finding>,
    pub hours: Vec<HourReview>,
}

pub struct HourReview {
    pub hour: Hour,
    pub wafp: Wafp,
    pub recomputed: Option<Decimal>,
    /// Of the burn, in percent.
    pub share: Option<Decimal>,
    pub suggestion: Verdict,
}

impl Review {
    pub fn findings_of(&self, hour: Hour) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(move |finding| finding.hours.contains(&hour))
    }
}

pub fn review(tx: &mut Tx, case: &Case) -> Result<Review> {
    let ledger = ledgers::latest_filed(tx.db, case.into())?.map(|version| version.ledger.0);
    hold_against(
        tx,
        case.into(),
        ledger.as_ref(),
        &case.wafps(),
        &case.approved(),
        case.documents.iter().any(|it| it.kind == DocumentKind::Contract),
    )
}

/// The prices that the actor's ledger gives, and what a validator would find if they were submitted.
pub fn work_out(tx: &mut Tx, resource: &ResourceName, day: Day) -> Result<Review> {
    let book = ledger::own_book(tx, resource, day)?;
    let ledger = ledger::own_latest(tx, resource, day)?.map(|version| version.ledger.0);
    let price = |hour: Hour| Some((hour, ledger.as_ref()?.account(day, hour).wafp()?.try_into().ok()?));
    let prices = OperatingHour::all(day).map(OperatingHour::hour).filter_map(price).collect();
    // No document can be sent before there is a case, so a contract is taken on trust here.
    hold_against(tx, book, ledger.as_ref(), &prices, &BTreeMap::new(), true)
}

fn hold_against(
    tx: &mut Tx,
    book: Book,
    ledger: Option<&Ledger>,
    prices: &BTreeMap<Hour, Wafp>,
    approved: &BTreeMap<Hour, Wafp>,
    contract_on_file: bool,
) -> Result<Review> {
    let Book { qse, resource, day } = book;
    let (to_beat, rulebook) = (price_to_beat(tx, book)?, tx.rulebook()?);
    let costs = sight::costs(tx.db, qse, resource, day)?;
    let in_service =
        registry::resource(tx.db, resource)?.ok_or(Error::NotFound("Resource"))?.plant.commercial_operations_date;
    let generic = KnownHeatRate::Generic(rulebook.generic_heat_rate.on(day).value.of(in_service));
    let mut offers = offers::of_day(tx.db, Some(resource), day)?;
    offers.retain(|offer| offer.qse == *qse);
    let offered: BTreeMap<_, _> =
        offers.iter().flat_map(|offer| offer.hours.0.iter().map(|hour| (*hour, offer.mix.0))).collect();
    let facts = Facts {
        day,
        prices,
        approved,
        to_beat,
        ledger,
        elsewhere: &ledgers::uses_elsewhere(tx.db, book, ledger.map_or(&[], |it| &it.purchases))?,
        heat_rate: costs.as_ref().map_or(generic, |costs| KnownHeatRate::Approved(&costs.heat_rate_curve)),
        offered: &offered.into_iter().filter_map(|(hour, mix)| mix.and(Some(hour))).collect::<Vec<_>>(),
        contract_on_file,
        takes_contracts: rulebook.contract_prices.on(day).value,
        tolerance_percent: tx.app.settings.heat_rate_tolerance_percent,
    };
    let (findings, counted) = (facts.findings(), facts.counted());
    let hours = prices.iter().map(|(&hour, &wafp)| {
        let account = counted.as_ref().map(|ledger| ledger.account(day, hour)).unwrap_or_default();
        let recomputed = account.wafp();
        HourReview {
            hour,
            wafp,
            recomputed,
            share: account.share(),
            suggestion: decision::suggest(hour, wafp, recomputed, &findings),
        }
    });
    Ok(Review { to_beat, has_ledger: ledger.is_some(), hours: hours.collect(), findings })
}
