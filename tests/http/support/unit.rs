//! The example unit of the settlement rules, as ALPHA_GT1: a reheat boiler with an LSL of 40 MW.
//!
//! December's FIP is 2.50 and January's 3.00, so X is 0.2. A cold start's cap is (1,000 × 1.2 − 10 × 20) × 3 + 2,400 =
//! 5,400.00, that of minimum energy 12 × 1.2 × 3 + 5.66 = 48.86, and that of energy 11.5 × 3 = 34.50.

use serde_json::{Value, json};

use super::inputs::*;

pub fn unit_costs() -> Value {
    let rest = json!({
        "startup_fuel": starts("600", "800", "1000"), "startup_om": starts("900", "1800", "2400"),
        "ramp_mwh": starts("10", "15", "20"), "minimum_energy_heat_rate": "12", "minimum_energy_om": "5.66",
    });
    with(costs(), rest)
}

pub trait Unit {
    /// With generic caps.
    fn with_boiler(settings: &str) -> Self;
    fn with_unit(settings: &str) -> Self;
    fn categorise(&self, resource: &str, terms: Value) -> Reply;
    /// Hour 15's caps on a cold start, minimum energy and energy.
    fn cost_caps(&self, resource: &str, day: &str) -> [String; 3];
    fn offer(&self, offer: Value) -> Reply;
    /// Each hour with who committed it, and each eligible start with its warmth.
    fn commit(&self, resource: &str, day: &str, hours: &[(&str, &str)], starts: &[(&str, &str)]) -> Reply;
}

impl Unit for World {
    fn with_boiler(settings: &str) -> Self {
        let world = Self::with(settings);
        let registration =
            json!({ "qse": "ALPHA", "commercial_operations_date": "1989-06-01", "lsl": "40", "hsl": "100" });
        world.admin().put(&format!("/resources/{UNIT}"), registration).ok();
        world.set_fip("2025-12-01", "2.50");
        world.set_fip("2026-01-01", "3.00");
        world.admin().put("/proxy-heat-rates/2026-01", json!({ "heat_rate": "10" })).ok();
        world.categorise(UNIT, json!({})).ok();
        world
    }

    fn with_unit(settings: &str) -> Self {
        let world = Self::with_boiler(settings);
        world.enter_costs("2025-01-01", unit_costs());
        world
    }

    fn categorise(&self, resource: &str, terms: Value) -> Reply {
        let usual = json!({ "category": "reheat-boiler", "settlement_point": "HB_NORTH" });
        self.admin().put(&format!("/resources/{resource}/settlement/2025-01-01"), with(usual, terms))
    }

    fn cost_caps(&self, resource: &str, day: &str) -> [String; 3] {
        let caps = &self.admin().get(&format!("/resources/{resource}/cost-caps/{day}")).ok()["hours"][14];
        [&caps["startup"]["cold"], &caps["minimum_energy"], &caps["energy"]].map(text)
    }

    fn offer(&self, offer: Value) -> Reply {
        self.trader().put(&format!("/resources/{UNIT}/offers/{DAY}"), with(json!({ "hours": ["15"] }), offer))
    }

    fn commit(&self, resource: &str, day: &str, hours: &[(&str, &str)], starts: &[(&str, &str)]) -> Reply {
        let hours: Vec<_> = hours.iter().map(|(hour, by)| json!({ "hour": hour, "by": by })).collect();
        let starts: Vec<_> =
            starts.iter().map(|(hour, warmth)| json!({ "hour": hour, "warmth": warmth, "eligible": true })).collect();
        self.admin()
            .put(&format!("/resources/{resource}/commitments/{day}"), json!({ "hours": hours, "starts": starts }))
    }
}
