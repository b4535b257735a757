//! Reading what one Resource's or train's RUC-committed day rests on.

use std::collections::BTreeMap;

use itertools::Itertools;
use rust_decimal::Decimal;

use crate::{
    platform::error::{Error, Result},
    rules::{
        caps::{Missing, Working},
        costs::filed::CostFiling,
        ruc::{
            Capped, HourInputs, RucInputs, StartInputs, TransitionInputs,
            commitment::CommittedBy,
            starts::{JudgedStart, Slot, Transition},
        },
        rulebook::{generic_caps::ResourceCategory, standard_om::Warmth},
        settlement::intervals::Intervals,
    },
    storage::{
        self,
        caps::offers::{self, Standing},
        claims::dockets,
        db::Db,
        settlement::readings::{self, Days},
    },
    values::{Day, Hour, ResourceName},
    workflow::{action::Tx, caps::cost_caps::CostDay},
};

/// The Resource, or one of a train's configurations.
struct Unit<'a> {
    costs: &'a CostDay,
    offers: BTreeMap<Hour, Standing>,
    prices: Intervals,
    metered: Intervals,
    other_revenue: Intervals,
}

/// `days` has the Resource, and any other configurations of its train.
pub fn inputs(tx: &mut Tx, days: &BTreeMap<ResourceName, CostDay>, name: &ResourceName) -> Result<Option<RucInputs>> {
    let own = days.get(name).ok_or(Error::NotFound("Resource"))?;
    let (day, train) = (own.inputs.market.day, own.inputs.market.standing.train.as_ref());
    // A configuration that another QSE represents is settled apart, so that neither reads the other's costs.
    let is_sibling =
        |it: &CostDay| train.is_some() && it.inputs.market.standing.train.as_ref() == train && it.qse == own.qse;
    let members = days.values().filter(|it| it.resource == *name || is_sibling(it)).collect_vec();
    let resources = members.iter().map(|it| it.resource.clone()).collect_vec();
    let timeline = storage::ruc::timeline(tx.db, &resources, day)?;
    if !timeline.on(day).any(|it| it.committed.by == CommittedBy::Ruc) {
        return Ok(None);
    }
    let units: BTreeMap<_, _> =
        members.iter().map(|it| Unit::load(tx.db, it).map(|unit| (&it.resource, unit))).try_collect()?;
    let (starts, transitions) = (timeline.starts(CommittedBy::Ruc), timeline.transitions().collect_vec());
    let transition = |it: &Transition| {
        let priced =
            |name: &ResourceName| Some((name.clone(), units.get(name)?.start_price(it.slot.at.hour(), it.warmth)));
        Some(TransitionInputs { warmth: it.warmth, configurations: [priced(it.dearer)?, priced(it.cheaper)?] })
    };
    let hour = |slot: &Slot| {
        let unit = units.get(&slot.resource)?;
        let start = starts.iter().find(|it| it.slot.at == slot.at).map(|it| unit.start(it));
        let transitions = transitions.iter().filter(|it| it.slot.at == slot.at).filter_map(transition).collect();
        Some(unit.hour(slot, start, transitions))
    };
    let settled = timeline.on(day).filter(|it| matches!(it.committed.by, CommittedBy::Ruc | CommittedBy::QseClawback));
    let filings: Vec<CostFiling> =
        dockets::load_all(tx.db, &members.iter().filter_map(|it| it.filing()).collect_vec())?;
    Ok(Some(RucInputs {
        qse: own.qse.clone(),
        name: train.unwrap_or(name).clone(),
        day,
        is_other: own.inputs.terms.as_ref().is_some_and(|it| it.category == ResourceCategory::Other),
        rests_on_ppa: filings.iter().any(|it| it.record.filing.ppa.is_some()),
        granted: storage::disputes::granted(tx.db, &own.qse, &resources, day, tx.now)?,
        hours: settled.filter_map(hour).collect(),
        resources,
    }))
}

impl<'a> Unit<'a> {
    fn load(db: &mut Db, costs: &'a CostDay) -> Result<Self> {
        let (name, day) = (&costs.resource, costs.inputs.market.day);
        // ERCOT meters a train as a whole.
        let names = [Some(name), costs.inputs.market.standing.train.as_ref()];
        let mut first_with = |read: fn(&mut Db, &ResourceName, std::ops::RangeInclusive<Day>) -> Result<Days>| {
            let found = names.into_iter().flatten().map(|name| read(db, name, day..=day)).flatten_ok().next();
            Ok::<_, Error>(found.transpose()?.map(|(_, figures)| figures).unwrap_or_default())
        };
        let (metered, other_revenue) = (first_with(readings::metered)?, first_with(readings::other_revenue)?);
        let prices =
            costs.inputs.terms.as_ref().map(|it| readings::prices(db, &it.settlement_point, day..=day)).transpose()?;
        let prices = prices.and_then(|mut it| it.remove(&day)).unwrap_or_default();
        Ok(Self { costs, offers: offers::standing(db, &costs.qse, name, day)?, prices, metered, other_revenue })
    }

    fn start_price(&self, hour: Hour, warmth: Warmth) -> Capped {
        let offer = self.offers.get(&hour).and_then(|it| it.offer.startup).map(|it| warmth.of(it).get());
        let cap = self.costs.caps(hour, Working::Omitted).startup;
        Capped { offer, cap: cap.map(|it| warmth.of(it)).map_err(|gap| gap.to_string()) }
    }

    fn start(&self, &JudgedStart { start, eligibility, generators_online, .. }: &JudgedStart) -> StartInputs {
        let mut price = self.start_price(start.hour, start.warmth);
        let all = self.costs.inputs.terms.as_ref().and_then(|it| it.generators).map(u8::from).filter(|&all| all > 1);
        let generators = all.and_then(|all| Some((generators_online?.min(all), all)));
        if all.is_some() {
            let lacking = || "The number of the aggregate's generators that were on line is missing.".to_owned();
            let scaled = |cap: Decimal, (online, all): (u8, u8)| cap.saturating_mul(online.into()) / Decimal::from(all);
            price.cap = price.cap.and_then(|cap| generators.map(|it| scaled(cap, it)).ok_or_else(lacking));
        }
        StartInputs {
            warmth: start.warmth,
            eligibility,
            price,
            generators,
            failed_cost: start.failed_cost.map(|it| it.get()),
        }
    }

    fn hour(&self, slot: &Slot, start: Option<StartInputs>, transitions: Vec<TransitionInputs>) -> HourInputs {
        let hour = slot.at.hour();
        let caps = self.costs.caps(hour, Working::Omitted);
        let offer = self.offers.get(&hour).and_then(|it| it.offer.minimum_energy).map(|it| it.get());
        let cap = match (caps.minimum_energy, offer) {
            (Err(Missing::NoGenericCap), Some(uncapped)) => Ok(uncapped),
            (cap, _) => cap.map_err(|gap| gap.to_string()),
        };
        HourInputs {
            hour,
            resource: slot.resource.clone(),
            by: slot.committed.by,
            lsl: slot.committed.lsl.unwrap_or(self.costs.inputs.market.plant.lsl),
            minimum_energy: Capped { offer, cap },
            energy_cap: caps.energy.map_err(|gap| gap.to_string()),
            prices: self.prices.of(slot.at),
            metered: self.metered.of(slot.at),
            other_revenue: self.other_revenue.of(slot.at),
            start,
            transitions,
            fuel: self.costs.fuel(hour),
        }
    }
}
