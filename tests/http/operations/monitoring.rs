//! What an operator watches: health, metrics, logs and `config check`.

use std::{
    fs,
    io::{BufRead, BufReader},
    process::Stdio,
};

use serde_json::{Value, json};

use crate::support::{DAY, Reply, World};

fn get(url: String, token: &str) -> Reply {
    Reply::to(World::http().build().unwrap().get(url).bearer_auth(token))
}

#[test]
fn a_server_that_cannot_store_documents_is_alive_but_not_ready() {
    let world = World::new();
    let (case, incoming) = (world.open_case(), world.data_dir().join("incoming"));
    let statuses = || ["/health/live", "/health/ready"].map(|path| get(world.url(path), "").status);
    assert_eq!(statuses(), [200, 200]);

    fs::remove_dir(&incoming).unwrap();
    assert_eq!(statuses(), [200, 503]);
    world.trader().upload(&case, "invoice", "a.txt", "invented").refused(503, "unavailable");

    fs::create_dir(&incoming).unwrap();
    assert_eq!(statuses(), [200, 200]);
    world.trader().upload(&case, "invoice", "a.txt", "invented").ok();
}

#[test]
fn the_metrics_are_for_ercot_and_give_the_protocols_deadline() {
    let world = World::new();
    world.open_case();
    world.at("2026-01-18T06:00:00-06:00");
    get(world.url("/metrics"), &world.trader().token).refused(403, "forbidden");
    let text = get(world.url("/metrics"), &world.monitor().token).text();
    // Past the holiday of the 19th, the fifth Business Day after January 15 is the 23rd.
    let seconds = |at| chrono::DateTime::parse_from_rfc3339(at).unwrap().timestamp();
    for line in [
        "fuelcase_outbox_depth 0".to_owned(),
        "fuelcase_fip_age_days 3".to_owned(),
        format!("fuelcase_scheduler_last_run_timestamp_seconds {}", seconds("2026-01-18T06:00:00-06:00")),
        format!("fuelcase_notice_deadline_timestamp_seconds {}", seconds("2026-01-23T23:59:59-06:00")),
    ] {
        assert!(text.lines().any(|it| it == line), "{line} is not in:\n{text}");
    }
}

#[test]
fn logs_carry_the_requests_id_and_no_price_or_secret() {
    let world = World::new();
    let (token, log) = (world.trader().token, world.folder.path().join("log"));
    let mut command = world.command();
    command.arg("serve").env("FUELCASE_LOG", "fuelcase=trace").env("FUELCASE_LOG_FORMAT", "json");
    let mut server = command.stdout(Stdio::piped()).stderr(fs::File::create(&log).unwrap()).spawn().unwrap();
    let mut output = BufReader::new(server.stdout.take().unwrap()).lines();
    let url = output.next().unwrap().unwrap().split_whitespace().last().unwrap().to_owned();

    let bid = json!({ "resource": "ALPHA_GT1", "operating_day": DAY, "hours": [{ "hour": "15", "wafp": "987.65" }] });
    let reply = Reply::to(
        World::http().build().unwrap().post(format!("{url}api/v1/submissions")).bearer_auth(&token).json(&bid),
    );
    get(format!("{url}password/hidden-link?q=hidden-search"), "");
    server.kill().unwrap();
    server.wait().unwrap();

    let log = fs::read_to_string(log).unwrap();
    let lines: Vec<Value> = log.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let line = lines.iter().find(|line| line["span"]["id"] == reply.header("x-request-id")).unwrap();
    assert_eq!((&line["span"]["route"], &line["status"]), (&json!("/api/v1/submissions"), &json!(200)));
    assert!(lines.iter().any(|line| line["span"]["route"] == "/password/{link}"));
    assert!(["987.65", &token, "hidden"].iter().all(|secret| !log.contains(secret)), "{log}");
}

#[test]
fn config_check_names_every_fault_and_creates_nothing() {
    let world = World::empty("");
    assert!(world.run(&["config", "check"]).contains("rulebook: nprr847"));

    let folder = world.folder.path().join("not-yet");
    let mut command = world.command();
    command.args(["config", "check"]).env("FUELCASE_DATA_DIR", &folder).env("FUELCASE_RULEBOOK", "missing.toml");
    let output = command.env("FUELCASE_SMTP_URL", "not a url").output().unwrap();
    let faults = String::from_utf8(output.stderr).unwrap();
    assert!(!output.status.success() && faults.contains("missing.toml") && faults.contains("smtp_url"), "{faults}");
    assert!(!folder.exists());
}
