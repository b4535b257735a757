//! Nothing is public, and a database stays its QSE's own.

use serde_json::json;

use super::complete_case;
use crate::support::{World, inputs::assert_says};

#[test]
fn it_issues_no_notice_and_shows_a_visitor_nothing_even_with_the_setting_forgotten() {
    let mut world = complete_case();
    world.stop();
    world.settings = world.settings.replace("in_house = 'ALPHA'", "rulebook = 'current'");
    world.start();
    world.at("2026-02-10T10:00:00-06:00");

    assert_eq!(world.admin().get("/notices").each("id"), [""; 0]);
    world.admin().post("/notices", json!({})).refused(403, "forbidden");
    world.admin().put("/subscribers/reader@invented.example", json!({})).refused(404, "not_found");
    for path in ["/notices", "/reports/2026-01-15", "/rmr-forecasts"] {
        world.client("", "").get(path).refused(401, "unauthenticated");
    }
    for path in ["/notices", "/notices/M-A012326-01", "/reports", "/reports/2026-01-15", "/rmr-forecasts", "/api"] {
        assert!(world.visitor().get(path).path.starts_with("/sign-in"), "{path}");
    }
    let links = world.visitor().get("/").attributes("a", "href");
    assert!(links.iter().all(|it| ["#main", "/", "/sign-in", "/reset"].contains(&it.as_str())), "{links:?}");
    assert_eq!(world.browser(&world.admin()).get("/notices").reply.status, 404);

    let refusal = world.command().env("FUELCASE_IN_HOUSE", "BRAVO").arg("verify").output().unwrap().stderr;
    assert_says(&String::from_utf8(refusal).unwrap(), &["ALPHA's own, not BRAVO's"]);
}

#[test]
fn a_database_that_serves_other_qses_is_not_turned_in_house() {
    let world = World::new();
    world.rival();
    let refusal = world.command().env("FUELCASE_IN_HOUSE", "ALPHA").arg("verify").output().unwrap().stderr;
    assert_says(&String::from_utf8(refusal).unwrap(), &["users or claims of BRAVO"]);
    world.run(&["verify"]);
}
