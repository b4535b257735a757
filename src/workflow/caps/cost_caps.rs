//! Each Resource's startup, minimum-energy and energy caps for a day, on today's inputs, and what ERCOT enters for them.

use std::{collections::BTreeMap, rc::Rc, sync::Arc};

use serde_json::json;

use super::known::{Market, ResourceRecord};
use crate::{
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        caps::{
            Working,
            cost_caps::{CostCaps, CostInputs, FuelBasis, Mixes},
            offer::Limits,
        },
        market::terms::SettlementTerms,
        rulebook::Rulebook,
    },
    storage::{
        caps::proxy_heat_rates,
        market::{facts, inputs::resource_price_on},
        rmr,
    },
    values::{Day, HeatRate, Hour, Instant, Labelled, Month, OperatingHour, QseCode, ResourceName},
    workflow::action::{self, Effect, Tx, access},
};

/// One Resource's day, as the QSE that represents it then knows it.
pub struct CostDay {
    pub resource: ResourceName,
    pub qse: QseCode,
    pub inputs: CostInputs,
    rulebook: Arc<Rulebook>,
    record: ResourceRecord,
}

impl CostDay {
    pub fn caps(&self, hour: Hour, working: Working) -> CostCaps {
        self.inputs.caps(&self.rulebook, self.record.mixes(hour), working)
    }

    /// Hours with the same mixes share their caps.
    pub fn hours(&self) -> Vec<(Hour, Rc<CostCaps>)> {
        let mut last: Option<(Mixes, Rc<CostCaps>)> = None;
        let each = |hour: Hour| {
            let mixes = self.record.mixes(hour);
            let same = last.take().filter(|it| it.0 == mixes);
            let (_, caps) = last.insert(same.unwrap_or_else(|| (mixes, Rc::new(self.caps(hour, Working::Omitted)))));
            (hour, Rc::clone(caps))
        };
        OperatingHour::all(self.inputs.market.day).map(OperatingHour::hour).map(each).collect()
    }

    pub fn fuel(&self, hour: Hour) -> FuelBasis {
        self.inputs.fuel(&self.rulebook, self.record.mixes(hour))
    }

    /// The filing that the costs in force came from.
    pub fn filing(&self) -> Option<i64> {
        self.record.filing(self.inputs.market.day)
    }

    pub fn is_retired(&self) -> bool {
        self.record.representation.on(self.inputs.market.day).is_none()
    }
}

/// Of one Resource or of all, whoever asks.
pub fn load(tx: &mut Tx, only: Option<&ResourceName>, day: Day) -> Result<BTreeMap<ResourceName, CostDay>> {
    let market = Market::load(tx, day, Instant::END)?;
    let proxy_heat_rate = proxy_heat_rates::all(tx.db)?.remove(&day.month());
    let (mut terms, mut agreed) =
        (facts::in_force(tx.db, only.into(), day)?, rmr::agreed_costs(tx.db, only.into(), day)?);
    let of_record = |(resource, mut record): (ResourceName, ResourceRecord)| {
        let qse = record.representation.keeper_on(day)?.clone();
        record.narrow_to(&qse, day, &[]);
        let (terms, agreed) = (terms.remove(&resource).map(|(_, it)| it), agreed.remove(&resource));
        let inputs = CostInputs { market: market.inputs(&record, Instant::END), terms, proxy_heat_rate, agreed };
        let rulebook = Arc::clone(market.rulebook(Instant::END));
        Some((resource.clone(), CostDay { resource, qse, inputs, rulebook, record }))
    };
    Ok(ResourceRecord::load(tx.db, only, day, Instant::END)?.into_iter().filter_map(of_record).collect())
}

pub fn of_resource(tx: &mut Tx, name: &ResourceName, day: Day) -> Result<CostDay> {
    access::on_day(tx, name, day, Permission::Read)?;
    load(tx, Some(name), day)?.remove(name).ok_or(Error::NotFound("Resource"))
}

/// Those that the actor may see, by name.
pub fn of_fleet(tx: &mut Tx, day: Day) -> Result<Vec<CostDay>> {
    tx.actor.require(Permission::Read)?;
    let scope = tx.actor.scope()?;
    Ok(load(tx, None, day)?
        .into_values()
        .filter(|it| !it.is_retired() && scope.is_none_or(|own| *own == it.qse))
        .collect())
}

/// What may be offered now, by an offer's mixes. Until the day begins, the limits go by the prices of the day before.
pub fn limits(tx: &mut Tx, name: &ResourceName, day: Day) -> Result<impl Fn(Mixes) -> Limits + use<>> {
    let CostDay { mut inputs, rulebook, record, .. } = of_resource(tx, name, day)?;
    inputs.proxy_heat_rate = None;
    if tx.now < day.at(0) {
        let (eve, own) =
            (Market::load(tx, day.minus(1), Instant::END)?.inputs(&record, Instant::END), &mut inputs.market);
        let fiprr = resource_price_on(tx.db, name, day.minus(1))?;
        (own.fip, own.fop, own.cfip, own.fiprr) =
            (eve.fip.or(own.fip), eve.fop.or(own.fop), eve.cfip.or(own.cfip), fiprr);
    }
    Ok(move |mixes| Limits::of(&inputs.caps(&rulebook, mixes, Working::Omitted), &rulebook, day))
}

/// By the first day of each.
pub fn terms(tx: &mut Tx, name: &ResourceName) -> Result<BTreeMap<Day, SettlementTerms>> {
    access::registered(tx, name, Permission::Read)?;
    Ok(facts::of(tx.db, name, Day::FIRST..=Day::LAST)?.into_iter().map(|(from, it)| (from, it.fact)).collect())
}

/// `None` takes back those that begin on that day.
pub fn put_terms(tx: &mut Tx, name: &ResourceName, from: Day, terms: Option<&SettlementTerms>) -> Result<Effect> {
    access::registered(tx, name, Permission::Maintain)?;
    terms.map_or(Ok(()), SettlementTerms::check)?;
    let summary = match terms {
        Some(it) => format!("Settled {name} from {from} as “{}” at {}", it.category.label(), it.settlement_point),
        None => format!("Took back the settlement terms of {name} from {from}"),
    };
    action::facts::put(tx, name, from, terms, summary)
}

pub fn proxy_heat_rates(tx: &mut Tx) -> Result<BTreeMap<Month, HeatRate>> {
    tx.actor.require(Permission::Read)?;
    proxy_heat_rates::all(tx.db)
}

pub fn put_proxy_heat_rate(tx: &mut Tx, month: Month, heat_rate: HeatRate) -> Result<Effect> {
    tx.actor.require(Permission::Maintain)?;
    let (effect, stamp) = (Effect::of(proxy_heat_rates::all(tx.db)?.get(&month), &heat_rate), tx.stamp());
    if effect != Effect::Unchanged {
        proxy_heat_rates::add(tx.db, month, heat_rate, stamp)?;
        let summary = format!("Set the proxy heat rate for {month} to {heat_rate} MMBtu/MWh");
        tx.record("proxy_heat_rate.put", None, summary, json!({ "month": month, "heat_rate": heat_rate }))?;
    }
    Ok(effect)
}
