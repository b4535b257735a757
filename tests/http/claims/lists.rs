//! What the queue says of each claim, and filtering, searching and walking through it.

use serde_json::{Value, json};

use crate::support::{
    Client, DAY, World,
    inputs::filing,
    ledgers::{DAY_AFTER, clean, complete, csv_rows, decide, ledger, open, pick, save, saved, trade, with},
    steps::{Steps, costs, text},
};

/// The named fields of each claim in the list, joined by commas.
#[track_caller]
fn lines(client: &Client, query: &str, fields: &[&str]) -> Vec<String> {
    let line = |item: &Value| fields.iter().map(|field| text(&item[field])).collect::<Vec<_>>().join(",");
    client.get(&format!("/claims?{query}")).ok()["items"].as_array().unwrap().iter().map(line).collect()
}

#[track_caller]
fn ids(client: &Client, query: &str) -> String {
    lines(client, query, &["id"]).join(" ")
}

/// Cases 1 to 3, of ALPHA_GT1, GT2 and GT3, at 12.00, 20.00 and 12.00 in hour 15.
fn three_cases() -> (World, [String; 3]) {
    let world = World::new();
    ["ALPHA_GT2", "ALPHA_GT3"].iter().for_each(|name| world.add_resource("ALPHA", name));
    let prices = [("ALPHA_GT1", "12.00"), ("ALPHA_GT2", "20.00"), ("ALPHA_GT3", "12.00")];
    let cases = prices.map(|(resource, wafp)| open(&world.trader(), resource, DAY, wafp));
    (world, cases)
}

#[test]
fn findings_and_stakes_follow_other_ledgers_the_index_and_the_costs() {
    let (world, [first, second, _]) = three_cases();
    let validator = world.validator();
    let figures = || lines(&validator, "", &["at_stake", "at_stake_gap", "findings"]);
    save(&world, &first, clean("T1"));
    // 1,000 MMBtu × (12.00 − 3.00 − 0.50)
    assert_eq!(figures(), ["8500.00,null,[]", "null,No ledger,null", "null,No ledger,null"]);
    assert_eq!(["finding=none", "finding=any"].map(|it| ids(&validator, it)), ["1", ""]);

    save(&world, &second, ledger(&[trade("T1", "400", "20.00")]));
    let both = r#"["trade_over_allocated","trade_conflict"]"#;
    assert_eq!(figures()[..2], [format!("8500.00,null,{both}"), format!("16500.00,null,{both}")]);
    for (query, expected) in [
        ("finding=trade_conflict", "1 2"),
        ("finding=no_burn", ""),
        ("finding=none", ""),
        ("order=stake", "2 1 3"),
        ("order=newest&finding=any", "2 1"),
        ("min_stake=8500", "1 2"),
        ("min_stake=8500.01", "2"),
        ("min_stake=0", "1 2"),
    ] {
        assert_eq!(ids(&validator, query), expected, "{query}");
    }
    let (mut seen, mut cursor) = (Vec::new(), String::new());
    for _ in 0..3 {
        let page = validator.get(&format!("/claims?order=stake&limit=1&cursor={cursor}")).ok();
        assert_eq!((&page["count"], &page["count_is_capped"]), (&json!(3), &json!(false)));
        seen.push(text(&page["items"][0]["id"]));
        cursor = text(&page["next"]);
    }
    assert_eq!((seen.join(" "), &*cursor), ("2 1 3".into(), "null"));
    assert_eq!(validator.get("/claims?limit=1").ok()["count"], 3);

    save(&world, &second, with(ledger(&[trade("T2", "400", "20.00")]), "burn", json!([])));
    world.approve_costs(with(costs(), "fuel_adder", "1.25"), "25");
    assert_eq!(figures()[..2], ["7750.00,null,[]", r#"null,Burn missing,["no_burn"]"#]);
    world.at(DAY_AFTER);
    world.set_fip(DAY, "10.50");
    assert_eq!(figures()[0], r#"250.00,null,["below_threshold"]"#);
    assert_eq!(ids(&validator, "finding=below_threshold"), "1 3");

    decide(&world, &first, "rejected", None);
    assert_eq!(lines(&validator, "state=rejected", &["turn", "at_stake", "at_stake_gap"]), ["nobody,null,null"]);
    assert_eq!(["finding=any", "finding=any&state=rejected"].map(|it| ids(&validator, it)), ["2 3", "1"]);
    let rows = csv_rows(&saved(validator.get("/lists/claims?format=csv&finding=any")));
    assert_eq!(
        pick(&rows, &["kind", "id", "turn", "at_stake", "at_stake_gap", "findings"]),
        ["case,2,qse,,Burn missing,no_burn", "case,3,qse,,No ledger,below_threshold"]
    );
    assert_eq!(pick(&csv_rows(&saved(validator.get("/lists/cases?format=csv&finding=no_burn"))), &["case"]), ["2"]);
    let refusal = validator.get("/claims?turn=mine&finding=lost&min_stake=-1&from=x");
    refusal.refused(422, "invalid_input");
    assert!(["turn", "finding", "min_stake", "from"].iter().all(|name| refusal.text().contains(name)));
}

#[test]
fn homes_show_whose_turn_it_is_and_a_lapsed_case_is_nobodys_debt() {
    let (world, [first, second, third]) = three_cases();
    world.at(DAY_AFTER);
    let [officer, monitor] = [world.officer(), world.monitor()].map(|user| world.browser(&user));
    monitor.get("/").says("ERCOT has referred no case to you");
    assert!(!officer.get("/").text().contains("Ready to attest"));

    save(&world, &first, clean("T1"));
    world.trader().upload(&second, "invoice", "invoice.txt", "invented").ok();
    let home = officer.get("/").says("ALPHA_GT1 (1), ALPHA_GT2 (1)").says("Attest all 2");
    let selection = officer.get(&home.attributes(".ready .button", "href")[0]).says("ALPHA_GT2");
    assert!(!selection.text().contains("ALPHA_GT3"));

    complete(&world.officer(), &first);
    complete(&world.officer(), &second);
    world.ask(&second);
    let validator = world.validator();
    assert_eq!(["turn=qse", "turn=ercot", "ready=true"].map(|it| ids(&validator, it)), ["3 2", "1", ""]);
    assert_eq!(ids(&validator, "turn=ercot&state=awaiting_documents"), "");

    validator.post(&format!("{third}/monitor-notice"), json!({})).ok();
    assert_eq!(monitor.get("/").texts(".card:first-of-type tbody th"), ["ALPHA_GT3Case 3 · ALPHA"]);
    assert_eq!([&validator, &world.trader()].map(|it| ids(it, "referred=true")), ["3", ""]);

    world.at("2026-03-20T09:00:00-05:00");
    assert_eq!(lines(&validator, "state=lapsed", &["id", "turn"]), ["3,ercot"]);
    let cards = world.browser(&world.trader()).get("/").texts("section.card");
    let card = |title| cards.iter().find(|it| it.starts_with(title)).unwrap();
    assert!(card("You owe ERCOT").contains("ALPHA_GT2") && !card("You owe ERCOT").contains("ALPHA_GT3"));
    assert!(card("With ERCOT").contains("ALPHA_GT3"));
}

#[test]
fn search_finds_days_trades_suppliers_and_files_and_nothing_out_of_sight() {
    let (world, [first, second, third]) = three_cases();
    let (trader, rival, validator) = (world.trader(), world.rival(), world.validator());
    let from = |supplier: &str, id| ledger(&[with(trade(id, "400", "12.00"), "supplier", supplier)]);
    save(&world, &first, from("Bravo Gas, L.P.", "ICE-48812"));
    save(&world, &second, from("BP", "T1"));
    trader.upload(&first, "invoice", "GT3 Invoice_100%.pdf", "invented").ok();
    let theirs = open(&rival, "BRAVO_GT1", DAY, "12.00");
    rival.put(&format!("{theirs}/ledger"), from("Heron Energy", "H-7")).ok();
    // Once its price is withdrawn, a case's next ledger is a draft.
    trader.delete(&format!("{third}/hours/15")).ok();
    trader.put(&format!("/resources/ALPHA_GT3/ledger/{DAY}"), from("Secret Supplier", "DRAFT-1")).ok();

    for (search, for_ercot, for_alpha) in [
        ("GT3 Jan 15", "3", "3"),
        ("15th january 2026 gt3", "3", "3"),
        ("Thu Jan. 15, gt2", "2", "2"),
        ("gt1 1/15", "1 4", "1"),
        ("GT3 Jan 14", "", ""),
        ("48812", "1", "1"),
        ("ice-48812 jan 15", "1", "1"),
        ("T1", "1 2 4", "1 2"),
        ("bp", "2", "2"),
        ("bravo gas", "1", "1"),
        ("bravo", "4", "1"),
        ("\"bravo\"", "1", "1"),
        ("invoice_100%.PDF", "1", "1"),
        ("invoice%pdf", "", ""),
        ("heron", "4", ""),
        ("H-7", "4", ""),
        ("secret", "", ""),
        ("draft-1", "", ""),
        ("case #2", "2", "2"),
    ] {
        let query = format!("q={}", form_urlencoded::byte_serialize(search.as_bytes()).collect::<String>());
        assert_eq!([&validator, &trader].map(|it| ids(it, &query)), [for_ercot, for_alpha], "{search}");
    }
    assert_eq!(ids(&rival, "q=48812"), "");

    // What a Resource Entity files is hidden from its QSE.
    let (owner, officer) = (world.add_user("owner@plant.example", "resource-entity", None), world.officer());
    for party in [&officer, &owner] {
        let oath = json!({ "name": "Invented", "title": "Invented", "entity": owner.email });
        party.post("/resources/ALPHA_GT1/cost-filer", oath).ok();
    }
    owner.post("/resources/ALPHA_GT1/filings", filing()).ok();
    owner.upload("/filings/1", "other", "overhaul.txt", "invented").ok();
    assert_eq!([&validator, &officer].map(|it| lines(it, "q=overhaul", &["path"]).concat()), ["/filings/1", ""]);
    owner.get("/claims?q=overhaul").refused(403, "forbidden");
}

#[test]
fn next_case_goes_through_the_queue_or_a_saved_view() {
    let (world, cases) = three_cases();
    world.at(DAY_AFTER);
    cases.iter().for_each(|case| complete(&world.officer(), case));
    let browser = world.browser(&world.validator());
    let next = |query: &str| browser.get(&format!("/next?{query}")).ok().path;
    assert_eq!(["", "after=case:1", "after=case:3"].map(next), ["/cases/1", "/cases/2", "/cases/1"]);
    decide(&world, &cases[1], "approved", None);
    assert_eq!(["after=case:2", "after=case:1", "after=case:99"].map(next), ["/cases/3", "/cases/3", "/cases/1"]);
    assert_eq!(next("state=approved"), "/cases/2");
    browser.get("/next?after=case:2&state=approved").says("Nothing else is waiting");
    browser.get("/next?after=2").status(422);

    let keep = |address: &str, name| browser.get(address).form("/views").set("name", name).send();
    keep("/cases?q=gt1&order=due&turn=", "Mine").says("Saved the view").says("1 claim");
    let page = keep("/cases?q=gt2", "mine");
    assert_eq!(page.attributes(".views a", "href"), ["/cases?q=gt2"]);
    keep("/cases?q=gt3", &"x".repeat(41)).status(422).says("at most 40");
    assert!(world.browser(&world.monitor()).get("/cases").texts(".views").is_empty());

    let page = page.form("/views/follow").send().says("Next case now follows “mine”");
    assert_eq!(next(""), "/cases/2");
    page.form("/views/remove").send().says("Removed the view");
    assert_eq!(next(""), "/cases/1");
}
