//! What each QSE and role may see and do, and the tokens that prove who they are.

use reqwest::Method;
use serde_json::{Value, json};

use crate::support::{
    Client, DAY, Reply, World,
    steps::{Steps, column, costs, listed, ruling},
};

/// A well-formed call of every action, with the roles that may make it.
fn actions(case: &str) -> Vec<(Method, String, Value, &'static [&'static str])> {
    let (qse, staff): (&[_], &[_]) = (&["qse-user", "qse-officer"], &["validator", "admin"]);
    let (validator, admin): (&[_], &[_]) = (&["validator"], &["admin"]);
    let resource = "/resources/ALPHA_GT1";
    let bid = json!({ "resource": "ALPHA_GT1", "operating_day": DAY, "hours": [{ "hour": "15", "wafp": "9" }] });
    let registration = json!({ "qse": "BRAVO", "commercial_operations_date": "1989-06-01", "lsl": 1, "hsl": 2 });
    // Each action reads the fields that it knows.
    let any = json!({
        "name": "A", "title": "B", "question": "C", "answer": "D", "reason": "E", "deadline": "final",
        "until": "2026-05-01", "percent": 5, "fip": 9, "hours": ["15"], "gas_percent": 100, "oil_percent": 0,
        "email": "new@grid.example", "role": "admin", "active": true,
    });
    vec![
        (Method::POST, "/submissions".into(), bid, qse),
        (Method::DELETE, format!("{case}/hours/15"), any.clone(), qse),
        (Method::POST, format!("{case}/documents"), any.clone(), qse),
        (Method::POST, format!("{case}/requests/1/answer"), any.clone(), qse),
        (Method::PUT, format!("{resource}/offer-fuel-mix/{DAY}"), any.clone(), qse),
        (Method::POST, format!("{case}/attestation"), any.clone(), &["qse-officer"]),
        (Method::PUT, format!("{case}/assignee"), any.clone(), validator),
        (Method::POST, format!("{case}/requests"), any.clone(), validator),
        (Method::POST, format!("{case}/extensions"), any.clone(), validator),
        (Method::POST, format!("{case}/decision"), ruling("rejected"), validator),
        (Method::POST, format!("{case}/reopening"), any.clone(), validator),
        (Method::POST, format!("{case}/monitor-notice"), any.clone(), staff),
        (Method::POST, "/notices".into(), any.clone(), staff),
        (Method::GET, "/notices/draft".into(), any.clone(), staff),
        (Method::GET, "/events".into(), any.clone(), &["validator", "admin", "monitor"]),
        (Method::PUT, "/qses/ALPHA".into(), any.clone(), admin),
        (Method::PUT, resource.into(), registration, admin),
        (Method::PUT, format!("{resource}/verifiable-costs/{DAY}"), costs(), admin),
        (Method::PUT, format!("{resource}/capacity-factors/2026-01"), any.clone(), admin),
        (Method::POST, format!("{resource}/cost-update-notices"), any.clone(), admin),
        (Method::PUT, format!("/fuel-prices/{DAY}"), any.clone(), admin),
        (Method::PUT, format!("/holidays/{DAY}"), any.clone(), admin),
        (Method::PUT, "/subscribers/a@news.example".into(), any.clone(), admin),
        (Method::GET, "/subscribers".into(), any.clone(), admin),
        (Method::GET, "/users".into(), any.clone(), admin),
        (Method::POST, "/users".into(), any.clone(), admin),
        (Method::PUT, "/users/2".into(), any.clone(), admin),
        (Method::GET, "/users/1/credentials".into(), any.clone(), admin),
        (Method::GET, "/mail".into(), any.clone(), admin),
        (Method::POST, "/mail/retry".into(), any, admin),
    ]
}

fn status(client: &Client, method: &Method, path: &str, body: &Value) -> u16 {
    Reply::to(client.request(method.clone(), path).json(body)).status
}

#[test]
fn a_role_that_may_not_act_gets_403_and_a_stranger_401_and_neither_leaves_a_trace() {
    let world = World::new();
    let case = world.open_case();
    let cast = [
        ("qse-user", world.trader()),
        ("qse-officer", world.officer()),
        ("validator", world.validator()),
        ("admin", world.admin()),
        ("monitor", world.monitor()),
    ];
    let before = listed(&world.admin(), "/events", "id");
    for (method, path, body, allowed) in actions(&case) {
        for (role, client) in cast.iter().filter(|(role, _)| !allowed.contains(role)) {
            assert_eq!(status(client, &method, &path, &body), 403, "{role}: {method} {path}");
        }
        assert_eq!(status(&world.client("", "fc_unknown"), &method, &path, &body), 401, "{method} {path}");
    }
    assert_eq!(listed(&world.admin(), "/events", "id"), before);
}

#[test]
fn another_qses_things_answer_404_on_every_route() {
    let world = World::new();
    let (case, rival) = (world.filed_case(), world.rival());
    let resource = "/resources/ALPHA_GT1";
    for path in [
        case.clone(),
        format!("{case}/history"),
        format!("{case}/findings"),
        format!("/documents/{}", world.case(&case)["documents"][0]["id"]),
        format!("/submissions/{}", listed(&world.trader(), "/submissions", "id")[0]),
        resource.to_owned(),
        format!("{resource}/moc/{DAY}"),
        format!("{resource}/moc/{DAY}?format=csv"),
        format!("{resource}/verifiable-costs"),
        format!("{resource}/capacity-factors"),
    ] {
        rival.get(&path).refused(404, "not_found");
        for reader in [world.trader(), world.validator(), world.monitor()] {
            assert_eq!(reader.get(&path).status, 200, "{}: {path}", reader.email);
        }
    }
    assert_eq!(rival.get(&case).text(), rival.get("/cases/999").text());
    for (method, path, body, allowed) in actions(&case) {
        if path.starts_with(&case) || allowed.contains(&"qse-officer") {
            assert_eq!(status(&rival, &method, &path, &body), 404, "{method} {path}");
        }
    }
}

#[test]
fn no_list_shows_a_qse_anything_of_another() {
    let world = World::new();
    world.open_case();
    let (moc, csv) = (format!("/moc/{DAY}"), format!("/moc/{DAY}?format=csv"));
    for path in ["/cases", "/cases?qse=ALPHA", "/cases?q=alpha", "/submissions", "/resources", "/qses", &moc, &csv] {
        let reply = world.rival().get(path);
        assert!(reply.status == 200 && !reply.text().contains("ALPHA"), "{path}: {}", reply.text());
        assert!(world.trader().get(path).text().contains("ALPHA"), "{path}");
    }
}

#[test]
fn a_resource_that_changes_hands_does_not_take_the_old_qses_prices_along() {
    let world = World::new();
    let case = world.filed_case();
    world.add_resource("BRAVO", "ALPHA_GT1");
    world.rival().get(&case).refused(404, "not_found");
    world.rival().get(&format!("/resources/ALPHA_GT1/moc/{DAY}")).refused(404, "not_found");
    assert_eq!(world.trader().get(&case).ok()["qse"], "ALPHA");
    world.trader().submit("ALPHA_GT1", "2026-01-16", &[("20", "12.00")]).refused(404, "not_found");
}

#[test]
fn only_health_and_notices_need_no_token() {
    let world = World::empty("");
    let get = |path| Reply::to(World::http().build().unwrap().get(world.url(path)));
    get("/health").ok();
    get("/api/v1/notices").ok();
    get("/api/v1/cases").refused(401, "unauthenticated");
    assert_eq!(get("/api/v1/fuel-prices/2026-01-15").header("www-authenticate"), "Bearer");
}

#[test]
fn a_revoked_token_stops_at_once_and_its_users_other_token_goes_on() {
    let world = World::new();
    let trader = world.trader();
    let spare = world.client(&trader.email, world.run(&["token", "create", &trader.email, "--label", "spare"]).trim());
    let path = format!("/users/{}/credentials", spare.get("/me").ok()["id"]);
    let all = trader.get(&path).ok();
    assert!(!all.to_string().contains(&spare.token));
    let index = column(&all["items"], "label").iter().position(|label| label == "spare").unwrap();
    let credential = format!("{path}/{}", column(&all["items"], "id")[index]);
    world.officer().delete(&credential).refused(403, "forbidden");
    trader.delete(&credential).ok();
    spare.get("/me").refused(401, "unauthenticated");
    trader.get("/me").ok();
}

#[test]
fn deactivating_a_user_ends_their_tokens_and_their_mail() {
    let world = World::new();
    let officer = world.officer();
    let mut user = officer.get("/me").ok();
    user["active"] = json!(false);
    world.admin().put(&format!("/users/{}", user["id"]), user.clone()).ok();
    world.open_case();
    assert!(world.mail_to(&officer.email).is_empty());
    user["active"] = json!(true);
    world.admin().put(&format!("/users/{}", user["id"]), user).ok();
    officer.get("/me").refused(401, "unauthenticated");
}

#[test]
fn the_last_administrator_cannot_step_down() {
    let world = World::empty("");
    let mut user = world.admin().get("/me").ok();
    user["role"] = json!("monitor");
    world.admin().put(&format!("/users/{}", user["id"]), user).refused(409, "last_administrator");
    assert_eq!(world.admin().get("/me").ok()["role"], "admin");
}
