//! Three-Part Supply Offers, and the fuel mix that the Mitigated Offer Cap takes from them.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use serde_json::json;

use super::{cost_caps, feed};
use crate::{
    platform::error::{At, Error, Result},
    rules::{
        accounts::access::Permission,
        caps::offer::{self, Refusal, Tender},
        costs::verifiable::OfferMix,
        exceptional::eligibility,
        ruc::commitment::Commitments,
    },
    storage::{
        caps::offers::{self, Standing},
        market::facts,
    },
    values::{Day, Hour, OperatingHour, ResourceName, hours_ending},
    workflow::action::{Effect, Tx, access},
};

/// What became of one hour.
#[derive(Debug, Clone)]
pub struct Judged {
    pub hour: Hour,
    pub outcome: Result<Effect, Refusal>,
}

type Offers = BTreeMap<Hour, Tender>;

/// The offers of the QSE that has the Resource on the day. One that has lost the day still reads what it offered.
pub fn own(tx: &mut Tx, name: &ResourceName, day: Day) -> Result<BTreeMap<Hour, Standing>> {
    if let Some(qse) = tx.actor.scope()?
        && let own = offers::standing(tx.db, qse, name, day)?
        && !own.is_empty()
    {
        return Ok(own);
    }
    let qse = access::on_day(tx, name, day, Permission::Read)?;
    offers::standing(tx.db, &qse, name, day)
}

/// Judges each hour alone, and keeps those that pass. The parts that a tender leaves out stay as they are.
pub fn submit(tx: &mut Tx, name: &ResourceName, day: Day, tenders: &Offers) -> Result<Vec<Judged>> {
    let (judged, passed) = judge(tx, name, day, tenders)?;
    keep(tx, name, day, passed).map(|_| judged)
}

/// Like [`submit`], but one refused hour stores nothing.
pub fn submit_whole(tx: &mut Tx, name: &ResourceName, day: Day, tenders: &Offers) -> Result<Vec<Judged>> {
    let (judged, passed) = judge(tx, name, day, tenders)?;
    if judged.iter().all(|it| it.outcome.is_ok()) {
        keep(tx, name, day, passed)?;
    }
    Ok(judged)
}

/// With the whole offer of each hour that passes.
fn judge(tx: &mut Tx, name: &ResourceName, day: Day, tenders: &Offers) -> Result<(Vec<Judged>, Offers)> {
    let before = before(tx, name, day)?;
    let hours = of_day(day, tenders.keys())?;
    if tenders.values().any(Tender::is_empty) {
        return Err(Error::invalid("curve", "give startup prices, a minimum-energy price, a curve or a fuel mix"));
    }
    let (rulebook, limits, commitments) =
        (tx.rulebook()?, cost_caps::limits(tx, name, day)?, commitments(tx, name, day)?);
    let (mut judged, mut passed, none) = (Vec::new(), Offers::new(), Tender::default());
    for (at, (&hour, tender)) in hours.into_iter().zip(tenders) {
        let earlier = before.get(&hour);
        let whole = tender.over(earlier.unwrap_or(&none));
        let check = |earlier: &Tender| {
            offer::check_open(at, tx.now)?;
            tender.check_curve(&rulebook, day)?;
            if commitments.hour(hour).is_some() && !whole.has_prices_of(earlier) {
                return Err(Refusal::Committed);
            }
            whole.check_prices(earlier, &limits(whole.mixes()))
        };
        let outcome = check(earlier.unwrap_or(&none)).map(|()| Effect::of(earlier, &whole));
        passed.extend(outcome.is_ok().then_some((hour, whole)));
        judged.push(Judged { hour, outcome });
    }
    Ok((judged, passed))
}

/// Takes back the whole offer of each hour, or of none.
pub fn withdraw(tx: &mut Tx, name: &ResourceName, day: Day, hours: &BTreeSet<Hour>) -> Result<Effect> {
    let (before, commitments, none) = (before(tx, name, day)?, commitments(tx, name, day)?, Tender::default());
    for at in of_day(day, hours.iter())? {
        let Some(offer) = before.get(&at.hour()) else { continue };
        let is_fixed = commitments.hour(at.hour()).is_some() && !offer.has_prices_of(&none);
        offer::check_open(at, tx.now)
            .and(if is_fixed { Err(Refusal::Committed) } else { Ok(()) })
            .map_err(|refusal| Error::conflict(refusal.code(), format!("Hour ending {}: {refusal}", at.hour())))?;
    }
    keep(tx, name, day, hours.iter().map(|&hour| (hour, Tender::default())).collect())
}

/// Sets only the curve's mix, for hours whose Adjustment Period is open. Without a `mix`, the approved one applies again.
pub fn put(tx: &mut Tx, name: &ResourceName, day: Day, hours: &BTreeSet<Hour>, mix: Option<OfferMix>) -> Result<()> {
    let mut before = before(tx, name, day)?;
    mix.iter().try_for_each(OfferMix::check).at("gas_percent")?;
    for at in of_day(day, hours.iter())? {
        eligibility::check_adjustment_period(at, tx.now)
            .map_err(|refusal| Error::conflict(refusal.code(), format!("Hour ending {}: {refusal}", at.hour())))?;
    }
    let offers = hours.iter().map(|&hour| (hour, Tender { mix, ..before.remove(&hour).unwrap_or_default() }));
    keep(tx, name, day, offers.collect()).map(drop)
}

fn before(tx: &mut Tx, name: &ResourceName, day: Day) -> Result<Offers> {
    let qse = access::representative(tx, name, day)?;
    Ok(offers::standing(tx.db, qse, name, day)?.into_iter().map(|(hour, it)| (hour, it.offer)).collect())
}

fn commitments(tx: &mut Tx, name: &ResourceName, day: Day) -> Result<Commitments> {
    Ok(facts::on(tx.db, name, day)?.unwrap_or_default())
}

fn of_day<'a>(day: Day, hours: impl ExactSizeIterator<Item = &'a Hour>) -> Result<Vec<OperatingHour>> {
    if hours.len() == 0 {
        return Err(Error::invalid("hours", "choose at least one hour"));
    }
    hours.map(|&hour| OperatingHour::new(day, hour).at("hours")).collect()
}

/// Stores those that change anything.
fn keep(tx: &mut Tx, name: &ResourceName, day: Day, mut news: Offers) -> Result<Effect> {
    let (qse, before, versions) = (tx.actor.qse()?, before(tx, name, day)?, offers::of_day(tx.db, Some(name), day)?);
    let latest = |hour: &Hour| versions.iter().rfind(|it| it.hours.0.contains(hour));
    // After a move, the same offer again takes the hour back from the other QSE's.
    let is_own = |hour: &Hour| latest(hour).is_none_or(|it| it.qse == *qse);
    news.retain(|hour, offer| !is_own(hour) || before.get(hour).map_or(!offer.is_empty(), |it| it != offer));
    if news.iter().any(|(hour, offer)| latest(hour).and_then(|it| it.mix.0) != offer.mix) {
        feed::note_case(tx, qse, name, day)?;
    }
    let stamp = tx.stamp();
    for (offer, run) in &news.iter().chunk_by(|(_, offer)| *offer) {
        let hours = run.map(|(hour, _)| *hour).collect_vec();
        offers::add(tx.db, qse, name, day, &hours, offer, stamp)?;
        let verb = if offer.is_empty() { "Withdrew" } else { "Set" };
        let summary = format!("{verb} the offer of {name} for {day}, {}", hours_ending(day, hours.iter().copied()));
        let detail = json!({ "resource": name, "day": day, "hours": hours, "mix": offer.mix, "offer": offer });
        tx.record("offer.put", None, summary, detail)?;
    }
    Ok(if news.is_empty() { Effect::Unchanged } else { Effect::Changed })
}
