//! What pages say to a newcomer, and to a QSE that runs Fuelcase for itself.

use serde_json::json;

use super::faults::desk;
use crate::support::inputs::*;

#[test]
fn an_abbreviation_is_explained_once_and_listed_in_the_footer() {
    let world = World::new();
    world.admin().put("/qses/ALPHA", json!({ "name": "<b title=\"WAFP\"> & Sons" })).ok();
    let admin = world.browser(&world.admin());
    let page = admin.get("/fuel-prices").ok().says("The Fuel Index Price (FIP) and");
    assert_eq!(page.texts("main abbr[tabindex]"), ["FIP", "FOP", "MMBtu"]);
    assert!(page.texts("footer dl div").contains(&"MMBtu Million British thermal units of fuel".to_owned()));
    let page = admin.get("/qses").ok().says("<b title=\"WAFP\"> & Sons");
    assert_eq!(page.texts("main b"), [""; 0]);
}

#[test]
fn staff_keep_the_inputs_and_no_page_says_that_anything_reaches_ercot() {
    let (world, staff) = desk();
    let unit = format!("/resources/{UNIT}");
    staff.get(&unit).ok().says("Enter approved costs").says("Prepare a filing");
    staff.get("/statements").ok().says("Fuelcase's own reckoning");
    staff.get("/short-pays/1").ok().says("OTHER");
    staff.get("/capacity-factors?month=2026-02").ok().says(UNIT);
    staff.get("/qses").form("/qses").fill(&[("code", "AARON"), ("name", "Invented")]).send().ok().says("AARON");
    assert_eq!(staff.get("/resources").form("/resources").value("qse"), "ALPHA");

    let terms = [("supplier", "Gas"), ("reference", "C"), ("first_day", DAY), ("last_day", DAY), ("resource", UNIT)];
    let contract = staff.get("/contracts").form("/contracts").fill(&terms).attach("file", "c.txt", "invented").send();
    let naming = contract.form("/contracts/1/ineligible").fill(&[("cost", "Reservation"), ("reason", "Fixed.")]);
    naming.send().ok().says("Reservation must be left out").form("/contracts/1/eligible").send().ok();

    world.at("2026-01-16T09:00:00-06:00");
    let staff = world.browser(&world.trader());
    let of_unit = ["", "/filing", "/representation", "/rmr/2026-01", "/ledger/2026-01-17", "/caps/2026-01-15"];
    let rest = ["/thresholds", "/filings", "/rmr", "/rmr-forecasts", "/short-pays/1", "/contracts/1", "/cost-caps"];
    for path in of_unit.map(|path| format!("{unit}{path}")).into_iter().chain(rest.map(String::from)) {
        let text = staff.get(&path).ok().text();
        for wrong in ["Market Notice", "validator", "ERCOT sees", "ERCOT has", "is told", "are told", "the QSE for"] {
            assert!(!text.contains(wrong), "{path} says “{wrong}”");
        }
    }
}
