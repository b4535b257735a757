//! Reading the offer's form, and asking about prices that look like slips.

use std::collections::BTreeSet;

use itertools::Itertools;
use rust_decimal::{Decimal, dec};

use crate::{
    platform::{
        error::{Error, Fault, Result},
        fields::Fields,
        gather::{self, All, gather},
        secret,
    },
    rules::{
        caps::offer::{OfferPoint, Tender},
        costs::verifiable::OfferMix,
        rulebook::standard_om::{Starts, Warmth},
    },
    serve::web::frame::{Context, Done},
    values::{Day, Hour, OperatingHour, ResourceName, hours_ending, padded},
    workflow::{
        action::{Tx, access},
        caps::{self, offers},
    },
};

pub const POINTS: usize = 10;
/// The place of the fault that asks for a confirmation.
pub const CHECK: &str = "check";
/// A step this steep between neighbouring prices may be a digit too many or too few.
const TIMES_NEIGHBOUR: Decimal = dec!(5);
/// Under this price, a step of any steepness is a few dollars.
const LEAST_DOUBTED: Decimal = dec!(5);

fn read(form: &Fields) -> Result<Tender> {
    let has = |name: &str| !form.text(name).trim().is_empty();
    let start = |warmth: Warmth| format!("{warmth}_start");
    let startup = Warmth::ALL.iter().any(|&it| has(&start(it))).then(|| {
        gather!(Starts {
            hot: form.typed(&start(Warmth::Hot)),
            intermediate: form.typed(&start(Warmth::Intermediate)),
            cold: form.typed(&start(Warmth::Cold)),
        })
    });
    let rows = (1..=POINTS).map(|number| (format!("output_{number}"), format!("price_{number}")));
    let point = |(mw, price): (String, String)| gather!(OfferPoint { mw: form.typed(&mw), price: form.typed(&price) });
    let curve = gather::each::<_, Vec<_>>(rows.filter(|(mw, price)| has(mw) || has(price)).map(point));
    let mix = |prefix: &str| {
        let percent = |fuel: &str| form.typed_if_any(&format!("{prefix}{fuel}_percent"));
        (percent("gas"), percent("oil")).all().map(|(gas, oil)| OfferMix::of(gas, oil))
    };
    let (startup, minimum_energy, mix, startup_mix, curve) =
        (startup.transpose(), form.typed_if_any("minimum_energy"), mix(""), mix("startup_"), curve).all()?;
    let tender =
        Tender { startup, minimum_energy, curve: Some(curve).filter(|it| !it.is_empty()), mix: None, startup_mix };
    Ok(Tender { mix, ..tender.burning(mix) })
}

fn chosen_hours(form: &Fields, day: Day) -> Result<BTreeSet<Hour>> {
    let (first, last) = (form.required::<Hour>("first_hour"), form.required("last_hour")).all()?;
    if last < first {
        return Err(Error::invalid("last_hour", "it comes before the first"));
    }
    Ok(OperatingHour::all(day).map(OperatingHour::hour).filter(|hour| (first..=last).contains(hour)).collect())
}

pub fn put(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (form, name, day): (_, _, Day) = (&cx.form, cx.param("name")?, cx.param("day")?);
    access::representative(tx, &name, day)?;
    let done = |what: &str, hours: &BTreeSet<Hour>, in_house: &str| {
        let news =
            format!("The offer is {what} for {}.{}", hours_ending(day, hours.iter().copied()), cx.words("", in_house));
        Done::new(format!("{}?hour={}", cx.path, hours.first().map(Hour::to_string).unwrap_or_default()), news)
    };
    if !form.text("clear").is_empty() {
        let hours = chosen_hours(form, day)?;
        offers::withdraw(tx, &name, day, &hours)?;
        return Ok(done("withdrawn", &hours, " ERCOT has not been told: cancel it there too."));
    }
    let (hours, tender) = (chosen_hours(form, day), read(form)).all()?;
    let doubts = if form.text("confirm") == mark(form) { Vec::new() } else { doubts(tx, &name, day, &hours, &tender)? };
    let judged = offers::submit_whole(tx, &name, day, &hours.iter().map(|&hour| (hour, tender.clone())).collect())?;
    let refused = judged.into_iter().filter_map(|it| Some((it.outcome.err()?.to_string(), it.hour))).into_group_map();
    let faults = refused.into_iter().sorted_by_key(|(_, hours)| hours.clone());
    match faults.map(|(why, hours)| Fault::new("", format_args!("{}: {why}", hours_ending(day, hours)))).collect_vec() {
        faults if !faults.is_empty() => Err(Error::Invalid(faults)),
        _ if !doubts.is_empty() => Err(Error::invalid(CHECK, format!("nothing has been saved. {}", doubts.join(" ")))),
        _ => Ok(done("saved", &hours, " It has not gone to ERCOT.")),
    }
}

/// Stands for the prices in the form, so that a confirmation covers no others.
pub fn mark(form: &Fields) -> String {
    let prices = form.pairs().filter(|(name, _)| name.starts_with("price_") || name.ends_with("_start"));
    secret::digest(prices.map(|(name, text)| format!("{name}={text}")).join("&"))
}

/// The steep steps in those parts of the offer that the first of its hours does not have already.
fn doubts(tx: &mut Tx, name: &ResourceName, day: Day, hours: &BTreeSet<Hour>, new: &Tender) -> Result<Vec<String>> {
    let Some(&first) = hours.first() else { return Ok(Vec::new()) };
    let old = offers::own(tx, name, day)?.remove(&first).map(|it| it.offer).unwrap_or_default();
    let starts = new.startup.filter(|_| new.startup != old.startup).into_iter().flat_map(|starts| {
        Warmth::ALL.iter().map(move |warmth| (format!("the {warmth} start"), warmth.of(starts).get()))
    });
    let points = new.curve.iter().filter(|_| new.curve != old.curve).flatten();
    let mut found = steep(points.map(|it| (format!("{} MW", it.mw), it.price.get())));
    if !found.is_empty() {
        let caps = caps::of_resource(tx, name, day, None)?;
        let peak =
            caps.hours.iter().find(|it| it.hour.hour() == first).and_then(|it| it.operational.as_ref().ok()?.peak());
        found.extend(peak.map(|peak| format!("The cap for hour ending {first} is at most ${peak}/MWh.")));
    }
    found.extend(steep(starts));
    Ok(found)
}

fn steep(prices: impl Iterator<Item = (String, Decimal)>) -> Vec<String> {
    let steps = prices
        .tuple_windows()
        .filter(|((_, a), (_, b))| *a.min(b) >= LEAST_DOUBTED && *a.max(b) >= a.min(b) * TIMES_NEIGHBOUR);
    steps
        .map(|((before, a), (this, b))| {
            format!("${} for {this} is far from ${} for {before}.", padded(b, 2), padded(a, 2))
        })
        .collect()
}
