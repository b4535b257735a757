//! Gathering what an RMR unit's days are paid on.

use std::{collections::BTreeMap, ops::RangeInclusive};

use itertools::Itertools;
use rust_decimal::Decimal;

use super::unit::Unit;
use crate::{
    platform::error::Result,
    rules::{
        market::{FuelIndex, terms::SettlementTerms},
        rmr::{
            DayInputs,
            adjustment::{Adjustment, MarketHour},
            agreement::Agreement,
            availability::{Shortfalls, tested_on},
            costs::PaidOn,
            energy::{EnergyInputs, EstimatedPrice, FuelShare, InstructedHour},
            records::{Misconduct, RevisedPrice},
            standby::Standby,
        },
        ruc::commitment::{Commitments, CommittedBy},
        rulebook::Rulebook,
        settlement::intervals::AN_HOUR,
    },
    storage::{
        market::{facts, fuel_prices, inputs},
        rmr::by_day,
        settlement::readings::{self, Days},
    },
    values::{Day, Hour, Labelled, OperatingHour, Percent, QseCode, ResourceName},
    workflow::{action::Tx, ruc},
};

/// The fewest hours in a day.
const SHORT_DAY: u16 = 23;

/// One unit's instructions and readings over some days.
pub(super) struct Dispatch {
    pub commitments: BTreeMap<Day, Commitments>,
    metered: Days,
    /// ERCOT meters a Combined Cycle Train as a whole. Its readings are a configuration's only in its committed hours.
    of_train: Days,
}

impl Dispatch {
    pub fn load(tx: &mut Tx, name: &ResourceName, days: RangeInclusive<Day>) -> Result<Self> {
        let train = inputs::standing(tx.db, name, *days.end())?.train;
        Ok(Self {
            commitments: by_day(tx.db, name, days.clone())?,
            metered: readings::metered(tx.db, name, days.clone())?,
            of_train: train.map(|train| readings::metered(tx.db, &train, days)).transpose()?.unwrap_or_default(),
        })
    }

    fn is_committed(&self, hour: OperatingHour) -> bool {
        self.commitments.get(&hour.day()).is_some_and(|it| it.hour(hour.hour()).is_some())
    }

    fn metered(&self, hour: OperatingHour) -> [Option<Decimal>; AN_HOUR] {
        let of_train = || self.of_train.get(&hour.day()).filter(|_| self.is_committed(hour));
        self.metered.get(&hour.day()).or_else(of_train).map(|it| it.of(hour)).unwrap_or_default()
    }

    /// With no start's fuel as yet.
    pub fn instructed(&self, day: Day) -> Vec<InstructedHour> {
        let Some(commitments) = self.commitments.get(&day) else { return Vec::new() };
        let is_instructed = |hour: &OperatingHour| commitments.hours_by(CommittedBy::Rmr).contains(&hour.hour());
        let read = |hour: OperatingHour| InstructedHour {
            hour: hour.hour(),
            metered: self.metered(hour),
            start_fuel: Decimal::ZERO,
        };
        OperatingHour::all(day).filter(is_instructed).map(read).collect()
    }
}

/// One QSE's contracted `days` of a month, on estimates. Only the `wanted` ones get their Adjustment Charge.
pub(super) fn estimated(
    tx: &mut Tx,
    unit: &Unit,
    (qse, days): (&QseCode, &[Day]),
    wanted: impl Fn(Day) -> bool,
) -> Result<Vec<DayInputs>> {
    let (Some(&first), Some(&last)) = (days.first(), days.last()) else { return Ok(Vec::new()) };
    let (name, rulebook) = (&unit.name, tx.rulebook()?);
    let window = days.iter().map(|day| rulebook.rmr.on(*day).value.availability_hours).max().unwrap_or_default();
    let tests = by_day(tx.db, name, Day::FIRST..=last)?;
    let reports = by_day(tx.db, name, first.minus(window / SHORT_DAY + 1)..=last)?;
    let revised: BTreeMap<_, RevisedPrice> = by_day(tx.db, name, first.month().first_day()..=last)?;
    let mut misconduct: BTreeMap<_, Misconduct> = by_day(tx.db, name, first..=last)?;
    let dispatch = Dispatch::load(tx, name, first..=last)?;
    let mut shortfalls = BTreeMap::new();
    let mut all = Vec::new();
    for &day in days {
        let ((from, agreement), rules) = (unit.agreement_on(day)?, rulebook.rmr.on(day).value);
        let short = shortfalls.entry(from).or_insert_with(|| Shortfalls::new((from, agreement), &reports, &tests));
        let standby = Standby {
            form: agreement.form(),
            rate: agreement.standby_per_hour,
            capacity_mw: agreement.capacity_mw,
            tested_mw: tested_on(&tests, day),
            target: agreement.target_availability_percent,
            incentive: agreement.incentive(&rules),
            window: rules.availability_hours,
            least_availability: rules.zonal_least_availability,
            elapsed: (day.at(0) - from.at(0)).num_hours(),
            hours: OperatingHour::all(day).map(|it| (it.hour(), short.lost(it, rules.availability_hours))).collect(),
            actual: None,
            earlier: Decimal::ZERO,
        };
        let mut hours = dispatch.instructed(day);
        if !agreement.is_zonal() && dispatch.commitments.get(&day).is_some_and(|it| !it.starts.is_empty()) {
            for start in ruc::counted_starts(tx.db, name, day, CommittedBy::Rmr)? {
                share_start(day, &mut hours, start.hour, agreement.startup_fuel.get());
            }
        }
        let revision = revised.range(from..=day).rfind(|(since, _)| agreement.is_zonal() && days.contains(since));
        let price = match revision.map(|(_, it)| it.fuel_price).or(agreement.estimated_fuel_price) {
            Some(price) => EstimatedPrice::Agreed(price),
            None => EstimatedPrice::Indexed {
                mix: if hours.is_empty() { Vec::new() } else { mix(tx, name, day, agreement, &rulebook)? },
                adder: agreement.fuel_adder,
            },
        };
        let (curve, heat_rate) = (agreement.input_output, agreement.estimated_heat_rate);
        all.push(DayInputs {
            qse: qse.clone(),
            resource: name.clone(),
            day,
            paid_on: PaidOn::Estimates,
            standby,
            energy: EnergyInputs { price, curve, heat_rate, hours, true_up: None },
            adjustment: if wanted(day) { adjustment(tx, name, day, &dispatch)? } else { Adjustment::default() },
            misconduct: misconduct.remove(&day).unwrap_or_default().events,
            misconduct_charge: rules.misconduct,
        });
    }
    Ok(all)
}

/// Protocol 6.6.6.2 gives each contiguous hour of the block an equal share.
fn share_start(day: Day, hours: &mut [InstructedHour], start: Hour, fuel: Decimal) {
    let of_day = OperatingHour::all(day).map(OperatingHour::hour).collect_vec();
    let mut blocks = of_day.split(|hour| hours.iter().all(|it| it.hour != *hour));
    let Some(block) = blocks.find(|block| block.contains(&start)) else { return };
    for hour in hours.iter_mut().filter(|it| block.contains(&it.hour)) {
        hour.start_fuel += fuel / Decimal::from(block.len());
    }
}

fn mix(tx: &mut Tx, name: &ResourceName, day: Day, agreement: &Agreement, rules: &Rulebook) -> Result<Vec<FuelShare>> {
    let gas_alone = [Decimal::ONE_HUNDRED.try_into().ok(), None, None].map(Option::<Percent>::unwrap_or_default);
    let percents = if rules.rmr_on_fip_alone.on(day).value { gas_alone } else { agreement.mix() };
    let mut mix = Vec::new();
    for (&index, percent) in FuelIndex::ALL.iter().zip(percents).filter(|(_, percent)| !percent.get().is_zero()) {
        let own = match index {
            FuelIndex::Fip if rules.resource_index.on(day).value => {
                inputs::resource_price_on(tx.db, name, day)?.map(|it| ("FIPRr", it.price))
            }
            FuelIndex::Cfip if !rules.coal_index.on(day).value => Some(("SFP", rules.solid_fuel_price.on(day).value)),
            _ => None,
        };
        let (index, price) = match own {
            Some((label, price)) => (label, Some(price)),
            None => (index.label(), fuel_prices::applying(tx.db, index, day)?.map(|it| it.price)),
        };
        mix.push(FuelShare { index: index.to_owned(), percent, price });
    }
    Ok(mix)
}

fn adjustment(tx: &mut Tx, name: &ResourceName, day: Day, dispatch: &Dispatch) -> Result<Adjustment> {
    let (commitments, metered) = (dispatch.commitments.get(&day), dispatch.metered.get(&day));
    if commitments.is_none() && metered.is_none() {
        return Ok(Adjustment::default());
    }
    let terms = facts::in_force::<SettlementTerms>(tx.db, Some(name).into(), day)?.remove(name);
    let point = terms.map(|(_, it)| it.settlement_point);
    let prices = point.as_ref().map(|point| readings::prices(tx.db, point, day..=day)).transpose()?;
    let prices = prices.and_then(|mut days| days.remove(&day));
    let has_ruc = commitments.is_some_and(|it| it.hours_by(CommittedBy::Ruc).next().is_some());
    let ruc = if has_ruc { ruc::inputs(tx, name, day)? } else { None };
    let (charges, withheld) = ruc.map(|it| it.charges()).unwrap_or_default();
    let market_hour = |hour: OperatingHour| MarketHour {
        hour: hour.hour(),
        committed: dispatch.is_committed(hour),
        metered: dispatch.metered(hour),
        prices: prices.as_ref().map(|it| it.of(hour)).unwrap_or_default(),
        ruc: charges.iter().filter(|it| it.hour == hour.hour()).map(|it| it.amount).sum(),
    };
    let hours = OperatingHour::all(day).map(market_hour).filter(MarketHour::matters).collect();
    Ok(Adjustment { point, hours, ruc_gaps: withheld.into_iter().flat_map(|it| it.gaps).unique().collect() })
}
