//! Small files as traders, publishers and agencies lay them out. Their right results are model-labelled.

use std::{collections::BTreeSet, fs};

use serde_json::json;

use super::{fleet, import, stored};
use crate::support::{
    DAY, World,
    ledgers::{self, open},
    shared,
};

enum Right {
    /// All that is stored afterwards, and words that the summary has.
    Stored(&'static str, &'static str),
    Refused(&'static [&'static str]),
}
use Right::{Refused, Stored};

/// The file, its kind with any options, and what must come of it.
#[rustfmt::skip]
const FILES: &[(&str, &str, Right)] = &[
    ("hub-name-row-taken-as-headings.csv", "fuel-prices?column=day=C&column=fip=G",
        Stored("2026-01-15,3.1025; 2026-01-16,3.415; 2026-01-17,9.80; 2026-01-18,9.80; 2026-01-19,9.80; 2026-01-20,9.80", "")),
    ("diesel-with-units-column.csv", "fuel-prices", Stored("2026-01-14,,16.00; 2026-01-15,,18.00", "gallon")),
    ("diesel-with-units-column.csv", "fuel-prices?column=fop=value", Stored("2026-01-14,,16.00; 2026-01-15,,18.00", "")),
    ("diesel-with-units-column.csv", "fuel-prices?column=fop=value&column=fop_unit=units",
        Stored("2026-01-14,,16.00; 2026-01-15,,18.00", "")),
    ("sale-in-blotter.csv", "ledger",
        Stored("GT1 15 15 900; GT1 15 15 500 D-1 intraday 2026-01-15T08:30:00-06:00 500 14.00", "D-2: a sale")),
    ("hours-0-to-23.csv", "ledger?set=record=burn&set=resource=ALPHA_GT1&column=mmbtu=E&column=mwh=D", Refused(&["0-23"])),
    ("hours-0-to-23.csv", "ledger?set=resource=ALPHA_GT1&column=mwh=D&hours=beginning&set=time_zone=CST",
        Stored("GT1 15 15 900 80; GT1 15 16 610 55", "beginning")),
    ("hour-beginning.csv", "wafps", Stored("ALPHA_GT1,2026-01-15,15,14.00; ALPHA_GT1,2026-01-15,16,15.25", "beginning")),
    ("zone-in-heading.csv", "ledger",
        Stored("GT1 15 15 900; GT1 15 15 500 D-1 spot 2026-01-14T12:30:00-06:00 500 14.00", "Eastern")),
    ("gas-day-hours.csv", "ledger", Stored("GT1 15 23 800; GT1 15 24 810", "no case for 2026-01-16")),
    ("price-per-mwh.csv", "wafps", Stored("ALPHA_GT1,2026-01-15,15,14.00", "")),
    ("burn-in-mcf.csv", "ledger", Stored("GT1 15 15 900", "Dth")),
    ("generation-in-gwh.csv", "generation", Stored("ALPHA_GT1,2025-01,12500", "GWh")),
    ("lookup-error-allocates-whole-trade.csv", "ledger", Refused(&["row 3", "mmbtu", "#N/A"])),
    ("capacity-factor-fractions.csv", "capacity-factors", Stored("ALPHA_GT1,2026-01,0.62; ALPHA_GT2,2026-01,0.35", "at most 1")),
    ("capacity-factor-fractions.csv", "capacity-factors?percents=fractions", Stored("ALPHA_GT1,2026-01,62; ALPHA_GT2,2026-01,35", "")),
    ("trade-dated-index.csv", "fuel-prices", Stored("2024-01-11,3.15; 2024-01-12,13.20; 2024-01-16,3.25", "may be trade dates")),
    ("trade-dated-index.csv", "fuel-prices?dates=trade",
        Stored("2024-01-12,3.15; 2024-01-13,13.20; 2024-01-14,13.20; 2024-01-15,13.20; 2024-01-16,13.20; 2024-01-17,3.25", "")),
    ("three-monthly-prices.csv", "fuel-prices", Refused(&["monthly"])),
    ("daily-generation.csv", "generation", Refused(&["daily"])),
    ("burn-only-drops-trades.csv", "ledger", Stored("GT1 15 15 900", "purchase of trade T-1")),
    ("wafp-computed-in-excel.xlsx", "wafps", Stored("ALPHA_GT1,2026-01-15,15,14.67", "rounded")),
    ("float32-noise.csv", "resources", Stored("ALPHA_GT1,QONE,2001-06-01,20,95.2", "")),
    ("hour-per-column.csv", "wafps", Stored("ALPHA_GT1,2026-01-15,15,14.00; ALPHA_GT1,2026-01-15,16,15.25", "")),
    ("day-and-hour-in-one-cell.csv", "wafps", Stored("ALPHA_GT1,2026-01-15,15,14.00; ALPHA_GT1,2026-01-15,24,15.00", "")),
    ("trade-date-and-time-apart.csv", "ledger",
        Stored("GT1 15 15 900; GT1 15 15 500 D-1 spot 2026-01-15T08:30:00-06:00 500 14.00", "")),
    ("one-volume-column.csv", "ledger", Stored("GT1 15 15 900; GT1 15 15 500 D-1 spot 2026-01-15T08:30:00-06:00 500 14.00", "")),
    ("eastern-suffix.csv", "ledger", Stored("GT1 15 15 900; GT1 15 15 500 D-1 spot 2026-01-14T12:30:00-06:00 500 14.00", "")),
    ("next-day-gas.csv", "ledger", Stored("GT1 15 15 900; GT1 15 15 500 D-1 spot 2026-01-14T14:30:00-06:00 500 14.00", "")),
    ("accounting-dash.csv", "wafps", Stored("ALPHA_GT1,2026-01-15,15,14.00", "14 has no price")),
    ("blank-spring-hour-3.csv", "wafps",
        Stored("ALPHA_GT1,2026-03-08,1,11.00; ALPHA_GT1,2026-03-08,2,12.00; ALPHA_GT1,2026-03-08,4,14.00", "")),
    ("negative-net-mwh.csv", "ledger", Stored("GT1 15 14 0; GT1 15 15 900 80", "")),
    ("zipped-csv.zip", "resources", Stored("ALPHA_GT1,QONE,2001-06-01,20,100", "")),
    ("year-and-month-apart.csv", "generation", Stored("ALPHA_GT1,2025-01,1200", "")),
    ("instant-2400.csv", "ruc-instructions", Stored("ALPHA_GT1,2026-01-15T20:00:00-06:00,2026-01-16T00:00:00-06:00,Y", "")),
    ("merged-cells.xlsx", "wafps", Stored("ALPHA_GT1,2026-01-15,15,14.00; ALPHA_GT1,2026-01-15,16,15.25", "")),
    ("heat-rate-btu-per-kwh.csv", "verifiable-costs", Stored("ALPHA_GT1,2026-01-01,4.00,,100,0,0,20,10.25,100,11", "Btu/kWh")),
    ("heat-rate-beats-incremental.csv", "verifiable-costs", Stored("ALPHA_GT1,2026-01-01,4.00,,100,0,0,20,9.1,100,9.9", "")),
    ("hour-range.csv", "wafps",
        Stored("ALPHA_GT1,2026-01-15,7,14.00; ALPHA_GT1,2026-01-15,8,14.00; ALPHA_GT1,2026-01-15,9,14.00; ALPHA_GT1,2026-01-15,10,14.00", "")),
];

fn world_for(name: &str, kind: &str) -> World {
    let world = if ["fuel-prices", "resources"].contains(&kind) { World::empty("") } else { fleet() };
    if ["ledger", "ruc-instructions"].contains(&kind) {
        let [case, _] = ["ALPHA_GT1", "ALPHA_GT2"].map(|unit| open(&world.trader(), unit, DAY, "14.00"));
        world.at("2026-01-19T09:00:00-06:00");
        if name.contains("drops-trades") {
            ledgers::save(&world, &case, ledgers::clean("T-1"));
        }
    } else if name.contains("spring") {
        world.at("2026-03-07T19:00:00-06:00");
        world.admin().put("/fuel-prices/2026-03-08", json!({ "fip": "3" })).ok();
    }
    world
}

#[test]
#[ignore = "reads ../shared"]
fn every_awkward_file_gives_its_right_result() {
    let folder = shared("data/awkward");
    let names = fs::read_dir(&folder).unwrap().map(|it| it.unwrap().file_name().into_string().unwrap());
    let tried: BTreeSet<_> = FILES.iter().map(|(name, ..)| (*name).to_owned()).collect();
    assert_eq!(names.filter(|name| name != "README.md").collect::<BTreeSet<_>>(), tried);

    let mut wrong = Vec::new();
    for (name, target, right) in FILES {
        let kind = target.split('?').next().unwrap();
        let world = world_for(name, kind);
        let client = if ["wafps", "ledger"].contains(&kind) { world.trader() } else { world.admin() };
        let reply = import(&client, target, fs::read(folder.join(name)).unwrap());
        let (said, stored) = (reply.text(), stored(&client, kind));
        let is_right = match right {
            Stored(rows, words) => reply.status == 200 && stored == *rows && said.contains(words),
            Refused(words) => reply.status == 422 && stored.is_empty() && words.iter().all(|it| said.contains(it)),
        };
        wrong.extend((!is_right).then(|| format!("{name} as {target}: {said}\n  stored {stored}")));
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
