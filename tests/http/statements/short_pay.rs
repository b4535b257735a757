//! Sharing out an invoice that was not paid in full.

use super::*;

/// Each as "qse paid short".
fn payments(reply: Reply) -> Vec<String> {
    let share = |it: &Value| ["qse", "paid", "short"].map(|field| text(&it[field])).join(" ");
    reply.ok()["payments"].as_array().unwrap().iter().map(share).collect()
}

/// 50.00 of fees, 250.00 for RMR, and 600.00 and 200.00 owed to two others.
fn invoice(received: &str) -> Value {
    let creditors = json!([
        { "qse": "MUST_RUN", "owed": "0", "rmr_owed": "250.00" },
        { "qse": "ALPHA", "owed": "600.00" },
        { "qse": "BRAVO", "owed": "200.00" },
    ]);
    json!({ "day": "2026-01-09", "received": received, "fees": "50.00", "creditors": creditors })
}

#[test]
fn fees_and_rmr_come_first_then_recoveries_then_the_charge_to_load() {
    let world = World::new();
    let (admin, trader) = (world.admin(), world.trader());
    world.at("2026-02-02T09:00:00-06:00");
    let first = ["MUST_RUN 250.00 0.00", "ALPHA 450.00 150.00", "BRAVO 150.00 50.00"];
    let recovery =
        |day: &str, amount: &str| admin.post("/short-pays/1/recoveries", json!({ "day": day, "amount": amount }));
    let loads = json!([{ "qse": "BRAVO", "mwh": 1 }, { "qse": "CITY", "mwh": 1 }, { "qse": "COOP", "mwh": 1 }]);
    let charge = || admin.post("/short-pays/1/load-charge", json!({ "day": "2026-01-30", "loads": loads }));
    // Each is sent twice, and counts once.
    for _ in 0..2 {
        assert_eq!(payments(admin.post("/short-pays", invoice("900.00"))), first);
    }
    for _ in 0..2 {
        assert_eq!(payments(recovery("2026-01-16", "100"))[1..], ["ALPHA 525.00 75.00", "BRAVO 175.00 25.00"]);
    }
    assert_refused(recovery("2026-01-17", "100.01"), &["100.00"]);
    assert_refused(recovery("2026-01-15", "1"), &["before the last round"]);
    for _ in 0..2 {
        assert_eq!(payments(charge())[1..], ["ALPHA 600.00 0.00", "BRAVO 200.00 0.00"]);
    }
    let rounds = recovery("2026-02-02", "30").ok()["rounds"].clone();
    // A Friday's money goes out after the holiday weekend.
    assert_eq!(column(&rounds, "paid_on"), ["2026-01-09", "2026-01-20", "2026-01-30", "2026-02-03"]);
    assert_eq!(column(&rounds[2]["load_charges"], "amount"), ["33.34", "33.33", "33.33"]);
    assert_eq!(column(&rounds[3]["load_charges"], "amount"), ["-10.00"; 3]);

    let own = trader.get("/short-pays/1");
    assert!(!own.text().contains("BRAVO") && !own.text().contains("900.00"), "{}", own.text());
    assert_eq!(payments(own), ["ALPHA 600.00 0.00"]);
    assert!(!world.browser(&trader).get("/short-pays/1").ok().text().contains("BRAVO"));
    let mail = world.mail_to(&trader.email).into_iter().map(|(_, body)| body).join("");
    assert!(mail.contains("/short-pays/1") && !mail.contains("450"), "{mail}");

    admin.delete("/short-pays/1/rounds/2").refused(409, "later_round");
    admin.delete("/short-pays/1/rounds/4").ok();
    admin.delete("/short-pays/1/rounds/4").refused(404, "not_found");
    admin.delete("/short-pays/1/rounds/3").ok();
    assert_eq!(payments(admin.delete("/short-pays/1/rounds/2")), first);
    assert_eq!(admin.delete("/short-pays/1/rounds/1").ok()["is_withdrawn"], true);
    recovery("2026-02-02", "30").refused(409, "withdrawn");
    assert_eq!(admin.post("/short-pays", invoice("900.00")).ok()["id"], 2);
}

#[test]
fn too_little_for_rmr_and_bad_invoices_and_the_forms() {
    let world = World::new();
    let admin = world.admin();
    let alone = json!({ "qse": "ALPHA", "owed": "1" });
    for (change, words) in [
        (json!({ "received": "1100.01" }), "nothing is short"),
        (json!({ "fees": "-1" }), "fees"),
        (json!({ "received": "1.001" }), "decimals"),
        (json!({ "creditors": [] }), "give 1 to"),
        (json!({ "creditors": [alone, alone] }), "given twice"),
    ] {
        assert_refused(admin.post("/short-pays", with(invoice("1"), change)), &[words]);
    }
    world.trader().post("/short-pays", invoice("1")).refused(403, "forbidden");
    assert!(listed(&admin, "/short-pays", "id").is_empty());
    let reply = admin.post("/short-pays", invoice("150"));
    assert_eq!(payments(reply), ["MUST_RUN 100.00 150.00", "ALPHA 0.00 600.00", "BRAVO 0.00 200.00"]);
    let none = json!({ "day": DAY, "loads": [{ "qse": "ALPHA", "mwh": "0" }] });
    assert_refused(admin.post("/short-pays/1/load-charge", none), &["add up to zero"]);

    let browser = world.browser(&admin);
    let form = |creditors| {
        let fields = [("received", "$1,000.00"), ("fees", "0"), ("creditors", creditors)];
        browser.get("/short-pays").form("/short-pays").fill(&fields).send()
    };
    form("ALPHA 900\nCITY\t\t300").status(422).says("line 2");
    let page = form("ALPHA, 900\r\nCITY\t$1,100.00\t300\n").ok();
    assert_eq!(page.rows("Creditors")[0], ["ALPHA", "0.00", "900.00", "315.00", "585.00"]);
    let page = page.form("/short-pays/2/recoveries").set("amount", "200").send().ok();
    let page =
        page.form("/short-pays/2/load-charge").set("loads", "ALPHA 3\nCITY 1").send().ok().says("Creditors paid");
    assert_eq!(page.rows("Round 3")[3], ["ALPHA", "Charged for its load", "825.00"]);
    page.form("/short-pays/2/take-back").send().ok().says("Charge the rest to load");
    world.rival().get("/short-pays/2").refused(404, "not_found");
    assert_eq!(listed(&world.rival(), "/short-pays", "id"), ["1"]);
}
