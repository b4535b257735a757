//! Withdrawals, corrections and changes of rulebook, after the evidence is in.

use serde_json::json;

use crate::support::{
    Browser, Client,
    inputs::*,
    ledgers::{self, clean, codes, decide, ledger, open, save, saved, trade, unzip},
};

#[test]
fn a_ledger_saved_after_every_price_is_withdrawn_is_private_until_one_is_submitted() {
    let world = World::new();
    let (case, trader) = (world.open_case(), world.trader());
    save(&world, &case, clean("FILED-1"));
    trader.delete(&format!("{case}/hours/15")).ok();
    let draft = with(clean("DRAFT-1"), json!({ "fixed_costs": [{ "description": "DRAFT-FEE", "amount": "5" }] }));
    trader.put(&format!("/resources/{UNIT}/ledger/{DAY}"), draft).ok();

    let readers = [trader.clone(), world.validator(), world.monitor()].map(|it| (world.browser(&it), it));
    let shown = |(browser, client): &(Browser, Client)| {
        let replies =
            ["ledger", "ledger/versions", "findings", "history"].map(|it| client.get(&format!("{case}/{it}")).text());
        let pages = [case.clone(), format!("{case}/ledger"), "/cases/selection/template?case=1".into()]
            .map(|it| browser.get(&it).reply.text());
        let dossier = unzip(&saved(client.get(&format!("{case}/dossier")))).into_values().flatten().collect();
        let all = [replies.concat(), pages.concat(), String::from_utf8(dossier).unwrap()].concat();
        assert!(all.contains("FILED-1"));
        all.contains("DRAFT-")
    };
    assert_eq!(readers.each_ref().map(shown), [true, false, false]);
    world.open_case();
    assert_eq!(readers.each_ref().map(shown), [true; 3]);
}

#[test]
fn a_corrected_fip_that_undercuts_the_approved_price_is_a_finding_and_the_validator_is_told_once() {
    let world = World::new();
    let (case, validator) = (world.filed_case(), world.validator());
    decide(&world, &case, "approved", Some("4.60"));
    let told = |fip| world.mail_from(&validator.email, || world.set_fip(DAY, fip));
    assert!(told("3.09").is_empty() && codes(&world, &case).is_empty());
    let preview = world.admin().put(&format!("/fuel-prices/{DAY}?dry_run=true"), json!({ "fip": "3.50" })).ok();
    assert_eq!(preview["changes"][0]["after"]["hours_below_threshold"], json!(["15"]));

    let (_, mail) = told("3.50").remove(0);
    assert_says(&mail, &["Case 1", "hour ending 15 no longer passes"]);
    assert!(!mail.contains("4.60"));
    assert_says(&validator.get(&format!("{case}/findings")).each("message")[0], &["approved price, $4.60", "$5.00"]);
    assert_eq!(codes(&world, &case), ["below_threshold"]);
    world.browser(&validator).get("/cases").says("Now below threshold");
    assert!(told("3.60").is_empty());

    assert!(told("3.00").is_empty() && codes(&world, &case).is_empty());
    assert_eq!(told("3.50").len(), 1);
}

#[test]
fn one_suppliers_trade_with_other_terms_in_another_case_is_a_conflict_that_an_export_can_carry() {
    let share = |trade| ledgers::with(trade, "allocations", json!([{ "hour": "15", "mmbtu": "100" }]));
    let second = |field, value| ledgers::with(share(trade("t-1", "400", "12.00")), field, value);
    for (other, wafp, found) in [
        (second("price", "40.00"), "40.00", &["trade_conflict"][..]),
        (second("mmbtu", "500"), "12.00", &["trade_conflict"]),
        (second("purchased_at", "2026-01-14T16:00:01-06:00"), "12.00", &["trade_conflict"]),
        (second("supplier", "INVENTED GAS."), "12.00", &[]),
        (ledgers::with(trade("T-1", "400", "40.00"), "supplier", "Another Invented Gas"), "40.00", &[]),
    ] {
        let world = World::new();
        world.add_resource("ALPHA", "ALPHA_GT2");
        let cases = [world.open_case(), open(&world.trader(), "ALPHA_GT2", DAY, wafp)];
        save(&world, &cases[0], ledger(&[share(trade("T-1", "400", "12.00"))]));
        save(&world, &cases[1], ledger(&[other]));
        for case in &cases {
            assert_eq!(codes(&world, case), found);
        }
        let reply = import(&world.trader(), "ledger", export(&world.trader(), "ledger"));
        assert_eq!(reply.text().contains("different terms"), !found.is_empty());
        assert_eq!(counts(reply), [0, 0, 2, 0]);
    }
}

#[test]
fn a_contract_stops_counting_under_a_rulebook_that_takes_none() {
    let (world, day) = (World::with(CURRENT), "2026-08-05");
    super::contracts::lodge(&world.trader(), &[("supplier", "Invented Gas")]).ok();
    world.at("2026-08-04T19:00:00-05:00");
    let (trader, case) = (world.trader(), open(&world.trader(), UNIT, day, "12.00"));
    let mix = json!({ "hours": ["15"], "gas_percent": "100", "oil_percent": "0" });
    trader.put(&format!("/resources/{UNIT}/offer-fuel-mix/{day}"), mix).ok();
    save(&world, &case, ledger(&[ledgers::with(trade("C-1", "400", "12.00"), "kind", "contract")]));
    assert_eq!(codes(&world, &case), [""; 0]);

    world.put_rulebook("name = 'first'\nextends = 'nprr847'").ok();
    assert_eq!(codes(&world, &case), ["contract_not_allowed", "under_ten_percent"]);
    world.put_rulebook("name = 'later'\nextends = 'current'").ok();
    assert_eq!(codes(&world, &case), [""; 0]);
}

#[test]
fn a_day_left_to_the_report_is_announced_once_when_the_rulebook_drops_it() {
    let mut world = World::with(&format!("{CURRENT}\nnotices_beside_report = false"));
    world.open_case();
    world.at("2026-01-26T10:00:00-06:00");
    assert!(world.notices().is_empty());
    for (rulebook, now) in [("nprr847", "01-27"), ("current", "01-28"), ("nprr847", "02-20")] {
        world.stop();
        let kept = world.settings.lines().filter(|line| !line.starts_with("rulebook")).collect::<Vec<_>>().join("\n");
        world.settings = format!("{kept}\nrulebook = '{rulebook}'");
        world.start();
        world.at(&format!("2026-{now}T10:00:00-06:00"));
        assert_eq!(world.notices().len(), 1);
        // The report was public, and stays so.
        assert_says(&world.public(&format!("/reports/{DAY}")).text(), &["2026-01-15,15,1"]);
    }
    assert_says(&world.notices()[0], &["January 15, 2026", "1 Resource"]);
}
