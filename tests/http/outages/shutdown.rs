//! Stopping on a signal.

use std::net::TcpStream;

use serde_json::json;

use crate::support::{DAY, World, eventually};

#[test]
fn a_submission_in_hand_is_finished_after_sigterm_or_ctrl_c() {
    let mut world = World::with("sandbox = true");
    let trader = world.trader();
    world.admin().put("/sandbox/clock", json!({ "now": "2026-01-14T19:00:00-06:00" })).ok();
    world.stop();
    for (signal, hour) in [("TERM", "15"), ("INT", "16")] {
        let mut server = world.serve();
        let bid =
            json!({ "resource": "ALPHA_GT1", "operating_day": DAY, "hours": [{ "hour": hour, "wafp": "12.00" }] });
        let mut wire = trader.at(&server).begin_post("/submissions", "application/json", bid.to_string().len());
        server.signal(signal);
        eventually("the port closes", || TcpStream::connect(server.base.trim_start_matches("http://")).is_err());

        wire.send(bid.to_string());
        let (status, body) = wire.reply();
        assert!(status == 200 && body.contains("\"accepted\""), "{signal}: {body}");
        assert!(server.wait().success(), "{signal}");
    }
    world.start();
    assert_eq!(world.trader().get("/cases/1").ok()["hours"].as_array().unwrap().len(), 2);
}
