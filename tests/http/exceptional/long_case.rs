//! Deciding a case of 24 hours.

use serde_json::json;

use crate::support::{
    DAY, World,
    ledgers::{DAY_AFTER, complete, open, save, trade, with},
    steps::Steps,
};

const PATH: &str = "/cases/1/decide";

#[test]
fn hours_that_are_alike_are_decided_in_one_row_below_the_qses_answer() {
    let world = World::new();
    let hours: Vec<_> = (1..=24).map(|hour: u8| hour.to_string()).collect();
    let prices: Vec<_> = hours.iter().map(|it| (&**it, if it == "7" { "13.00" } else { "12.00" })).collect();
    world.trader().submit("ALPHA_GT1", DAY, &prices).ok();
    let each = |mmbtu| hours.iter().map(|hour| json!({ "hour": hour, "mmbtu": mmbtu })).collect::<Vec<_>>();
    let purchase = with(trade("T-1", "9600", "12.00"), "allocations", each("400"));
    save(&world, "/cases/1", json!({ "purchases": [purchase], "burn": each("1000") }));
    world.officer().attest("/cases/1").ok();
    let other = open(&world.rival(), "BRAVO_GT1", DAY, "12.00");
    complete(&world.rival(), &other);
    world.at(DAY_AFTER);
    let request = format!("/cases/1/requests/{}", world.ask("/cases/1")["id"]);
    world.browser(&world.trader()).get(&request).form(&request).set("answer", "The Invented Line.").send().ok();

    let browser = world.browser(&world.validator());
    let page = browser.get(PATH).says("Which pipeline carried it?").says("The Invented Line.");
    let page = page.says("The ledger has no document behind it");
    assert_eq!(page.rows("Hours").iter().map(|row| &row[0]).collect::<Vec<_>>(), ["1–6, 8–24", "7"]);
    assert_eq!(browser.get(&format!("{PATH}?show=hours")).rows("Hours").len(), 24);

    let refused = page.form(PATH).fill(&[("wafp.like1", "cheap"), ("wafp.7", "dear")]).send().status(422);
    assert_eq!(refused.attributes("[aria-invalid]", "name"), ["wafp.like1", "wafp.7", "reason"]);
    assert_eq!(refused.texts(".errors li").len(), 3);
    let mended = [("wafp.like1", "$10.00"), ("wafp.7", "12.00"), ("reason", "A fee was included.")];
    let next = refused.form(PATH).fill(&mended).set("then", "next").send().ok().says("Case 1: Partly approved");
    assert!(next.path.starts_with(&other), "{}", next.path);
    // The generic heat rate is 10.5.
    assert_eq!(["1", "7", "24"].map(|hour| world.caps(DAY, hour)[2].clone()), ["105.00", "126.00", "105.00"]);
}

#[test]
fn in_house_the_form_records_what_ercot_decided_whatever_is_on_file() {
    let world = World::empty("in_house = 'ALPHA'");
    world.add_resource("ALPHA", "ALPHA_GT1");
    world.set_fip(DAY, "3.00");
    world.open_case();
    world.at(DAY_AFTER);
    let page = world.browser(&world.trader()).get(PATH).says("Record ERCOT's decision on ALPHA_GT1");
    let form = page.form(PATH);
    assert_eq!(["outcome.15", "reason"].map(|name| form.value(name)), ["approved", ""]);
    form.set("reason", "By letter.").send().ok().says("Approved. ERCOT's decision is recorded");
}
