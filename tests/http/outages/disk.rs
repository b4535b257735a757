//! A disk that fills.

use std::{fs, io, path::PathBuf};

use crate::{
    rig::Serving,
    support::{DAY, Reply, World, eventually},
};

/// Serves the world's data from a 16 MB file system that only the server sees, and that ends with it.
fn serve_from_a_small_disk(world: &World) -> (Serving, PathBuf) {
    let script = r#"mkdir small && mount -t tmpfs -o size=16m tmpfs small && cp -a data/. small && exec "$0" "$@""#;
    let mut command = world.command_under(&["unshare", "--map-root-user", "--mount", "sh", "-c", script]);
    let server = Serving::start(command.env("FUELCASE_DATA_DIR", "small"));
    let disk = format!("/proc/{}/cwd/small", server.id()).into();
    (server, disk)
}

#[test]
#[ignore = "needs Linux's unshare"]
fn a_full_disk_gives_503_stores_nothing_by_half_and_needs_only_room() {
    let mut world = World::with("sandbox = true\ndatabase_url = ''");
    let (case, trader) = (world.open_case(), world.trader());
    world.admin().put("/sandbox/clock", serde_json::json!({ "now": "2026-01-14T19:00:00-06:00" })).ok();
    world.stop();
    let (server, disk) = serve_from_a_small_disk(&world);
    let trader = trader.at(&server);
    let ready = || Reply::to(World::http().build().unwrap().get(format!("{}/health/ready", server.base))).status;

    // A file that cannot fit must give back the room that it took.
    trader.upload(&case, "invoice", "scan.pdf", vec![7; 20 << 20]).refused(503, "unavailable");
    trader.submit("ALPHA_GT1", DAY, &[("16", "12.00")]).ok();

    let filling = io::copy(&mut io::repeat(0), &mut fs::File::create(disk.join("filler")).unwrap());
    assert_eq!(filling.unwrap_err().kind(), io::ErrorKind::StorageFull);
    let detail = trader.submit("ALPHA_GT1", DAY, &[("17", "12.00")]).refused(503, "unavailable");
    assert!(detail.contains("Try again shortly"), "{detail}");
    trader.upload(&case, "invoice", "small.txt", "small").refused(503, "unavailable");
    assert_eq!((trader.get(&case).status, ready()), (200, 503));

    fs::remove_file(disk.join("filler")).unwrap();
    assert_eq!(trader.submit("ALPHA_GT1", DAY, &[("18", "12.00")]).ok()["receipt"], 3);
    assert_eq!(trader.upload(&case, "invoice", "small.txt", "small").ok()["id"], 1);
    let hours =
        trader.get(&case).ok()["hours"].as_array().unwrap().iter().map(|it| it["hour"].clone()).collect::<Vec<_>>();
    assert_eq!(hours, ["15", "16", "18"]);
    assert_eq!(ready(), 200);
    let mail =
        || fs::read_dir(disk.join("mail")).unwrap().flatten().filter_map(|it| fs::read_to_string(it.path()).ok());
    eventually("the scheduler mails the receipt", || mail().any(|text| text.contains("Receipt 3,")));

    let target = server.id().to_string();
    let mut verify =
        world.command_under(&["nsenter", "--target", &target, "--user", "--mount", "--wd", "--preserve-credentials"]);
    let output = verify.env("FUELCASE_DATA_DIR", "small").arg("verify").output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("1 document are intact"), "{output:?}");
}
