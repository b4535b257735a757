//! What a newcomer follows: the example settings, the set-up list and the walk-through.

use std::collections::BTreeSet;

use fuelcase::Settings;
use itertools::Itertools;
use reqwest::Method;
use serde_json::json;

use crate::support::{DAY, Reply, World, steps::text};

const EXAMPLE: &str = include_str!("../../../config/fuelcase.example.toml");
const WALK_THROUGH: &str = include_str!("../../../docs/walk-through.md");

#[test]
fn the_example_file_has_every_setting_with_its_default() {
    let as_json = |text: &str| serde_json::to_value(Settings::from_toml(text).unwrap()).unwrap();
    let defaults = as_json("");
    assert_eq!(as_json(EXAMPLE), defaults);

    let lines = EXAMPLE.lines().filter_map(|line| line.strip_prefix('#'));
    let all_set = lines.filter(|line| line.starts_with(char::is_alphabetic)).join("\n");
    assert!(Settings::from_toml(&all_set).is_err(), "a key that everyone knows is refused");
    let all_set = all_set.replace("\"KEY\"", &format!("'{}'", "0".repeat(64)));
    let (named, shown) = (all_set.parse::<toml::Table>().unwrap(), as_json(&all_set));
    let defaults = defaults.as_object().unwrap();
    assert_eq!(named.keys().collect::<BTreeSet<_>>(), defaults.keys().collect());
    for (key, default) in defaults.iter().filter(|(_, default)| !default.is_null()) {
        assert_eq!(shown[key], *default, "{key}");
    }
}

#[test]
fn the_walk_through_leads_by_the_set_up_list_to_its_figures() {
    let mut figures = WALK_THROUGH.split("**").skip(1).step_by(2).filter(|it| it.starts_with(char::is_numeric));
    let world = World::empty("sandbox = true\nrulebook = 'nprr847'");
    let admin = world.browser(&world.admin());
    let set_clock = |now| world.admin().put("/sandbox/clock", json!({ "now": now })).ok();
    let enter = |page, form, fields: &[_]| admin.get(page).form(form).fill(fields).send().ok();
    let left = || admin.get("/").texts("#set-up .tag.warn").len();
    let mut capped = || admin.get("/").says(&format!("MESA_CT1 is capped at ${}/MWh", figures.next().unwrap()));
    set_clock("2026-01-15T08:00:00-06:00");
    assert_eq!(left(), 7);

    enter("/qses", "/qses", &[("code", "MESA"), ("name", "Invented")]);
    let plant = [("name", "MESA_CT1"), ("commercial_operations_date", "1989-06-01"), ("lsl", "20"), ("hsl", "100")];
    enter("/resources", "/resources", &plant);
    assert!(admin.get("/").says("there is no cap").says("none to look at").texts("#set-up button").is_empty());
    enter("/fuel-prices", "/fuel-prices", &[("fip", "3.00")]);
    capped().says("the cap of MESA_CT1 is the generic one").says("It may be wrong");
    let curve = [("output_1", "20"), ("heat_rate_1", "10"), ("output_2", "100"), ("heat_rate_2", "11")];
    let costs = [&curve[..], &[("variable_om", "4.00"), ("effective_on", "2026-01-01")]].concat();
    enter("/resources/MESA_CT1/costs", "/resources/MESA_CT1/costs", &costs);
    capped().says("the cap of MESA_CT1 takes the lowest multiplier");
    enter("/resources/MESA_CT1", "/resources/MESA_CT1/capacity-factors", &[("month", "2026-01"), ("percent", "25")]);
    for link in capped().says("Compare its working").attributes("#set-up a", "href") {
        admin.get(&link).ok();
    }
    let (officer, validator) = (world.add_user("officer@mesa.example", "qse-officer", Some("MESA")), world.validator());
    assert_eq!(left(), 1, "only mail is left");
    assert!(enter("/", "/set-up/finish", &[]).texts("#set-up").is_empty());
    admin.get("/set-up").says("smtp_url");

    let cap =
        |curve: &str| text(&officer.get(&format!("/resources/MESA_CT1/moc/{DAY}")).ok()["hours"][14][curve][1]["cap"]);
    officer.submit("MESA_CT1", DAY, &[("15", "12.50")]).ok();
    let operational = figures.next().unwrap();
    assert_eq!(cap("operational"), operational);
    assert_eq!(officer.get("/cases/1").ok()["initial_due"], "2026-01-30T17:00:00-06:00");

    set_clock("2026-01-16T09:00:00-06:00");
    let ledger = WALK_THROUGH.split("```").find_map(|block| block.strip_prefix("csv\n")).unwrap();
    Reply::to(officer.request(Method::POST, "/imports/ledger").body(ledger)).ok();
    let findings = officer.get("/cases/1/findings").each("code");
    assert_eq!(findings.iter().sorted().collect_vec(), ["fixed_cost_included", "wafp_mismatch"]);
    officer.upload("/cases/1", "calculation", "ledger.csv", ledger).ok();
    assert_eq!(officer.attest("/cases/1").ok()["state"], "filed");

    let hours = json!([{ "hour": "15", "outcome": "approved", "wafp": "12.00" }]);
    let decided = validator.post("/cases/1/decision", json!({ "reason": "A penalty is no gas.", "hours": hours }));
    assert_eq!(decided.ok()["state"], "partly_approved");
    assert_eq!([cap("operational"), cap("validated")], [operational, figures.next().unwrap()]);
    assert_eq!(figures.next(), None);
}
