//! What was known of an Operating Day's inputs at any instant.

use std::{collections::BTreeMap, sync::Arc};

use anyhow::Context;
use chrono::TimeDelta;
use itertools::Itertools;
use rust_decimal::Decimal;

use super::sight;
use crate::{
    platform::error::Result,
    rules::{
        caps::{CostsInForce, Inputs, cost_caps::Mixes},
        costs::{
            approved::{CostSets, Sight},
            duty::Duty,
            verifiable::OfferMix,
        },
        exceptional::case::PriceChange,
        market::{
            FuelIndex, IndexPrice, average, designation::Standing, registration::Plant, representation::Representation,
        },
        rulebook::Rulebook,
    },
    storage::{
        caps::offers::{self, RecordedOffer},
        costs::{
            approved::{self, RecordedFactor},
            duties,
        },
        db::Db,
        market::{
            fuel_prices::{self, RecordedPrice},
            inputs::{self, RecordedDesignation, ResourcePrice},
            registry::{self, RecordedRegistration},
            representations,
        },
    },
    values::{Day, Hour, Instant, OperatingHour, QseCode, ResourceName},
    workflow::action::Tx,
};

const TICK: TimeDelta = TimeDelta::microseconds(1);

/// The index prices that have applied to one Operating Day, latest first, and the rulebooks.
pub struct Market {
    pub day: Day,
    /// In house, staff enter ERCOT's inputs when they can, so lateness says nothing of what ERCOT knew.
    pub is_copy: bool,
    fips: Vec<RecordedPrice>,
    fops: Vec<RecordedPrice>,
    cfips: Vec<RecordedPrice>,
    /// Each from the instant that it became known.
    average_fips: Vec<(Instant, Option<Decimal>)>,
    first_rulebook: Arc<Rulebook>,
    later_rulebooks: Vec<(Instant, Arc<Rulebook>)>,
}

impl Market {
    pub fn load(tx: &mut Tx, day: Day, known_at: Instant) -> Result<Self> {
        let mut rulebooks = tx.rulebooks()?.into_iter();
        let (_, first_rulebook) = rulebooks.next().context("there is no rulebook")?;
        let (averaged, eve) = (average::days_for(day.month()), day.at(0) - TICK);
        let mut fips = fuel_prices::versions(tx.db, FuelIndex::Fip, averaged.clone())?;
        let mut succession = |index, day| -> Result<Vec<RecordedPrice>> {
            let (mut prices, mut until) = (Vec::new(), known_at);
            // No hour looks further back than the eve of the day.
            while let Some(price) = fuel_prices::applying_at(tx.db, index, day, until)? {
                until = price.recorded_at - TICK;
                prices.push(price);
                if until < eve {
                    break;
                }
            }
            Ok(prices)
        };
        fips.splice(..0, succession(FuelIndex::Fip, averaged.start().minus(1))?.into_iter().rev());
        Ok(Self {
            day,
            is_copy: tx.app.is_in_house(),
            average_fips: averages(day, &fips),
            fips: succession(FuelIndex::Fip, day)?,
            fops: succession(FuelIndex::Fop, day)?,
            cfips: succession(FuelIndex::Cfip, day)?,
            first_rulebook,
            later_rulebooks: rulebooks.collect(),
        })
    }

    pub fn rulebook(&self, known_at: Instant) -> &Arc<Rulebook> {
        self.later_rulebooks
            .iter()
            .rfind(|(since, _)| *since <= known_at)
            .map_or(&self.first_rulebook, |(_, rulebook)| rulebook)
    }

    /// The last instant whose inputs reach the hour's operational curve. That is just before the
    /// hour begins or, if no cap could be worked out by then, the moment one first could.
    pub fn freezes_at(&self, record: &ResourceRecord, hour: OperatingHour) -> Instant {
        let first_fip = self.fips.last().map(|price| price.recorded_at);
        first_fip.into_iter().chain([record.first.recorded_at]).fold(hour.start() - TICK, Ord::max)
    }

    pub fn inputs(&self, record: &ResourceRecord, known_at: Instant) -> Inputs {
        let known = |prices: &[RecordedPrice]| -> Option<IndexPrice> {
            prices.iter().find(|price| price.recorded_at <= known_at).map(RecordedPrice::index_price)
        };
        let factor = record.factors.iter().rfind(|it| it.recorded_at <= known_at && it.month <= self.day.month());
        Inputs {
            day: self.day,
            plant: record.plant(known_at),
            fip: known(&self.fips),
            fop: known(&self.fops),
            cfip: known(&self.cfips),
            fiprr: record.prices.iter().rfind(|it| it.recorded_at <= known_at).map(ResourcePrice::index_price),
            standing: Standing::on(
                self.day,
                record.designations.iter().filter(|it| it.recorded_at <= known_at).map(|it| &it.designation.0),
            ),
            average_fip: self.average_fips.iter().find(|(since, _)| *since <= known_at).and_then(|(_, it)| *it),
            costs: record.costs(self.day, known_at),
            capacity_factor: factor.map(|it| (it.month, it.percent)),
        }
    }
}

/// The average FIP for the `day` as it stood after each of these prices was recorded, latest first.
fn averages(day: Day, fips: &[RecordedPrice]) -> Vec<(Instant, Option<Decimal>)> {
    let applying = |day, known_at| {
        let known = fips.iter().filter(|it| it.day <= day && it.recorded_at <= known_at);
        known.max_by_key(|it| it.day).map(|it| it.price)
    };
    let instants = fips.iter().map(|it| it.recorded_at).sorted().dedup().collect_vec();
    instants.into_iter().rev().map(|at| (at, average::of(day.month(), |day| applying(day, at)))).collect()
}

/// Every version of one Resource's own inputs, with the one that prevails last.
pub struct ResourceRecord {
    pub representation: Representation,
    /// Set once it is narrowed to one QSE.
    sight: Option<Sight>,
    first: RecordedRegistration,
    later: Vec<RecordedRegistration>,
    costs: CostSets,
    duties: Vec<Duty>,
    designations: Vec<RecordedDesignation>,
    prices: Vec<ResourcePrice>,
    factors: Vec<RecordedFactor>,
    offers: Vec<RecordedOffer>,
}

impl ResourceRecord {
    /// For what was known at `known_at`, or when any hour of the `day` began before that.
    pub fn load(
        db: &mut Db,
        only: Option<&ResourceName>,
        day: Day,
        known_at: Instant,
    ) -> Result<BTreeMap<ResourceName, Self>> {
        let mut records = BTreeMap::<ResourceName, Self>::new();
        let mut represented = match only {
            Some(name) => [(name.clone(), representations::of(db, name)?)].into(),
            None => representations::all(db)?,
        };
        for version in registry::registrations(db, only)? {
            if let Some(record) = records.get_mut(&version.resource) {
                record.later.push(version);
            } else {
                let name = version.resource.clone();
                let representation = represented.remove(&name).unwrap_or_default();
                let (sight, later, costs, duties, designations, prices, factors, offers) = Default::default();
                records.insert(
                    name,
                    Self {
                        representation,
                        sight,
                        first: version,
                        later,
                        costs,
                        duties,
                        designations,
                        prices,
                        factors,
                        offers,
                    },
                );
            }
        }
        macro_rules! deal {
            ($rows:expr, $($field:tt).+) => {
                for row in $rows {
                    if let Some(record) = records.get_mut(&row.resource) {
                        record.$($field).+.push(row);
                    }
                }
            };
        }
        deal!(approved::verifiable_costs(db, only)?, costs.0);
        deal!(duties::list(db, only)?, duties);
        deal!(inputs::designations(db, only)?, designations);
        deal!(inputs::resource_prices(db, only, day)?, prices);
        deal!(approved::factors_since(db, only, day.month(), known_at.min(day.at(0) - TICK))?, factors);
        deal!(offers::of_day(db, only, day)?, offers);
        Ok(records)
    }

    /// Leaves only what the QSE may read. `changes` are those of its own case for the day.
    pub fn narrow_to(&mut self, qse: &QseCode, day: Day, changes: &[PriceChange]) {
        self.offers.retain(|offer| offer.qse == *qse);
        self.sight = Some(sight::of(qse, day, &self.representation, &self.costs, changes));
    }

    fn plant(&self, known_at: Instant) -> Plant {
        self.later.iter().rfind(|it| it.recorded_at <= known_at).unwrap_or(&self.first).plant.0
    }

    fn costs(&self, day: Day, known_at: Instant) -> Option<CostsInForce> {
        let set = self.costs.in_force(day, known_at, self.sight.as_ref())?;
        let reversions = self.duties.iter().filter_map(|duty| duty.reverts(set, &self.costs, known_at));
        let reverted_on = reversions.filter(|&from| from <= day).min();
        Some(CostsInForce {
            effective_on: set.effective_on,
            costs: set.costs.clone(),
            standard: set.standard_category,
            reverted_on,
        })
    }

    /// Of the offer that stands.
    pub fn mixes(&self, hour: Hour) -> Mixes {
        let offer = self.offers.iter().rfind(|it| it.hours.0.contains(&hour));
        offer.map(|it| Mixes { startup: it.startup_mix.0, curve: it.mix.0 }).unwrap_or_default()
    }

    /// The filing that the costs in force came from.
    pub fn filing(&self, day: Day) -> Option<i64> {
        self.costs.approval_of(self.costs.on(day)?).filing_id
    }

    pub fn offer(&self, hour: Hour, known_at: Instant) -> Option<OfferMix> {
        self.offers.iter().rfind(|it| it.recorded_at <= known_at && it.hours.0.contains(&hour))?.mix.0
    }
}
