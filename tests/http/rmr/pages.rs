//! A month run from the pages alone.

use super::{JANUARY, PLACE, Rmr};
use crate::support::{Browser, DAY, PASSWORD, World, inputs::Inputs};

#[test]
fn an_agreement_is_entered_used_filed_and_approved_in_the_browser() {
    let world = World::new();
    // A sign-in does not outlast a jump of the clock.
    let sign_in = || [world.admin(), world.officer(), world.validator()].map(|it| world.browser(&it));
    let [admin, officer, _] = sign_in();
    let month = format!("{PLACE}/rmr/{JANUARY}");
    officer.get("/rmr").ok().says("None of your Resources is under an RMR Agreement");
    #[rustfmt::skip]
    let terms = [
        ("resource", "ALPHA_GT1"), ("first_day", DAY), ("through", "2026-01-24"), ("capacity_mw", "100"),
        ("target_availability_percent", "92"), ("standby_per_hour", "$1,000.00"), ("startup_fuel", "1,200"),
        ("fuel_adder", "0.5"), ("curve_a", "100"), ("curve_b", "9"), ("curve_c", "0.005"), ("curve_d", "0"),
        ("fuel_budget", "10,000"), ("non_capital_budget", "230000"), ("most_hours", "3"), ("most_starts", "1"),
    ];
    let entry = || admin.get("/rmr/agreement").form("/rmr/agreement").fill(&terms);
    assert_eq!(entry().send().ok().path, month);
    entry().send().status(422).says("already has an Agreement from this day");
    let correction =
        || admin.get(&format!("/rmr/agreement?resource=ALPHA_GT1&correcting={DAY}")).form("/rmr/agreement");
    correction().set("gas_percent", "5").send().status(422).says("Correct the Agreement").says("add up to 5");
    correction().send().ok();
    assert_eq!(world.times_recorded("rmr_agreement.put"), 1, "the form shows every term");

    world.at("2026-01-16T08:00:00-06:00");
    let [admin, officer, _] = sign_in();
    world.dispatch(DAY, &["15", "16"], Some("25"));
    let record =
        |what: &str, fields: &[(&str, &str)]| admin.get(&month).form(&format!("{month}/{what}")).fill(fields).send();
    record("test", &[("test_day", DAY), ("tested_mw", "95")]).ok();
    record("availability", &[("first_hour", "9"), ("last_hour", "3"), ("available_mw", "0")]).status(422);
    record("availability", &[("first_hour", "3"), ("available_mw", "0")]).ok().says("0 MW in hours ending 3–24");
    record("misconduct", &[("event_hour", "3"), ("description", "No start")]).ok().says("$10000.00");
    record("forecast", &[("horizon", "week_ahead"), ("hours", "12"), ("mwh", "900"), ("starts", "2")]).ok();
    assert_eq!(world.visitor().get("/rmr-forecasts").ok().rows("Forecasts")[0][2..5], ["12", "900", "2"]);
    let page = officer.get(&format!("{month}?working={DAY}")).ok().says("FIP $3.00 × 100% + adder $0.50 = $3.50");
    assert_eq!(page.rows("Energy of ALPHA_GT1")[0], ["15", "25, 25, 25, 25", "600", "1000", "-5600.00", "-5600.00"]);
    let limits = page.rows(&format!("Limits from {DAY}"));
    assert_eq!([&limits[0][1..], &limits[2][1..]], [["2", "3", "1"], ["1", "1", "0"]]);

    world.at("2026-02-02T10:00:00-06:00");
    let [admin, officer, validator] = sign_in();
    let form =
        |browser: &Browser, what: &str| browser.get("/rmr-filings/1").ok().form(&format!("/rmr-filings/1/{what}"));
    #[rustfmt::skip]
    let costs = [
        ("line_1_description", "Gas"), ("line_1_amount", "12,000.00"),
        ("line_3_category", "non-capital"), ("line_3_description", "Labor"), ("line_3_amount", "250000"),
    ];
    let undated = form(&officer, "costs").fill(&costs).set("line_3_category", "test-fuel").send().status(422);
    assert_eq!(undated.attributes("[aria-invalid]", "name"), ["line_3_day"]);
    form(&officer, "costs").fill(&costs).send().ok().says("once ERCOT has the documents and the affidavit");
    form(&officer, "costs").send().ok().says("already on file");
    form(&officer, "documents").attach("file", "invoices.txt", "invented").send().ok();
    let oath = [("title", "Treasurer"), ("declaration", "yes"), ("password", PASSWORD)];
    form(&officer, "attest").fill(&oath).send().ok().says("$262000.00 in all");
    form(&officer, "deviation").fill(&[("until", "2026-02-20"), ("reason", "An invoice is late.")]).send().ok();
    form(&validator, "deviation/answer").fill(&[("answer", "Fair."), ("granted", "true")]).send().ok().says("Granted");
    let trimmed = [("approved_non_capital", "240000"), ("reason", "Overheads are out.")];
    form(&validator, "approve").fill(&trimmed).send().ok().says("Partly approved");

    // The incentive is 24,000 × 0.9, and 22 hours out leave 99.5%.
    let row = officer.get(&month).ok().rows("Months").remove(0);
    let expected = ["10000.00", "11200.00", "12000.00", "230000.00", "240000.00", "240000.00", "21600.00", "2400.00"];
    assert_eq!(row[1..9], expected);
    assert!(row[9].starts_with("99.50"), "{row:?}");
    admin.get(&month).form(&format!("{month}/remove")).send().ok();
    assert_eq!(world.figures(JANUARY, "availability_percent"), "100.00", "the outage is the last record listed");
}
