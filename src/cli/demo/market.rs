//! The demo's companies, people, Resources and index prices. All are invented.

use rust_decimal::{Decimal, dec};
use serde_json::json;

use super::{Script, in_house::stand_in, value};
use crate::{
    platform::error::Result,
    rules::{accounts::access::Role, costs::verifiable::VerifiableCosts, market::registration::Resource},
    storage::market::registry::Qse,
    values::{Day, to_cents},
    workflow::{
        accounts::users::{self, Invitation},
        action::Tx,
        costs::approved,
        market::{
            fuel_prices::{self, DayPrices},
            registry,
        },
        notices,
    },
};

pub const HOUSE: &str = "CAPROCK";
pub const TRADER: &str = "trader@caprock.example";
pub const OFFICER: &str = "officer@caprock.example";
pub const RIVAL: &str = "officer@pecan.example";
pub const VALIDATOR: &str = "validator@grid.example";
pub const COLLEAGUE: &str = "colleague@grid.example";
pub const ENTITY: &str = "owner@yucca.example";
pub const ADMIN: &str = "admin@grid.example";

const PEOPLE: [(&str, &str, Role, Option<&str>); 8] = [
    (TRADER, "Tess Trader", Role::QseUser, Some("CAPROCK")),
    (OFFICER, "Omar Officer", Role::QseOfficer, Some("CAPROCK")),
    (VALIDATOR, "Vera Validator", Role::Validator, None),
    (ADMIN, "Ada Admin", Role::Admin, None),
    ("monitor@imm.example", "Milo Monitor", Role::Monitor, None),
    (RIVAL, "Rita Rival", Role::QseOfficer, Some("PECAN")),
    (COLLEAGUE, "Colin Colleague", Role::Validator, None),
    (ENTITY, "Enid Entity", Role::ResourceEntity, None),
];

#[derive(Clone, Copy)]
pub struct Unit {
    pub name: &'static str,
    qse: &'static str,
    in_service: &'static str,
    pub hsl: u16,
    pub heat_rate: Decimal,
    /// `None` for a unit without verifiable costs.
    capacity_factor: Option<u8>,
}

impl Unit {
    const fn new(
        name: &'static str,
        qse: &'static str,
        in_service: &'static str,
        hsl: u16,
        heat_rate: Decimal,
        capacity_factor: Option<u8>,
    ) -> Self {
        Self { name, qse, in_service, hsl, heat_rate, capacity_factor }
    }

    /// In house, only Caprock's units are there.
    pub fn is_shown(self, in_house: bool) -> bool {
        !in_house || self.qse == HOUSE
    }

    pub fn trader(self) -> &'static str {
        if self.qse == HOUSE { TRADER } else { RIVAL }
    }

    pub fn officer(self) -> &'static str {
        if self.qse == HOUSE { OFFICER } else { RIVAL }
    }

    pub fn costs(self, variable_om: &str) -> Result<VerifiableCosts> {
        let steps = [(30, dec!(-1.4)), (55, dec!(-0.7)), (80, dec!(0)), (100, dec!(1.3))];
        let curve =
            steps.map(|(percent, more)| json!({ "mw": self.hsl * percent / 100, "heat_rate": self.heat_rate + more }));
        let starts = |[hot, intermediate, cold]: [u32; 3]| {
            let [hot, intermediate, cold] =
                [hot, intermediate, cold].map(|for_each_mw| for_each_mw * u32::from(self.hsl));
            json!({ "hot": hot, "intermediate": intermediate, "cold": cold })
        };
        let quick_start = json!({ "minimum_up_hours": 1, "average_run_hours": 3, "minimum_energy_component": "1.8" });
        let costs = json!({
            "heat_rate_curve": curve, "variable_om": variable_om, "gas_percent": 100, "oil_percent": 0, "solid_percent": 0,
            "startup_fuel": starts([2, 3, 4]), "startup_om": starts([15, 20, 26]), "ramp_mwh": { "hot": 4, "intermediate": 6, "cold": 8 },
            "minimum_energy_heat_rate": self.heat_rate + dec!(2), "minimum_energy_om": "5.10",
            "seasons": { "summer": { "minimum_energy_heat_rate": self.heat_rate + dec!(2.6) } },
            "quick_start": (self.name == "MESQUITE_GT2").then_some(quick_start),
            "augmentation_om": (self.name == "SOTOL_CC1").then_some("22"),
        });
        Ok(serde_json::from_value(costs)?)
    }
}

pub const UNITS: [Unit; 7] = [
    Unit::new("MESQUITE_GT1", "CAPROCK", "1989-06-01", 100, dec!(11.2), Some(8)),
    Unit::new("MESQUITE_GT2", "CAPROCK", "1989-06-01", 100, dec!(11.4), Some(6)),
    Unit::new("REDBUD_ST1", "CAPROCK", "1974-05-15", 400, dec!(10.6), Some(22)),
    Unit::new("SOTOL_CC1", "CAPROCK", "2008-07-01", 550, dec!(7.4), Some(56)),
    Unit::new("YUCCA_GT1", "CAPROCK", "2016-03-01", 60, dec!(9.8), None),
    Unit::new("CYPRESS_ST1", "PECAN", "1978-04-01", 300, dec!(10.9), Some(14)),
    Unit::new("EGRET_GT1", "PECAN", "2001-06-01", 80, dec!(11.8), Some(3)),
];

pub const BEGAN: u16 = 100;

/// Calm, but for an early front, the storm, and a fresh cold spell.
pub fn fip(days_ago: u16) -> Decimal {
    let surge = match days_ago {
        66 | 9 => dec!(3.40),
        14 => dec!(2.15),
        13 => dec!(8.60),
        12 => dec!(17.35),
        11 => dec!(21.80),
        10 => dec!(11.05),
        0..=2 => dec!(1.90),
        _ => dec!(0),
    };
    dec!(3.05) + Decimal::new(i64::from(days_ago) * 37 % 45, 2) + surge
}

pub fn write(script: &mut Script) {
    let (first, today) = (script.day(BEGAN), script.day(0));
    script.at(first.at(8), None, move |tx| register(tx, first, today));
    for days_ago in 0..BEGAN {
        let day = script.day(days_ago);
        script.on(days_ago + 1, 16, ADMIN, move |tx| publish(tx, day, fip(days_ago)));
    }
    script.on(0, 16, ADMIN, move |tx| publish(tx, today.plus(1), fip(0) + dec!(0.35)));
}

fn publish(tx: &mut Tx, day: Day, fip: Decimal) -> Result<()> {
    let prices = DayPrices { fip: Some(value(fip)?), fop: Some(value(to_cents(dec!(17) + fip / dec!(10)))?) };
    fuel_prices::put_day(tx, day, prices).map(drop)
}

fn register(tx: &mut Tx, first: Day, today: Day) -> Result<()> {
    let in_house = tx.app.is_in_house();
    let qses = [(HOUSE, "Caprock Ridge Power (invented)"), ("PECAN", "Pecan Bayou Energy (invented)")];
    for (code, name) in qses.into_iter().filter(|(code, _)| !in_house || *code == HOUSE) {
        registry::put_qse(tx, &Qse { code: value(code)?, name: value(name)? })?;
    }
    for (email, name, role, qse) in PEOPLE {
        if in_house && qse != Some(HOUSE) && role != Role::Admin {
            continue;
        }
        let email = if in_house { stand_in(email) } else { email };
        users::add(
            tx,
            Invitation { email: value(email)?, name: Some(value(name)?), role, qse: qse.map(value).transpose()? },
        )?;
    }
    // The caps of the first days rest on the month before.
    publish(tx, first.month().previous().first_day(), fip(BEGAN))?;
    publish(tx, first, fip(BEGAN))?;
    if !in_house {
        notices::mailing_list::subscribe(tx, &value("participants@market.example")?)?;
    }
    for unit in UNITS.into_iter().filter(|unit| unit.is_shown(in_house)) {
        let registration = json!({ "qse": unit.qse, "commercial_operations_date": unit.in_service, "lsl": unit.hsl * 30 / 100, "hsl": unit.hsl });
        let resource = Resource { name: value(unit.name)?, registration: serde_json::from_value(registration)? };
        registry::put_resource(tx, &resource)?;
        if let Some(percent) = unit.capacity_factor {
            approved::put_verifiable_costs(tx, &resource.name, first, &unit.costs("4.25")?)?;
            for month in
                first.through(today).filter(|day| *day == first || *day == day.month().first_day()).map(Day::month)
            {
                approved::put_capacity_factor(tx, &resource.name, month, value(percent)?)?;
            }
        }
    }
    Ok(())
}
