//! The fuel behind a day's RUC Guarantee, and the price that the guarantee already pays for it.

use itertools::Itertools;
use rust_decimal::Decimal;

use super::{filing::Ground, findings::shown};
use crate::{
    rules::{
        caps::cost_caps::FuelBasis,
        costs::verifiable::HeatRateCurve,
        exceptional::ledger::Burn,
        ruc::{
            HourInputs, RucInputs, StartInputs,
            commitment::CommittedBy,
            starts::{Slot, Timeline},
        },
        settlement::intervals::AN_HOUR,
    },
    values::{Day, Hour, OperatingHour, hours_ending},
};

#[derive(Debug, Clone, Default)]
pub struct GuaranteedFuel {
    /// In $/MMBtu.
    pub base: Option<Decimal>,
    pub base_formula: String,
    /// Q, in MMBtu.
    pub quantity: Option<Decimal>,
    pub quantity_formula: String,
    /// Whether burn above Q is paid: under the revised rule, with verifiable costs.
    pub pays_excess: bool,
    pub ruc_hours: Vec<Hour>,
    /// For each counted start, the uncommitted hours before it, nearest first.
    pub lead_ups: Vec<Vec<Hour>>,
    /// Why `base` or `quantity` is withheld.
    pub gaps: Vec<String>,
}

impl GuaranteedFuel {
    /// `committed` are the day's hours that anyone committed.
    pub fn of(inputs: &RucInputs, committed: &[Hour], ground: Ground, revised: bool) -> Self {
        let hours = inputs.ruc_hours().collect_vec();
        let Some(first) = hours.first() else { return Self::default() };
        let mut gaps = Vec::new();
        let (base, base_formula) = base_price(&first.fuel, ground, revised, &mut gaps);
        let unmetered = hours.iter().filter(|it| it.metered.contains(&None)).map(|it| it.hour).collect_vec();
        if !unmetered.is_empty() {
            gaps.push(format!("Metered generation is missing in {}.", hours_ending(inputs.day, unmetered.clone())));
        }
        // Without its category, a generic heat rate reads as zero.
        let unrated = hours.iter().filter(|it| it.fuel.heat_rate_at_lsl.is_zero());
        let unrated = unrated.filter_map(|it| it.minimum_energy.cap.clone().err()).next();
        let is_known = unmetered.is_empty() && unrated.is_none();
        gaps.extend(unrated);

        let total = |part: fn(&HourInputs) -> Decimal| -> Decimal {
            hours.iter().map(|it| part(it) * share(&it.fuel, ground)).sum()
        };
        let (starts, at_lsl) = (total(start_fuel), total(fuel_at_lsl));
        let above = revised.then(|| total(fuel_above_lsl));
        let mut formula = format!("{} for starts + {} up to LSL", shown(starts, 0), shown(at_lsl, 0));
        formula.extend(above.map(|fuel| format!(" + {} above it", shown(fuel, 0))));
        if hours.iter().any(|it| share(&it.fuel, ground) != Decimal::ONE) {
            formula +=
                if ground == Ground::Oil { ", at oil's share of the mix" } else { ", at gas's share of the mix" };
        }
        let lead_up = |start: Hour| {
            let before = OperatingHour::all(inputs.day).map(OperatingHour::hour).take_while(|&hour| hour != start);
            before.collect_vec().into_iter().rev().take_while(|hour| !committed.contains(hour)).collect()
        };
        Self {
            base,
            base_formula,
            quantity: is_known.then(|| (starts + at_lsl + above.unwrap_or_default()).max(Decimal::ZERO)),
            quantity_formula: if is_known {
                formula
            } else {
                "The starts' fuel, and the heat rate × the metered MWh".into()
            },
            pays_excess: revised && hours.iter().all(|it| it.fuel.is_verifiable),
            ruc_hours: hours.iter().map(|it| it.hour).collect(),
            lead_ups: hours.iter().filter(|it| fuelled_start(it).is_some()).map(|it| lead_up(it.hour)).collect(),
            gaps,
        }
    }

    /// The hours that B is counted over: the RUC hours, and the unbroken burn that leads up to each start.
    pub fn burn_hours(&self, burn: &[Burn]) -> Vec<Hour> {
        let burns = |hour: &&Hour| burn.iter().any(|it| it.hour == **hour && !it.mmbtu.get().is_zero());
        let lead_ups = self.lead_ups.iter().flat_map(|hours| hours.iter().take_while(burns));
        lead_ups.chain(&self.ruc_hours).copied().sorted().collect()
    }
}

fn base_price(fuel: &FuelBasis, ground: Ground, revised: bool, gaps: &mut Vec<String>) -> (Option<Decimal>, String) {
    let (name, index) = if ground == Ground::Oil { ("FOP", fuel.fop) } else { ("FIP", fuel.fip) };
    gaps.extend(index.is_none().then(|| format!("No {name} applies to the day.")));
    if ground == Ground::Oil && !revised {
        return (index, name.to_owned());
    }
    gaps.extend(fuel.x.is_none().then(|| "X needs the FIP of days 1 to 15 of the month before.".to_owned()));
    let Some((index, x)) = index.zip(fuel.x) else { return (None, format!("{name} × (1 + X)")) };
    (Some(index * (Decimal::ONE + x)), format!("{name} × (1 + X) = {} × (1 + {})", shown(index, 2), shown(x, 0)))
}

/// Oil that was burned in place of gas takes the share of gas. With no mix on record, the disputed fuel is all of it.
fn share(fuel: &FuelBasis, ground: Ground) -> Decimal {
    let percent = fuel.shares.map(|mix| if ground == Ground::Oil { mix.oil_percent } else { mix.gas_percent });
    percent.map_or(Decimal::ONE, |percent| percent.of(Decimal::ONE))
}

/// A failed start is in the guarantee at its actual cost already.
fn fuelled_start(hour: &HourInputs) -> Option<&StartInputs> {
    hour.start.as_ref().filter(|it| it.counts() && it.failed_cost.is_none())
}

fn start_fuel(hour: &HourInputs) -> Decimal {
    fuelled_start(hour).map_or(Decimal::ZERO, |start| {
        let (online, all) = start.generators.unwrap_or((1, 1));
        (start.warmth.of(hour.fuel.start_fuel) * Decimal::from(online)).checked_div(all.into()).unwrap_or_default()
    })
}

fn fuel_at_lsl(hour: &HourInputs) -> Decimal {
    let energy: Decimal = hour.metered.iter().flatten().map(|&mwh| mwh.min(hour.interval_at_lsl())).sum();
    energy * hour.fuel.heat_rate_at_lsl
}

fn fuel_above_lsl(hour: &HourInputs) -> Decimal {
    let (lsl, intervals) = (hour.lsl.get(), Decimal::from(AN_HOUR));
    let outputs = hour.metered.iter().flatten().map(|mwh| mwh * intervals).filter(|&mw| mw > lsl);
    let an_hour = |mw| match &hour.fuel.curve {
        Some(curve) => area(curve, lsl, mw),
        None => (mw - lsl) * hour.fuel.heat_rate_above_lsl,
    };
    outputs.map(an_hour).sum::<Decimal>() / intervals
}

/// MMBtu an hour between two outputs. The curve is straight between its points, and level beyond its ends.
pub(super) fn area(curve: &HeatRateCurve, from: Decimal, to: Decimal) -> Decimal {
    let points = curve.points().iter().map(|it| (it.mw.get(), it.heat_rate.get())).collect_vec();
    let (Some(&(first, low)), Some(&(last, high))) = (points.first(), points.last()) else { return Decimal::ZERO };
    let line = [(from.min(first), low)].into_iter().chain(points).chain([(to.max(last), high)]);
    let stretches = line.tuple_windows().filter_map(|((left, rate), (right, next))| {
        let (start, end) = (left.max(from), right.min(to));
        let middle = (start + end) / Decimal::TWO;
        (start < end).then(|| (end - start) * rate + (end - start) * (middle - left) * (next - rate) / (right - left))
    });
    stretches.sum()
}

/// The unbroken runs of RUC-committed hours that touch a day, each as its length and the day of its last hour.
pub fn blocks(timeline: &Timeline, day: Day, reach: u16) -> Vec<(usize, Day)> {
    let slots = day.minus(reach).through(day.plus(reach)).flat_map(|day| timeline.on(day));
    let hours = slots.filter(|it| it.committed.by == CommittedBy::Ruc).map(|it: &Slot| it.at).collect_vec();
    let runs = hours.chunk_by(|a, b| (b.start() - a.start()).num_hours() <= 1);
    runs.filter(|run| run.iter().any(|it| it.day() == day))
        .filter_map(|run| Some((run.len(), run.last()?.day())))
        .collect()
}
