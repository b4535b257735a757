//! The home page as the one desk, and whose turn it is before and after a package goes.

use serde_json::json;

use super::{CASE, complete_case, send};

#[test]
fn a_complete_case_is_the_qses_turn_until_its_package_has_gone() {
    let world = complete_case();
    let browser = world.browser(&world.trader());
    let turns =
        || ["qse", "ercot"].map(|turn| world.trader().get(&format!("/claims?turn={turn}")).ok()["count"].take());
    let listed_under = || browser.get("/").ok().texts("section:has(.cases) h2");
    assert_eq!(turns(), [1, 0]);
    assert_eq!(listed_under(), ["Ready to send 1 claim"]);
    assert_eq!(browser.get("/next").path, CASE);

    send(&world, CASE, json!({})).ok();
    assert_eq!(turns(), [0, 1]);
    assert_eq!(listed_under(), ["Sent, and awaiting ERCOT 1 claim"]);

    world.trader().post(&format!("{CASE}/requests"), json!({ "question": "Which pipeline?" })).ok();
    assert_eq!(turns(), [1, 0]);
    assert_eq!(listed_under(), ["What you owe 1 claim"]);
}
