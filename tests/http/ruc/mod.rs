//! Commitments, and the RUC Guarantee.

mod commitments;
mod guarantee;

use serde_json::Value;

use crate::support::inputs::*;

/// Gives HB_NORTH one price in these hours of a day, and the Resource a reading for each of their intervals.
fn meter(world: &World, resource: &str, day: &str, hours: &[&str], price: &str, mwh: &[&str]) {
    let intervals = || hours.iter().flat_map(|hour| (1..=4).map(move |interval| format!("{day},{hour},{interval}")));
    let prices: String = intervals().map(|when| format!("HB_NORTH,{when},{price}\n")).collect();
    import(
        &world.admin(),
        "settlement-prices",
        format!("settlement_point,operating_day,hour,interval,price\n{prices}"),
    )
    .ok();
    let readings: String =
        intervals().zip(mwh.iter().cycle()).map(|(when, mwh)| format!("{resource},{when},{mwh}\n")).collect();
    import(&world.admin(), "metered-generation", format!("resource,operating_day,hour,interval,mwh\n{readings}")).ok();
}

fn ruc(world: &World, resource: &str, day: &str) -> Value {
    world.admin().get(&format!("/resources/{resource}/ruc/{day}")).ok()
}

fn guarantee(world: &World, resource: &str, day: &str) -> String {
    text(&ruc(world, resource, day)["guarantee"])
}
