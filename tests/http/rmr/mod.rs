//! Reliability Must-Run. Every expected figure is worked out by hand from the rules.

mod agreements;
mod deadlines;
mod filings;
mod imports;
mod pages;
mod payments;
mod queue;
mod reading;

use std::collections::BTreeMap;

use itertools::Itertools;
use rust_decimal::Decimal;
use serde_json::{Value, json};

use crate::support::{
    DAY, Reply, World,
    inputs::{UNIT, import, with},
    steps::text,
};

const JANUARY: &str = "2026-01";
const PLACE: &str = "/resources/ALPHA_GT1";

/// The Agreement of the worked example, with the fields that are required and no other.
pub fn terms(through: &str) -> Value {
    json!({
        "through": through, "capacity_mw": "100", "target_availability_percent": "92", "standby_per_hour": "900",
        "startup_fuel": "1200", "fuel_adder": "0.50", "input_output": [100, 9, 0.005, 0],
    })
}

fn lines(costs: &[(&str, &str)]) -> Value {
    costs
        .iter()
        .map(|(category, amount)| json!({ "category": category, "description": "Invented", "amount": amount }))
        .collect()
}

trait Rmr {
    fn agree(&self, from: &str, through: &str, changes: Value) -> Reply;
    /// Instructs these hours after a start, and meters each of their intervals at `mwh` if it is given.
    fn dispatch(&self, day: &str, hours: &[&str], mwh: Option<&str>);
    fn month(&self, month: &str) -> Value;
    /// Some of the month's fields, in one line.
    fn figures(&self, month: &str, fields: &str) -> String;
    fn send_costs(&self, month: &str, costs: &[(&str, &str)]) -> Reply;
    /// With a document and the affidavit. Returns the filing's path.
    fn file_in_full(&self, month: &str, costs: &[(&str, &str)]) -> String;
    fn approve_all(&self, filing: &str) -> Reply;
    /// The amounts of one charge type on a statement of ALPHA.
    fn amounts(&self, day: &str, run: &str, charge_type: &str) -> Vec<String>;
    /// Each charge type's sum over the statements of some days.
    fn sums(&self, days: impl Iterator<Item = String>, run: &str) -> BTreeMap<String, String>;
}

impl Rmr for World {
    fn agree(&self, from: &str, through: &str, changes: Value) -> Reply {
        self.admin().put(&format!("{PLACE}/rmr-agreements/{from}"), with(terms(through), changes))
    }

    fn dispatch(&self, day: &str, hours: &[&str], mwh: Option<&str>) {
        let instructed = hours.iter().map(|hour| json!({ "hour": hour, "by": "rmr" })).collect_vec();
        let starts = json!([{ "hour": hours[0], "warmth": "cold", "eligible": true }]);
        self.admin().put(&format!("{PLACE}/commitments/{day}"), json!({ "hours": instructed, "starts": starts })).ok();
        if let Some(mwh) = mwh {
            let rows =
                hours.iter().cartesian_product(1..=4).map(|(hour, at)| format!("{UNIT},{day},{hour},{at},{mwh}\n"));
            let file = format!("resource,operating_day,hour,interval,mwh\n{}", rows.format(""));
            import(&self.admin(), "metered-generation", file).ok();
        }
    }

    fn month(&self, month: &str) -> Value {
        self.admin().get(&format!("{PLACE}/rmr/{month}")).ok()
    }

    fn figures(&self, month: &str, fields: &str) -> String {
        let month = self.month(month);
        fields.split(' ').map(|field| text(&month[field])).join(" ")
    }

    fn send_costs(&self, month: &str, costs: &[(&str, &str)]) -> Reply {
        self.trader().post("/rmr-filings", json!({ "resource": UNIT, "month": month, "costs": lines(costs) }))
    }

    fn file_in_full(&self, month: &str, costs: &[(&str, &str)]) -> String {
        let filing = format!("/rmr-filings/{}", self.send_costs(month, costs).ok()["id"]);
        self.trader().upload(&filing, "invoice", "invoices.txt", "invented").ok();
        self.officer().attest(&filing).ok();
        filing
    }

    fn approve_all(&self, filing: &str) -> Reply {
        self.validator().post(&format!("{filing}/approval"), json!({ "reason": "Checked against the invoices." }))
    }

    fn amounts(&self, day: &str, run: &str, charge_type: &str) -> Vec<String> {
        let own = statement_lines(self, day, run).into_iter().filter(|it| it["charge_type"] == charge_type);
        own.map(|it| text(&it["amount"])).collect()
    }

    fn sums(&self, days: impl Iterator<Item = String>, run: &str) -> BTreeMap<String, String> {
        let mut sums = BTreeMap::<_, Decimal>::new();
        for line in days.flat_map(|day| statement_lines(self, &day, run)) {
            *sums.entry(text(&line["charge_type"])).or_default() += text(&line["amount"]).parse::<Decimal>().unwrap();
        }
        sums.into_iter().map(|(charge_type, sum)| (charge_type, format!("{sum:.2}"))).collect()
    }
}

fn statement_lines(world: &World, day: &str, run: &str) -> Vec<Value> {
    let statements = world.trader().get(&format!("/qses/ALPHA/statements/{day}")).ok();
    let statement = statements["items"].as_array().unwrap().iter().find(|it| it["run"] == run);
    statement.unwrap_or_else(|| panic!("{day} has no {run} statement"))["lines"].as_array().unwrap().clone()
}

fn days(month: &str, of_month: std::ops::RangeInclusive<u8>) -> impl Iterator<Item = String> {
    of_month.map(move |day| format!("{month}-{day:02}"))
}

/// The worked example: two hours at 100 MW on [`DAY`], under an Agreement that ends with January.
fn example(settings: &str, from: &str) -> World {
    let world = World::with(settings);
    let _ = (world.trader(), world.validator());
    world.agree(from, "2026-01-31", json!({})).ok();
    world.at("2026-01-16T08:00:00-06:00");
    world.dispatch(DAY, &["15", "16"], Some("25"));
    world
}
