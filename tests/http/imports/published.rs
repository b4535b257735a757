//! Files as the US Energy Information Administration and ERCOT publish them.

use std::fs;

use super::{assert_refused, assert_says, counts, export, import};
use crate::support::{World, shared};

fn file(name: &str) -> Vec<u8> {
    fs::read(shared(&format!("data/{name}"))).unwrap()
}

#[test]
#[ignore = "reads ../shared"]
fn every_daily_henry_hub_file_gives_the_same_prices() {
    let world = World::empty("");
    let admin = world.admin();
    assert_eq!(counts(import(&admin, "fuel-prices", file("fuel/henry-hub-daily.csv"))), [7436, 0, 0, 1]);
    for (day, fip, from) in [
        ("2021-02-17", "23.86", "2021-02-17"),
        ("2021-02-14", "6.12", "2021-02-12"),
        ("2021-03-11", "2.70", "2021-03-11"),
        ("2023-10-12", "3.16", "2023-10-12"),
    ] {
        let prices = admin.get(&format!("/fuel-prices/{day}")).ok();
        assert_eq!([&prices["fip"], &prices["fip_day"]], [fip, from]);
    }
    for (copy, days) in
        [("eia.xls", 7436), ("eia-chart-download.csv", 6421), ("excel-mangled.csv", 6728), ("fred.csv", 1249)]
    {
        let reply = import(&admin, "fuel-prices", file(&format!("fuel/henry-hub-daily-{copy}")));
        assert_eq!(counts(reply)[..3], [0, 0, days], "{copy}");
    }
    for period in ["weekly", "monthly"] {
        assert_refused(import(&admin, "fuel-prices", file(&format!("fuel/henry-hub-{period}.csv"))), &[period]);
    }
}

#[test]
#[ignore = "reads ../shared"]
fn of_three_diesel_series_one_must_be_chosen() {
    let world = World::empty("");
    let send = |query| import(&world.admin(), &format!("fuel-prices{query}"), file("fuel/ulsd-daily-eia-sheet.csv"));
    assert_refused(send(""), &["New York", "Gulf Coast", "Los Angeles"]);
    send("?column=fop=Gulf+Coast").ok();
    assert_says(&export(&world.admin(), "fuel-prices"), &["2021-02-17,,13.53"]);
}

#[test]
#[ignore = "reads ../shared"]
fn ercots_list_of_units_needs_only_a_qse_and_an_lsl() {
    let world = World::empty("");
    let send = |query| import(&world.admin(), &format!("resources{query}"), file("resources/ercot-cdr-units.csv"));
    assert_refused(send(""), &["no column for QSE", "no column for LSL"]);
    assert_eq!(counts(send("?set=qse=ALPHA&set=lsl=0")), [1329, 0, 0, 302]);
    assert_says(
        &export(&world.admin(), "resources"),
        &["SILASRAY_SILAS_10,ALPHA,2004-01-01", "WCPP_CT1,ALPHA,2004-01-03", "CPSES_UNIT1,ALPHA,1990-08-13,0,1269\n"],
    );
}

#[test]
#[ignore = "reads ../shared"]
fn ercots_hours_are_read_on_both_clock_changes() {
    let world = World::new();
    world.admin().put("/fuel-prices/2014-01-01", serde_json::json!({ "fip": "3" })).ok();
    for (name, eve, hours) in [("spring-2014-03-09", "2014-03-08", 23), ("fall-2014-11-02", "2014-11-01", 25)] {
        world.hold_clock(&format!("{eve}T19:00:00-06:00"));
        let load = file(&format!("hours/load-{name}.csv"));
        assert_eq!(counts(import(&world.trader(), "wafps?set=resource=ALPHA_GT1&set=wafp=12", load)), [hours, 0, 0, 0]);
    }
}
