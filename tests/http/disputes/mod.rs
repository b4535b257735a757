//! The fuel dispute after a RUC.
//!
//! The unit is a reheat boiler with LSL 40. It starts cold for hours 15 and 16, and meters 5 MWh, six intervals of 10,
//! then 15. So Q is 1,000 + 12 × 75 = 1,900 MMBtu. FIP is 3.00 and X is 0.2, so the base for gas is 3.60.

mod ceiling;
mod pages;
mod procedure;
mod queue;
mod reading;
mod recoveries;
mod together;

use serde_json::{Value, json};

use crate::support::{inputs::*, ledgers::DAY_AFTER};

/// The Initial statement's instant.
const OPENS: &str = "2026-01-20T09:00:00-06:00";
const NEXT_DAY: &str = "2026-01-16";

fn unit_costs(gas: &str, oil: &str) -> Value {
    json!({
        "heat_rate_curve": [{ "mw": "40", "heat_rate": "10" }, { "mw": "100", "heat_rate": "13" }],
        "variable_om": "4", "fuel_adder": "0.50", "gas_percent": gas, "oil_percent": oil, "solid_percent": "0",
        "startup_fuel": starts("400", "700", "1000"), "startup_om": starts("1000", "1500", "2400"),
        "ramp_mwh": starts("5", "10", "20"), "minimum_energy_heat_rate": "12", "minimum_energy_om": "5.66",
    })
}

/// On the evening before the day, with nothing committed.
fn market(settings: &str) -> World {
    let world = World::with(settings);
    let admin = world.admin();
    let plant = json!({ "qse": "ALPHA", "commercial_operations_date": "1989-06-01", "lsl": "40", "hsl": "100" });
    admin.put(&format!("/resources/{UNIT}"), plant).ok();
    let terms = json!({ "category": "reheat-boiler", "settlement_point": "HB_NORTH" });
    admin.put(&format!("/resources/{UNIT}/settlement/2025-01-01"), terms).ok();
    world.enter_costs("2025-01-01", unit_costs("100", "0"));
    admin.put("/proxy-heat-rates/2026-01", json!({ "heat_rate": "10" })).ok();
    (1..=15).for_each(|day| world.set_fip(&format!("2025-12-{day:02}"), "2.50"));
    for day in [DAY, NEXT_DAY] {
        admin.put(&format!("/fuel-prices/{day}"), json!({ "fip": "3.00", "fop": "15.00" })).ok();
    }
    world
}

fn commit(world: &World, day: &str, hours: std::ops::RangeInclusive<u8>) {
    let start = json!({ "hour": hours.start().to_string(), "warmth": "cold", "eligible": true });
    let hours: Vec<_> = hours.map(|hour| json!({ "hour": hour.to_string(), "by": "ruc" })).collect();
    world
        .admin()
        .put(&format!("/resources/{UNIT}/commitments/{day}"), json!({ "hours": hours, "starts": [start] }))
        .ok();
}

fn intervals() -> impl Iterator<Item = (u8, u8)> {
    [15, 16].into_iter().flat_map(|hour| (1..=4).map(move |interval| (hour, interval)))
}

fn price(world: &World, day: &str, price: &str) {
    let mut file = "DeliveryDate,DeliveryHour,DeliveryInterval,SettlementPointName,SettlementPointPrice\n".to_owned();
    file.extend(intervals().map(|(hour, interval)| format!("{day},{hour},{interval},HB_NORTH,{price}\n")));
    import(&world.admin(), "settlement-prices", file).ok();
}

fn run(world: &World, day: &str) {
    commit(world, day, 15..=16);
    let mut file = "resource,operating_day,hour,interval,mwh\n".to_owned();
    let readings = intervals().zip([5, 10, 10, 10, 10, 10, 10, 15]);
    file.extend(readings.map(|((hour, interval), mwh)| format!("{UNIT},{day},{hour},{interval},{mwh}\n")));
    import(&world.admin(), "metered-generation", file).ok();
    price(world, day, "20");
}

/// The example day, as its Initial statement is issued.
fn settled(settings: &str) -> World {
    let world = market(settings);
    world.at(DAY_AFTER);
    run(&world, DAY);
    world.at(OPENS);
    world
}

fn claim(ground: &str, days: &[&str], amount: &str) -> Value {
    json!({
        "resource": UNIT, "ground": ground, "operating_days": days, "amount": amount,
        "contact": "Tess Trader", "reason": "The storm raised the price.",
    })
}

/// Returns its path.
#[track_caller]
fn dispute(world: &World, ground: &str, days: &[&str], amount: &str) -> String {
    format!("/disputes/{}", world.trader().post("/disputes", claim(ground, days, amount)).ok()["id"])
}

/// One trade, all of which is burned in hour 15.
fn fuel(trade: &str, volume: &str, price: &str) -> Value {
    use crate::support::ledgers;
    json!({ "purchases": [ledgers::trade(trade, volume, price)], "burn": [{ "hour": "15", "mmbtu": volume }] })
}

/// Returns the dispute's ceiling.
#[track_caller]
fn save(world: &World, dispute: &str, day: &str, ledger: Value) -> String {
    world.trader().put(&format!("{dispute}/ledger/{day}"), ledger).ok();
    field(world, dispute, "ceiling")
}

/// The example: 1,900 MMBtu at 10.00, claimed in full, with an invoice.
fn example(world: &World) -> String {
    let path = dispute(world, "gas", &[DAY], "12160");
    save(world, &path, DAY, fuel("T1", "1900", "10.00"));
    world.trader().upload(&path, "invoice", "invoice.txt", "invented").ok();
    path
}

#[track_caller]
fn field(world: &World, path: &str, name: &str) -> String {
    let value = &world.trader().get(path).ok()[name];
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

/// Its status and resolution.
fn standing(world: &World, dispute: &str) -> String {
    format!("{} {}", field(world, dispute, "status"), field(world, dispute, "resolution"))
}

fn make_whole(world: &World, day: &str) -> String {
    field(world, &format!("/resources/{UNIT}/ruc/{day}"), "make_whole")
}

fn resolve(world: &World, dispute: &str, resolution: &str, amount: Option<&str>) -> Reply {
    let ruling = json!({ "resolution": resolution, "amount": amount, "reason": "Checked against the invoice." });
    world.validator().post(&format!("{dispute}/resolution"), ruling)
}

fn reason() -> Value {
    json!({ "reason": "Invented." })
}

/// Each of the day's statements, as its run and its total.
fn statements(world: &World) -> Vec<String> {
    let all = world.trader().get(&format!("/qses/ALPHA/statements/{DAY}")).ok();
    let total =
        |it: &Value| column(&it["lines"], "amount").iter().map(|it| it.parse::<rust_decimal::Decimal>().unwrap()).sum();
    let line = |it: &Value| format!("{} {}", text(&it["run"]), rust_decimal::Decimal::to_string(&total(it)));
    all["items"].as_array().unwrap().iter().map(line).collect()
}
