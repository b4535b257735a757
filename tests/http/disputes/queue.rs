//! Disputes in the queue, and what the home page says could be disputed.

use super::{recoveries::with_case, *};

#[test]
fn a_dispute_is_listed_with_what_is_still_claimed_and_is_found_by_each_of_its_days() {
    let (world, _) = with_case();
    run(&world, NEXT_DAY);
    world.at("2026-01-21T09:00:00-06:00");
    let browser = world.browser(&world.trader());
    assert!(!browser.get("/").says("You can recover up to $12160.00").text().contains("more RUC days"));

    let path = dispute(&world, "gas", &[DAY, NEXT_DAY], "20000");
    save(&world, &path, DAY, fuel("T1", "1900", "10.00"));
    save(&world, &path, NEXT_DAY, fuel("ONLY-HERE", "1900", "10.00"));
    assert!(!browser.get("/").text().contains("You can recover"));
    let listed = |query: &str, field| world.validator().get(&format!("/claims?{query}")).each(field);
    assert_eq!(listed("order=stake", "at_stake"), ["20000.00", "12350.00"], "the case has 1,900 × 6.50");
    for query in ["finding=no_invoice", "q=gt1+jan+16", "q=only-here", "turn=ercot"] {
        assert_eq!(listed(query, "path"), [&*path], "{query}");
    }
    assert!(world.rival().get("/claims?q=only-here").each("path").is_empty());
    browser.get("/disputes").says("1 dispute").says("$20,000.00").says("No invoice");

    world.trader().upload(&path, "invoice", "invoice.txt", "invented").ok();
    resolve(&world, &path, "granted_with_exceptions", Some("12000")).ok();
    assert_eq!(listed("kind=dispute&turn=qse", "at_stake"), ["8000.00"]);
}
