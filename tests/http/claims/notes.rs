//! Validators' private notes.

use serde_json::json;

use crate::support::{
    Client, World,
    ledgers::{CASE_LISTS, list, saved, unzip},
};

const NOTE: &str = "Ask about the heron invoice";

/// All that `user` can read of case 1.
fn everything(world: &World, user: &Client) -> Vec<(String, String)> {
    let browser = world.browser(user);
    let api = ["/cases", "/cases/1", "/cases/1/history", "/cases/1/findings", "/cases/1/notes", "/events"];
    let pages = ["/", "/cases/1", "/cases/selection?case=1", "/events"];
    let dossier = unzip(&saved(user.get("/cases/1/dossier"))).into_iter();
    (api.into_iter().map(|path| (format!("api {path}"), user.get(path).text())))
        .chain(pages.map(|path| (format!("page {path}"), browser.get(path).text())))
        .chain(CASE_LISTS.into_iter().chain(["events"]).map(|it| (format!("list {it}"), list(user, it, "csv").text())))
        .chain(dossier.map(|(name, bytes)| (name, String::from_utf8(bytes).unwrap())))
        .collect()
}

#[test]
fn a_note_changes_nothing_that_the_qse_can_read() {
    let world = World::new();
    let case = world.filed_case();
    let before = everything(&world, &world.officer());
    let form = world.browser(&world.validator()).get(&case).form(&format!("{case}/notes"));
    form.set("note", NOTE).send().ok().says(NOTE);
    assert_eq!(everything(&world, &world.officer()), before);
    assert!(world.mail_to(&world.trader().email).iter().all(|(_, body)| !body.contains(NOTE)));
}

#[test]
fn ercot_and_the_monitor_read_a_note_and_only_a_validator_writes_one() {
    let world = World::new();
    let path = format!("{}/notes", world.filed_case());
    for user in [world.officer(), world.monitor()] {
        user.post(&path, json!({ "note": NOTE })).refused(403, "forbidden");
    }
    world.validator().post(&path, json!({ "note": NOTE })).ok();
    for user in [world.validator(), world.monitor()] {
        let places = everything(&world, &user);
        for place in ["api /cases/1/notes", "page /cases/1", "summary.html"] {
            assert!(places.iter().any(|(name, text)| name.ends_with(place) && text.contains(NOTE)), "{place}");
        }
    }
}
