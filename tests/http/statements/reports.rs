//! The April reports.

use super::*;

#[test]
fn the_april_reports_come_from_the_years_final_statements() {
    let world = committed();
    // Approved costs of 300 × 3.00 + 3,000 a start, and 13 × 3.00 + 5.00 for minimum energy, with no adder.
    world.add_resource("ALPHA", "ALPHA_PPA");
    settle_as(&world, "ALPHA_PPA", "reheat-boiler", "HB_NORTH");
    world.set_fip("2025-12-01", "3.00");
    let ppa = json!({
        "signed_on": "2008-07-15", "primary_term_ends_on": "2030-01-01", "between_affiliates": false,
        "makes_three_part_offers": true, "capacity_percent": "100",
    });
    let filed = world.documented("ALPHA_PPA", with(filing(), json!({ "ppa": ppa, "fuel_adder": "0" })));
    world.approve(&filed, json!({ "effective_on": "2026-01-01" })).ok();
    settle_as(&world, "BRAVO_GT1", "other", "HB_NORTH");
    for name in ["ALPHA_PPA", "BRAVO_GT1"] {
        commit(&world, name, DAY, 40, [15, 16]);
        meter(&world, name);
    }
    world.at(INITIAL);
    let report = || world.monitor().get("/annual-reports?year=2026").ok();
    assert_eq!((text(&report()["make_whole"]), &report()["other"]["percent"]), ("0.00".into(), &Value::Null));

    // At −10 each unit loses 750. The boiler gets 7,012.50, the PPA unit 3,900 + 3,300 + 750, and the other 750.
    let prices = intervals("HB_NORTH", [10; 8]).replace(",10\n", ",-10\n");
    import(&world.admin(), "settlement-prices", format!("point,day,hour,interval,price\n{prices}")).ok();
    world.at(FINAL);
    set_price(&world, 200);
    world.at(TRUE_UP);
    assert_eq!(report()["is_complete"], false);
    assert_says(&world.news_at(&world.admin().email, "2027-04-01T09:00:00-05:00"), &["/annual-reports?year=2026"]);

    let report = world.admin().get("/annual-reports").ok();
    let figures = |of: &str| ["make_whole", "percent", "resource_count"].map(|field| text(&report[of][field]));
    assert_eq!((text(&report["make_whole"]), &report["is_complete"]), ("-15712.50".into(), &json!(true)));
    assert_eq!(figures("ppa"), ["-7950.00", "50.60", "1"]);
    assert_eq!(figures("other"), ["-750.00", "4.77", "1"]);
    let browser = world.browser(&world.monitor());
    browser.get("/annual-reports").ok().says("50.60%").says("does not cover Day-Ahead Market make-whole");
    browser.get("/annual-reports?year=2025").ok().says("asks for no report");
    world.trader().get("/annual-reports").refused(403, "forbidden");
    assert_refused(world.admin().get("/annual-reports?year=99999"), &["year"]);
}
