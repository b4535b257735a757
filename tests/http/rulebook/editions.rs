//! An operator's own rulebook, and choosing among rulebooks.

use std::fs;

use serde_json::json;

use crate::support::inputs::*;

fn restart(world: &mut World, from: &str, to: &str) {
    world.stop();
    world.settings = world.settings.replace(from, to);
    world.start();
}

fn name(world: &World) -> String {
    text(&world.admin().get(&format!("/rules/{DAY}")).ok()["rulebook"])
}

#[test]
fn every_shipped_rule_has_a_source_and_says_how_sure_it_is() {
    for settings in ["", CURRENT] {
        let rules = World::empty(settings).admin().get("/rules/2026-08-01").ok();
        for field in ["source", "certainty"] {
            let words = column(&rules["rules"], field);
            assert!(!words.is_empty() && words.iter().all(|it| !["", "null"].contains(&it.as_str())), "{words:?}");
        }
    }
    let rule = World::with(CURRENT).rule("2026-08-01", "contract_prices");
    assert_eq!([&rule["value"], &rule["from"], &rule["until"]], ["On", "2026-08-01", "2027-03-31"]);
}

#[test]
fn the_coal_index_replaces_the_solid_fuel_price_from_its_day() {
    let world = World::new();
    world.enter_costs(DAY, with(costs(), json!({ "gas_percent": "0", "solid_percent": "100", "variable_om": "10" })));
    world.put_rulebook(&switching_on("coal_index")).ok();
    let caps = world.admin().get(&format!("/resources/{UNIT}/moc/2026-02-01")).ok();
    assert_says(&text(&caps["hours"][0]["missing"]), &["no coal index price"]);

    assert_eq!(world.admin().put("/coal-prices/2026-01-20", json!({ "dollars_per_ton": "42" })).ok()["cfip"], "2.50");
    let prices = "operating_day,dollars_per_ton\n2026-02-01,\n2026-02-02,50.40";
    assert_eq!(counts(import(&world.admin(), "coal-prices", prices)), [1, 0, 0, 1]);
    // (11 × (price + 0.50) + 10) × 1.10, at 1.50, 2.50 and 3.00
    assert_eq!(world.baselines(["2026-01-31", "2026-02-01", "2026-02-02"]), ["35.20", "47.30", "53.35"]);
    let both = "operating_day,cfip,dollars_per_ton\n2026-02-03,3.00,50.40";
    assert_refused(import(&world.admin(), "coal-prices", both), &["give one price"]);
}

#[test]
fn a_resources_own_index_replaces_fip_from_its_day_for_that_resource_alone() {
    let world = World::new();
    import(&world.admin(), "resource-prices", "resource,operating_day,fiprr\nALPHA_GT1,2026-01-20,4.00").ok();
    assert_eq!(world.baselines(["2026-02-01"]), ["31.50"]);
    world.put_rulebook(&switching_on("resource_index")).ok();
    world.admin().put(&format!("/resources/{UNIT}/fuel-prices/2026-02-02"), json!({ "fiprr": "2.00" })).ok();
    assert_eq!(world.baselines(["2026-01-31", "2026-02-01", "2026-02-02"]), ["31.50", "42.00", "21.00"]);

    world.at("2026-01-31T19:00:00-06:00");
    let own = world.trader().submit(UNIT, "2026-02-01", &[("1", "5.50"), ("2", "5.51")]);
    assert_eq!(outcomes(&own), ["below_threshold", "accepted"]);
    accepted(&world.rival(), "BRAVO_GT1", "2026-02-01", &[("1", "4.51")]);
    assert!(!export(&world.rival(), "resource-prices").contains(UNIT));
}

#[test]
fn a_faulty_rulebook_is_refused_by_name() {
    let (world, sound) = (World::new(), switching_on("coal_index"));
    let ending = |until| sound.replace("value = false", &format!("value = false\nuntil = {until}"));
    for (text, causes) in [
        (switching_on("coal_indx"), ["coal_indx", "unknown"]),
        (sound.replace("from =", "form ="), ["coal_index", "form"]),
        (ending("2026-01-30"), ["coal_index", "no value from 2026-01-31 to 2026-01-31"]),
        (ending("2026-02-01"), ["coal_index", "overlaps"]),
        (format!("{sound}until = 2026-12-31"), ["coal_index", "no value after 2026-12-31"]),
        (sound.replace("source = 'Invented'\n", ""), ["coal_index", "source"]),
        (sound.replace("'nprr847'", "'other'"), ["extends", "nprr847 or current"]),
        (sound.replace("extends = 'nprr847'", ""), ["missing", "threshold"]),
        (format!("{sound}[[threshold]]\nsource = 'Invented'\nvalue = 1.1"), ["threshold", "in quotes"]),
    ] {
        assert_refused(world.put_rulebook(&text), &causes);
    }
    world.validator().put("/rulebook", json!({ "text": sound })).refused(403, "forbidden");
    assert_eq!(name(&world), "nprr847");
    world.put_rulebook(&ending("2026-01-31")).ok();
    assert_eq!(name(&world), "ours");
}

#[test]
fn a_restart_with_another_setting_changes_the_rules_but_not_past_operational_curves() {
    let mut world = World::with("rulebook = 'nprr847'");
    world.approve_costs(costs(), "25");
    world.decide(&world.filed_case(), ruling("approved")).ok();
    world.at("2026-01-20T09:00:00-06:00");
    restart(&mut world, "'nprr847'", "'current'");
    assert_eq!(world.caps(DAY, "15"), ["42.50", "163.20", "136.00"]);
}

#[test]
fn a_saved_rulebook_outlasts_a_restart_until_the_setting_changes() {
    let mut world = World::with(CURRENT);
    world.put_rulebook(&switching_on("rmr_cap")).ok();
    restart(&mut world, CURRENT, CURRENT);
    assert_eq!(name(&world), "ours");

    let file = world.folder.path().join("theirs.toml");
    fs::write(&file, switching_on("rmr_cap").replace("ours", "theirs")).unwrap();
    restart(&mut world, "'current'", &format!("{file:?}"));
    assert_eq!(name(&world), "theirs");

    fs::write(&file, switching_on("rmr_kap")).unwrap();
    assert_says(&world.run_failing(&["moc", "--day", DAY]), &["theirs.toml", "rmr_kap"]);
}

#[test]
fn the_command_tries_another_rulebook_without_putting_it_in_force() {
    for (settings, in_force, tried, cap) in
        [("", "nprr847", "current", "42.50"), (CURRENT, "current", "nprr847", "51.00")]
    {
        let world = World::with(settings);
        world.approve_costs(costs(), "25");
        let output = world.command().env("FUELCASE_RULEBOOK", tried).args(["moc", "--day", DAY]).output().unwrap();
        assert_says(&String::from_utf8(output.stdout).unwrap(), &[&format!("{UNIT},{DAY},15,baseline,20,{cap}")]);
        assert_eq!(name(&world), in_force);
    }
}
