//! What the validator is shown, and where the decision starts from.

use serde_json::json;

use crate::support::{
    DAY, Page, World,
    ledgers::{DAY_AFTER, clean, complete, save, trade, with},
};

const PATH: &str = "/cases/1/decide";

fn form_page(world: &World) -> Page {
    world.browser(&world.validator()).get(PATH).ok()
}

/// 12.00 in four hours. The ledger gives 12.00, 10.00, 13.00, and 12.00 on 5% of the burn.
fn mixed_case() -> World {
    let world = World::new();
    let hours = [("15", "400", "12.00"), ("16", "400", "10.00"), ("17", "400", "13.00"), ("18", "50", "12.00")];
    world.trader().submit("ALPHA_GT1", DAY, &hours.map(|(hour, ..)| (hour, "12.00"))).ok();
    let purchases = hours.map(|(hour, mmbtu, price)| {
        with(trade(hour, mmbtu, price), "allocations", json!([{ "hour": hour, "mmbtu": mmbtu }]))
    });
    let burn = hours.map(|(hour, ..)| json!({ "hour": hour, "mmbtu": "1000" }));
    save(&world, "/cases/1", json!({ "purchases": purchases, "burn": burn }));
    complete(&world.officer(), "/cases/1");
    world.at(DAY_AFTER);
    world
}

#[test]
fn each_hour_shows_its_prices_its_share_its_findings_and_its_caps() {
    let rows = form_page(&mixed_case()).rows("Hours");
    assert_eq!(
        rows.iter().map(|row| row[..8].join("|")).collect::<Vec<_>>(),
        [
            "15|12.00|12.00|4.50|40||126.00|126.00",
            "16|12.00|10.00|4.50|40|Price differs|126.00|105.00",
            "17|12.00|13.00|4.50|40|Price differs|126.00|126.00",
            "18|12.00|12.00|4.50|5|Under 10% of burn|126.00|31.50",
        ]
    );
}

#[test]
fn the_form_suggests_the_lower_price_or_rejection_and_wants_a_written_reason() {
    let world = mixed_case();
    let form = form_page(&world).form(PATH);
    let suggested = [15, 16, 17, 18].map(|hour| ["outcome", "wafp"].map(|it| form.value(&format!("{it}.{hour}"))));
    assert_eq!(suggested, [["approved", ""], ["approved", "10.00"], ["approved", ""], ["rejected", ""]]);

    let refused = form.send().status(422);
    assert_eq!(refused.attributes("[aria-invalid]", "name"), ["reason"]);
    refused.form(PATH).set("reason", "As the ledger shows.").send().ok().says("Partly approved");
    let caps = world.trader().get(&format!("/resources/ALPHA_GT1/moc/{DAY}")).ok();
    let validated = [14, 15, 16, 17].map(|index| &caps["hours"][index]["validated"][0]["cap"]);
    assert_eq!(validated, ["126.00", "105.00", "126.00", "31.50"]);
}

#[test]
fn a_validator_may_overrule_a_finding_and_the_case_then_says_so() {
    let world = mixed_case();
    let overruled = [("outcome.18", "approved"), ("wafp.16", ""), ("reason", "The meter was misread.")];
    let page = form_page(&world).form(PATH).fill(&overruled).send().ok();
    assert!(page.texts(".note").concat().contains("Under 10% of burn"));
    assert_eq!(world.trader().get("/cases/1").ok()["state"], "approved");
}

#[test]
fn an_hour_can_be_rejected_although_a_lower_price_was_suggested_for_it() {
    let world = mixed_case();
    form_page(&world).form(PATH).fill(&[("outcome.16", "rejected"), ("reason", "No invoice.")]).send().ok();
    let caps = world.trader().get(&format!("/resources/ALPHA_GT1/moc/{DAY}")).ok();
    assert_eq!(caps["hours"][15]["validated"][0]["cap"], "31.50");
}

#[test]
fn a_clean_case_starts_as_rejected_until_it_is_attested_and_then_takes_one_click() {
    let world = World::new();
    let case = world.open_case();
    save(&world, &case, clean("T-1"));
    world.at(DAY_AFTER);
    assert_eq!(form_page(&world).form(PATH).value("outcome.15"), "rejected");
    complete(&world.officer(), &case);
    form_page(&world).form(PATH).send().ok();
    assert_eq!(world.trader().get(&case).ok()["state"], "approved");
}
