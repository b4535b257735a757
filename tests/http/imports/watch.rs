//! The watched folder, and the warning that FIP is stale.

use std::{
    fs::{self, File},
    time::{Duration, SystemTime},
};

use serde_json::json;
use tempfile::TempDir;

use super::{assert_says, export};
use crate::support::World;

struct Watched {
    world: World,
    folder: TempDir,
}

impl Watched {
    fn new() -> Self {
        Self::with("")
    }

    fn with(settings: &str) -> Self {
        let folder = TempDir::new().unwrap();
        let world = World::empty(&format!("price_folder = {:?}\n{settings}", folder.path()));
        world.admin();
        Self { world, folder }
    }

    /// Leaves a file that was last written to `seconds` ago.
    fn leave(&self, name: &str, rows: &str, seconds: u64) {
        let path = self.folder.path().join(name);
        fs::write(&path, format!("Date,FIP\n{rows}")).unwrap();
        let written = SystemTime::now() - Duration::from_secs(seconds);
        File::options().write(true).open(path).unwrap().set_modified(written).unwrap();
    }

    fn prices(&self) -> String {
        self.world.server().catch_up().unwrap();
        export(&self.world.admin(), "fuel-prices").lines().skip(1).collect()
    }
}

#[test]
fn a_file_is_taken_once_and_again_only_when_it_changes() {
    let mut watched = Watched::new();
    watched.leave("prices.csv", "2026-01-14,3\n", 60);
    assert_eq!(watched.prices(), "2026-01-14,3.00,");

    watched.world.admin().put("/fuel-prices/2026-01-14", json!({ "fip": "4" })).ok();
    watched.world.stop();
    watched.world.start();
    assert_eq!(watched.prices(), "2026-01-14,4.00,");

    watched.leave("prices.csv", "2026-01-15,5\n", 30);
    assert_eq!(watched.prices(), "2026-01-14,4.00,2026-01-15,5.00,");
}

#[test]
fn a_file_that_may_be_half_written_is_left_alone() {
    let watched = Watched::new();
    watched.leave("prices.csv.part", "2026-01-11,3\n", 600);
    watched.leave(".prices.csv", "2026-01-12,3\n", 600);
    watched.leave("stalled.csv", "2026-01-14,3.8", 30);
    watched.leave("fresh.csv", "2026-01-13,3\n", 0);
    assert_eq!(watched.prices(), "");
    watched.leave("stalled.csv", "2026-01-14,3.85", 600);
    assert_says(&watched.prices(), &["2026-01-14,3.85,"]);
}

#[test]
fn administrators_hear_once_of_a_refused_file_and_of_a_lost_folder() {
    let watched = Watched::new();
    let mail = || watched.world.mail_to("admin@grid.example");
    watched.leave("bad.csv", "2026-01-13,3\n2026-01-14,7.654321\n", 60);
    assert_eq!(watched.prices(), "");
    let [(subject, body)] = &mail()[..] else { panic!("{:?}", mail()) };
    assert_says(subject, &["Fuel prices need attention"]);
    assert_says(body, &["bad.csv", "row 3"]);
    assert!(!body.contains("7.65"));

    fs::remove_dir_all(watched.folder.path()).unwrap();
    assert_says(&mail()[1].1, &["cannot be read"]);
    assert_eq!(mail().len(), 2);
}

#[test]
fn administrators_hear_once_of_each_stale_fip() {
    let world = World::new();
    let mail = || world.mail_to("admin@grid.example");
    world.at("2026-01-19T23:59:00-06:00");
    assert!(mail().is_empty());
    world.at("2026-01-20T00:00:00-06:00");
    world.at("2026-01-21T09:00:00-06:00");
    assert_eq!(mail().len(), 1);
    assert_says(&mail()[0].1, &["2026-01-15, 5 days ago"]);

    world.admin().put("/fuel-prices/2026-01-21", json!({ "fip": "3" })).ok();
    world.at("2026-01-27T09:00:00-06:00");
    assert_eq!(mail().len(), 2);
}

#[test]
fn a_price_that_replaces_or_leaps_waits_for_an_administrator() {
    let watched = Watched::new();
    let (admin, mail) = (watched.world.admin(), || watched.world.mail_to("admin@grid.example"));
    let held = |field| admin.get("/held-prices").each(field);
    admin.put("/fuel-prices/2026-01-12", json!({ "fip": "3" })).ok();
    let rows = "2026-01-12,3.10\n2026-01-13,6\n2026-01-14,12.01\n2026-01-15,2.99\n";
    watched.leave("prices.csv", rows, 90);
    assert_eq!(watched.prices(), "2026-01-12,3.00,2026-01-13,6.00,");
    assert_eq!(held("price"), ["2.99", "12.01", "3.10"]);
    let [(_, body)] = &mail()[..] else { panic!("{:?}", mail()) };
    assert_says(body, &["Held 3 prices", "prices.csv"]);
    assert!(!body.contains("12.01"));

    let [low, high, again]: [String; 3] = held("id").try_into().unwrap();
    let page = watched.world.browser(&admin).get("/imports");
    page.form("/held-prices").fill(&[("price", &high), ("word", "confirm")]).send().ok().says("Confirmed 1 price");
    let decide =
        |word: &str, id: &str| admin.post("/held-prices/decision", json!({ word: [id.parse::<i64>().unwrap()] }));
    decide("discard", &again).ok();
    decide("discard", &again).ok();
    decide("confirm", &again).refused(409, "price_not_held");

    // The publisher's next file has the discarded price again, and corrects the other.
    watched.leave("prices.csv", &rows.replace("2.99", "11"), 60);
    assert_eq!(watched.prices(), "2026-01-12,3.00,2026-01-13,6.00,2026-01-14,12.01,2026-01-15,11.00,");
    assert_eq!(held("price"), [""; 0]);
    decide("confirm", &low).refused(409, "price_not_held");
    watched.world.run(&["verify"]);
}

#[test]
fn the_folder_takes_its_options_from_a_setting() {
    let watched =
        Watched::with("price_folder_options = 'column=fop=B&column=fip=none&set=fop_unit=gallon&dates=trade'");
    watched.leave("oil.csv", "2026-01-13,1.335\n", 60);
    assert_eq!(watched.prices(), "2026-01-14,,10.00");

    let checked =
        watched.world.command().env("FUELCASE_PRICE_FOLDER_OPTIONS", "colum=fip=B").args(["config", "check"]).output();
    assert_says(&String::from_utf8_lossy(&checked.unwrap().stderr), &["price_folder_options", "colum"]);
}
