//! PostgreSQL, as it restarts and as it asks for TLS.

use crate::{
    rig::Postgres,
    support::{DAY, Reply, World, eventually},
};

#[test]
#[ignore = "starts PostgreSQL"]
fn a_crash_of_the_database_gives_503_and_then_recovery_without_help() {
    let postgres = Postgres::new();
    let world = World::with(&format!("database_url = '{}'", postgres.create("fuelcase")));
    let (case, trader, browser) = (world.open_case(), world.trader(), world.browser(&world.officer()));
    let status = |path| Reply::to(World::http().build().unwrap().get(world.url(path))).status;

    postgres.crash();
    let detail = trader.submit("ALPHA_GT1", DAY, &[("16", "12.00")]).refused(503, "unavailable");
    assert!(detail.contains("Try again shortly"), "{detail}");
    browser.get(&case).status(503).says("Try again shortly");
    assert_eq!([status("/health/live"), status("/health/ready")], [200, 503]);

    postgres.start();
    eventually("the server is ready", || status("/health/ready") == 200);
    trader.submit("ALPHA_GT1", DAY, &[("17", "12.00")]).ok();

    // A restart between two requests leaves only dead connections, and no user should notice.
    postgres.crash();
    postgres.start();
    trader.submit("ALPHA_GT1", DAY, &[("18", "12.00")]).ok();
    let hours =
        trader.get(&case).ok()["hours"].as_array().unwrap().iter().map(|it| it["hour"].clone()).collect::<Vec<_>>();
    assert_eq!(hours, ["15", "17", "18"]);
    world.at("2026-01-24T09:00:00-06:00");
    assert_eq!(trader.get("/notices").each("id").len(), 1);
}

#[test]
fn a_password_that_breaks_the_url_is_refused_and_not_repeated() {
    let world = World::empty("");
    for password in ["hidden%zz", "hidden words"] {
        let url = format!("postgres://fuelcase:{password}@{}/fuelcase", world.server().address());
        let output = world.command().env("FUELCASE_DATABASE_URL", url).args(["config", "check"]).output().unwrap();
        let complaint = String::from_utf8(output.stderr).unwrap();
        assert!(complaint.contains("write a % as %25") && !complaint.contains("hidden"), "{complaint}");
    }
}

#[test]
#[cfg(feature = "postgres-tls")]
#[ignore = "starts PostgreSQL"]
fn tls_reaches_a_server_that_takes_nothing_less_and_checks_its_certificate() {
    let (postgres, folder) = (Postgres::new(), tempfile::tempdir().unwrap());
    let url = postgres.create("fuelcase");
    let [own, stranger] = ["own", "stranger"].map(|name| {
        let identity = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
        let path = folder.path().join(name);
        std::fs::write(&path, identity.cert.pem()).unwrap();
        (identity, format!("{url}?sslmode=verify-full&sslrootcert={}", path.display()))
    });
    postgres.crash();
    postgres.give("server.crt", &own.0.cert.pem());
    postgres.give("server.key", &own.0.signing_key.serialize_pem());
    postgres.give("pg_hba.conf", "hostssl all all 127.0.0.1/32 trust\n");
    postgres.configure("ssl = on");
    postgres.start();

    let world = World::with(&format!("database_url = '{}'", own.1));
    assert_eq!(world.trader().get(&world.open_case()).ok()["state"], "awaiting_documents");
    for (url, cause) in [(stranger.1, "certificate verify failed"), (format!("{url}?sslmode=disable"), "no encryption")]
    {
        let output = world.command().env("FUELCASE_DATABASE_URL", url).args(["config", "check"]).output().unwrap();
        let complaint = String::from_utf8(output.stderr).unwrap();
        assert!(!output.status.success() && complaint.contains(cause), "{complaint}");
    }
}
