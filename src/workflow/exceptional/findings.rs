//! The evidence held against the prices. Worked out on reading, so it is never stale.

use std::collections::BTreeMap;

use rust_decimal::Decimal;

use super::{contracts, ledger, own, price_to_beat};
use crate::{
    platform::error::{Error, Result},
    rules::{
        claims::DocumentKind,
        exceptional::{
            case::Case,
            contract::{Contract, OnFile},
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
    values::{Day, Hour, Instant, OperatingHour, ResourceName, Wafp},
    workflow::{action::Tx, caps::sight},
};

pub struct Review {
    pub to_beat: Option<PriceToBeat>,
    pub has_ledger: bool,
    pub findings: Vec<Finding>,
    /// Every hour that has a price, whether or not it needs proof.
    pub hours: Vec<HourReview>,
    /// The lodged contracts that the prices rest on.
    pub contracts: Vec<Contract>,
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

/// Finds nothing in an hour that needs no proof, unless its price has been approved.
pub fn review(tx: &mut Tx, case: &Case) -> Result<Review> {
    review_with(tx, case, &[])
}

/// Like [`review`], with findings in these `further` hours too.
pub(super) fn review_with(tx: &mut Tx, case: &Case, further: &[Hour]) -> Result<Review> {
    let ledger = ledgers::latest_filed(tx.db, case.into())?.map(|version| version.ledger.0);
    let approved = case.approved();
    let is_checked = |hour: &Hour| case.owes(*hour) || approved.contains_key(hour) || further.contains(hour);
    let checked = case.prices.iter().filter(|(hour, _)| is_checked(hour));
    let claimed = Claimed {
        prices: case.wafps(),
        checked: checked.map(|(hour, price)| (*hour, price.submitted_at)).collect(),
        approved,
        has_contract_document: case.documents.iter().any(|it| it.kind == DocumentKind::Contract),
    };
    hold_against(tx, case.into(), ledger.as_ref(), claimed)
}

/// The prices that the actor's ledger gives, and what a validator would find if they were submitted.
pub fn work_out(tx: &mut Tx, resource: &ResourceName, day: Day) -> Result<Review> {
    let book = ledger::own_book(tx, resource, day)?;
    let ledger = ledger::own_latest(tx, resource, day)?.map(|version| version.ledger.0);
    let price = |hour: Hour| Some((hour, ledger.as_ref()?.account(day, hour).wafp()?.try_into().ok()?));
    let prices: BTreeMap<_, _> = OperatingHour::all(day).map(OperatingHour::hour).filter_map(price).collect();
    let case = own(tx, resource, day)?;
    let submitted = |hour: &Hour, wafp: &Wafp| {
        let in_force = case.as_ref().and_then(|case| case.prices.get(hour));
        let is_final = OperatingHour::new(day, *hour).is_ok_and(|it| !it.is_open(tx.now));
        in_force.filter(|it| is_final || it.wafp == *wafp).map_or(tx.now, |it| it.submitted_at)
    };
    let owed = prices.iter().filter(|(hour, _)| case.as_ref().is_none_or(|case| case.owes(**hour)));
    let checked = owed.map(|(hour, wafp)| (*hour, submitted(hour, wafp))).collect();
    // No document can be sent before there is a case, so one is taken on trust here.
    let claimed = Claimed { prices, checked, approved: BTreeMap::new(), has_contract_document: true };
    hold_against(tx, book, ledger.as_ref(), claimed)
}

struct Claimed {
    prices: BTreeMap<Hour, Wafp>,
    /// The hours in which to look for findings, with when each was submitted.
    checked: BTreeMap<Hour, Instant>,
    approved: BTreeMap<Hour, Wafp>,
    has_contract_document: bool,
}

fn hold_against(tx: &mut Tx, book: Book, ledger: Option<&Ledger>, claimed: Claimed) -> Result<Review> {
    let Claimed { prices, checked, approved, has_contract_document } = claimed;
    let Book { qse, resource, day } = book;
    let (to_beat, rulebook) = (price_to_beat(tx, book)?, tx.rulebook()?);
    let costs = sight::costs(tx.db, qse, resource, day)?;
    let in_service =
        registry::resource(tx.db, resource)?.ok_or(Error::NotFound("Resource"))?.plant.commercial_operations_date;
    let generic = KnownHeatRate::Generic(rulebook.generic_heat_rate.on(day).value.of(in_service));
    let purchases = ledger.map_or(&[][..], |it| &it.purchases);
    let on_file = OnFile {
        resource,
        day,
        contracts: contracts::of_suppliers(tx, book, purchases)?,
        needs_notice: rulebook.contract_notice_days.on(day).value > 0,
        has_document: has_contract_document,
        submitted: checked,
    };
    let facts = Facts {
        day,
        prices: &prices.clone().into_iter().filter(|(hour, _)| on_file.submitted.contains_key(hour)).collect(),
        approved: &approved,
        to_beat,
        ledger,
        elsewhere: &ledgers::uses_elsewhere(tx.db, book, purchases)?,
        heat_rate: costs.as_ref().map_or(generic, |costs| KnownHeatRate::Approved(&costs.heat_rate_curve)),
        offered: &offers::hours_with_curve(tx.db, qse, resource, day)?,
        contracts: &on_file,
        takes_contracts: rulebook.contract_prices.on(day).value,
        tolerance_percent: tx.app.settings.heat_rate_tolerance_percent,
    };
    let is_excused = facts.prices.is_empty() && !prices.is_empty();
    let (findings, counted) = (if is_excused { Vec::new() } else { facts.findings() }, facts.counted());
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
    Ok(Review {
        to_beat,
        has_ledger: ledger.is_some(),
        hours: hours.collect(),
        findings,
        contracts: on_file.rested_on(purchases),
    })
}
