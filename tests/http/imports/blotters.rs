//! Deals and burn from different systems, as separate files.

use serde_json::json;

use super::{assert_refused, assert_says, counts, fleet, import, stored};
use crate::support::{
    DAY, World,
    ledgers::{self, open},
};

const DEALS: &str = "Deal #,Cpty,B/S,Trade Date,Time,Flow Date,Volume (Dth),Price,Status\n";
const BUY: &str = "A1,Invented Gas,B,1/14/2026,4:00 PM,1/15/2026,800,12,Confirmed\n";
const BURN: &str = "Unit,Date,HE,Burn (therms)\nALPHA_GT1,1/15/2026,15,10000\n";
const OTHER_BURN: &str = "Unit,Date,HE,Burn (therms)\nALPHA_GT2,1/15/2026,15,30000\n";
const A1: &str = "A1 spot 2026-01-14T16:00:00-06:00 800 12.00";

/// With a case for each of two units, on the day after.
fn two_cases() -> (World, [String; 2]) {
    let world = fleet();
    let cases = ["ALPHA_GT1", "ALPHA_GT2"].map(|unit| open(&world.trader(), unit, DAY, "12.00"));
    world.at(ledgers::DAY_AFTER);
    (world, cases)
}

#[track_caller]
fn send(world: &World, file: &str) -> String {
    import(&world.trader(), "ledger", file).ok().to_string()
}

fn ledgers_of(world: &World) -> String {
    stored(&world.trader(), "ledger")
}

#[test]
fn a_blotter_and_burn_sheets_give_the_same_ledgers_in_any_order_and_again() {
    let blotter = format!(
        "{DEALS}{BUY}A2,Invented Gas,S,1/14/2026,5:00 PM,1/15/2026,300,20,Confirmed\n\
         A3,Invented Gas,B,1/14/2026,6:00 PM,1/15/2026,100,30,Void\n{BUY}"
    );
    for files in [[&*blotter, BURN, OTHER_BURN], [BURN, &blotter, OTHER_BURN], [OTHER_BURN, BURN, &blotter]] {
        let (world, cases) = two_cases();
        let said = files.map(|file| send(&world, file)).concat();
        assert_says(&said, &["A2: a sale", "A3: void", "the same as row 2", "therms to MMBtu"]);
        let both = format!("GT1 15 15 1000; GT1 15 15 200 {A1}; GT2 15 15 3000; GT2 15 15 600 {A1}");
        assert_eq!(ledgers_of(&world), both);
        assert_eq!(ledgers::codes(&world, &cases[0]), [""; 0]);
        for file in files {
            assert_eq!(counts(import(&world.trader(), "ledger", file))[..2], [0, 0], "{file}");
        }
        assert_eq!(stored(&world.rival(), "ledger"), "");
        world.run(&["verify"]);
    }
}

#[test]
fn deals_wait_for_their_burn_through_a_restore_unless_they_are_voided() {
    let (world, _) = two_cases();
    let second = BUY.replace("A1", "A2");
    assert_says(&send(&world, &format!("{DEALS}{BUY}{second}")), &["2 deals waiting"]);
    let void = format!("{DEALS}{}", second.replace("Confirmed", "Cancelled"));
    assert_says(&send(&world, &void), &["trade A2", "1 deal waiting"]);

    let backup = world.folder.path().join("all.zip");
    world.run(&["backup", backup.to_str().unwrap()]);
    let mut restored = World::empty("");
    restored.stop();
    restored.run(&["restore", backup.to_str().unwrap()]);
    restored.hold_clock(ledgers::DAY_AFTER);
    restored.start();
    let trader = restored.client("", &world.trader().token);
    import(&trader, "ledger", BURN).ok();
    assert_eq!(stored(&trader, "ledger"), format!("GT1 15 15 1000; GT1 15 15 800 {A1}"));
}

#[test]
fn a_program_replaces_what_its_file_gives_and_is_told_what_went() {
    let (world, _) = two_cases();
    send(&world, BURN);
    send(&world, &format!("{DEALS}{BUY}"));
    let other = format!("{DEALS}{}", BUY.replace("A1", "A2"));
    let added = import(&world.trader(), "ledger?existing=add&dry_run=true", &*other).ok();
    assert_eq!(
        (&added["removed"], &added["rows"][0]["detail"]),
        (&json!(null), &json!("ALPHA_GT1, 2026-01-15: 2 purchases, burn for 1 hour"))
    );
    assert_says(&send(&world, &other), &["the purchase of trade A1"]);
    assert_eq!(ledgers_of(&world), format!("GT1 15 15 1000; GT1 15 15 800 {}", A1.replace("A1", "A2")));

    let whole =
        import(&world.trader(), "ledger", "record,resource,day,hour,mmbtu\nburn,ALPHA_GT1,2026-01-15,16,5\n").ok();
    assert_eq!(whole["removed"], 2);
    assert_says(&whole["removals"].to_string(), &["the purchase of trade A2", "the burn of hour ending 15"]);
    send(&world, BURN);
    assert_eq!(ledgers_of(&world), "GT1 15 15 1000");
}

#[test]
fn an_allocation_by_hand_is_not_spread_again() {
    let (world, cases) = two_cases();
    send(&world, &format!("{DEALS}{BUY}"));
    send(&world, BURN);
    let mut trade = ledgers::with(ledgers::trade("A1", "800", "12"), "kind", "spot");
    trade["allocations"][0]["mmbtu"] = json!("750");
    ledgers::save(&world, &cases[0], ledgers::ledger(&[trade]));
    send(&world, OTHER_BURN);
    assert_eq!(ledgers_of(&world), format!("GT1 15 15 1000; GT1 15 15 750 {A1}; GT2 15 15 3000"));
}

#[test]
fn a_deal_is_not_spread_to_a_resource_that_has_moved_away() {
    let world = fleet();
    send(&world, BURN);
    send(&world, OTHER_BURN);
    world.admin().put(&format!("/resources/ALPHA_GT2/representation/{DAY}"), json!({ "qse": "BRAVO" })).ok();
    send(&world, &format!("{DEALS}{BUY}"));
    open(&world.trader(), "ALPHA_GT1", DAY, "12.00");
    assert_eq!(ledgers_of(&world), format!("GT1 15 15 1000; GT1 15 15 800 {A1}"));
}

#[test]
fn gas_days_and_flow_days_reach_over_operating_days() {
    let world = fleet();
    open(&world.trader(), "ALPHA_GT1", DAY, "12.00");
    world.at("2026-01-15T19:00:00-06:00");
    open(&world.trader(), "ALPHA_GT1", "2026-01-16", "12.00");
    world.at("2026-01-19T09:00:00-06:00");
    let burn = "Unit,Gas Day,HE,Dth\nALPHA_GT1,1/15/2026,24,100\nALPHA_GT1,1/15/2026,1,300\nALPHA_GT1,1/16/2026,10,50\nALPHA_GT2,1/15/2026,24,999\n";
    assert_says(&send(&world, burn), &["ALPHA_GT2 has no case"]);
    let deal = |days: &str, volume: &str| {
        format!(
            "Deal,Seller,Trade Time,{days},{volume},Price\nA1,Invented Gas,2026-01-14 16:00,1/15/2026,1/16/2026,400,12\n"
        )
    };
    assert_refused(
        import(&world.trader(), "ledger", deal("Start Date,End Date", "Volume")),
        &["each day's volume or their total"],
    );

    send(&world, &deal("Gas Day,Through", "Dth/day"));
    let burns = ["GT1 15 24 100", "GT1 16 1 300; GT1 16 10 50"];
    assert_eq!(
        ledgers_of(&world),
        format!("{}; GT1 15 24 100 {A1}; {}; GT1 16 1 300 {A1}; GT1 16 10 400 {A1}", burns[0], burns[1])
    );
}

#[test]
fn a_deal_whose_meaning_is_in_doubt_is_refused() {
    let (world, _) = two_cases();
    let refused = |file: String, words| assert_refused(import(&world.trader(), "ledger", file), words);
    let with = |good, bad| format!("{DEALS}{}", BUY.replace(good, bad));
    refused(with(",B,", ",X,"), &["row 2, column C", "neither Buy nor Sell"]);
    refused(with("Confirmed", "Amended"), &["row 2, column I", "in force"]);
    refused(with("800", "-800"), &["could be a sale"]);
    refused(with("800", "#N/A"), &["spreadsheet's error"]);
    refused(format!("{DEALS}{BUY}{}", BUY.replace("Confirmed", "Void")), &["row 3", "takes back the trade of row 2"]);
    refused(format!("{DEALS}{BUY}{}", BUY.replace("800", "900")), &["row 3", "also in row 2"]);
    refused(format!("{DEALS}{BUY}").replace("Cpty", "Who"), &["no column for Supplier"]);
    refused(format!("{DEALS}{BUY}").replace("(Dth)", "(Mcf)"), &["Mcf"]);
    refused(BURN.replace("Burn (therms)", "Meter 4"), &["no column for MMBtu"]);
    refused(BURN.replace(",15,", ",15-16,"), &["each hour's burn or their total"]);
    let many: String = (0..201).map(|id| BUY.replace("A1", &format!("B{id}"))).collect();
    refused(format!("{DEALS}{many}"), &["row 202", "at most 200 deals"]);
    let power = format!("{DEALS}{BUY}").replace("Status", "Commodity").replace("Confirmed", "Power");
    assert_says(&send(&world, &power), &["not physical gas"]);
    assert_eq!(ledgers_of(&world), "");
}

#[test]
fn in_the_browser_a_file_adds_and_anything_that_it_removes_is_shown_first() {
    let (world, cases) = two_cases();
    ledgers::save(&world, &cases[0], ledgers::clean("T-1"));
    let browser = world.browser(&world.trader());
    let file = |hour| format!("record,resource,operating_day,hour,mmbtu\nburn,ALPHA_GT1,2026-01-15,{hour},900\n");
    let preview = browser.get("/imports").form("/imports/ledger").attach("file", "burn.csv", file(16)).send().ok();
    assert_eq!(preview.texts("#removed li"), [""; 0]);
    let replacing = browser.get(&format!("{}?existing=replace", preview.path));
    assert_says(&replacing.texts("#removed li").concat(), &["trade T-1", "the burn of hour ending 15"]);
    preview.form(&preview.path).send().ok();
    assert_says(&ledgers_of(&world), &["GT1 15 15 1000; GT1 15 16 900; GT1 15 15 400 T-1"]);

    let together = browser.get("/cases/selection?all=yes").form("/cases/selection/ledger");
    together.attach("ledger", "burn.csv", file(15)).send().ok().says("earlier figures for the burn of hour ending 15");
    assert_says(&ledgers_of(&world), &["GT1 15 15 1000"]);
}
