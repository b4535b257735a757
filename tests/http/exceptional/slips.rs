//! The grid sends what it shows, asks about what looks odd, and loses nothing.

use serde_json::json;

use super::grid::{cells, filled, grid, prices};
use crate::support::{DAY, PASSWORD, Page, World, ledgers};

/// Presses the button that says that the prices are right.
pub fn confirm(page: Page) -> Page {
    let marks = page.attributes("button[name=confirm]", "value").remove(0);
    page.status(422).form("/submit").set("confirm", &marks).send()
}

#[test]
fn only_what_the_grid_shows_is_sent_and_nothing_typed_is_lost() {
    let world = World::new();
    world.add_resource("ALPHA", "ALPHA_GT2");
    grid(&world).set("fill_price", "20").send().status(422).says("Fill the grid first");

    let typed =
        [("wafp.ALPHA_GT1.1", "11"), ("wafp.ALPHA_GT1.15", "12"), ("wafp.ALPHA_GT2.15", "13"), ("fill_price", "20")];
    let narrowed = grid(&world).fill(&typed).set("resource", "ALPHA_GT1").to("/submit/show").send().ok();
    let form = narrowed.says("1 price kept, not sent").form("/submit");
    assert_eq!((cells(&form, "ALPHA_GT1", ["14", "15"]), form.value("fill_price")), (["", "12"], "20"));
    // Ticked again but not yet drawn, its price is still out of sight.
    form.clone().set("resource", "ALPHA_GT2").send().status(422).says("The grid is empty");
    let other = form.clone().set("resource", "ALPHA_GT2").to("/submit/show").send().ok().form("/submit");
    assert_eq!(cells(&other, "ALPHA_GT2", ["15"]), ["13"]);

    // Hour 1 closes, and the sign-in ends.
    world.hold_clock("2026-01-14T23:00:00-06:00");
    let browser = world.browser(&world.trader());
    let form =
        browser.get(&format!("/submit?day={DAY}")).form("/submit").fill(&typed[1..]).set("resource", "ALPHA_GT1");
    browser.get("/").form("/sign-out").send().ok();
    let held = form.send().status(403).says("Nothing was sent").form("/submit");
    browser.sign_in("trader@alpha.example", PASSWORD).ok();
    let back = held.send().status(403).says("from an earlier sign-in").form("/submit");
    assert_eq!(world.trader().get("/submissions").each("id").len(), 0);

    back.send().ok().says("1 price for ALPHA_GT2").says("fill box was not used");
    assert_eq!(prices(&world), ["15=12.00"]);
    assert_eq!(world.trader().get("/cases").each("id").len(), 1);
}

#[test]
fn a_price_that_looks_like_a_slip_is_shown_with_its_cap_and_sent_only_once_confirmed() {
    let world = World::new();
    let form = filled(grid(&world), &[("fill_to", "4"), ("fill_price", "14")]).set("wafp.ALPHA_GT1.3", "140");
    let asked = form.send().status(422).says("Hour ending 1 closes at Jan 14 23:00 CST");
    // With no verifiable costs, the cap is 10.5 times the price.
    let why = "The other hours are about $14.00. FIP is only $3.00.";
    assert_eq!(asked.rows("Prices to check"), [["ALPHA_GT1, 3", "140.00", why, "31.50", "1470.00"]]);
    assert_eq!(world.trader().get("/submissions").each("id").len(), 0);

    // A confirmation covers only the price that was shown. Hour 1 closes meanwhile, and keeps its cell.
    let marks = asked.attributes("button[name=confirm]", "value").remove(0);
    world.hold_clock("2026-01-14T23:00:00-06:00");
    let again =
        asked.form("/submit").fill(&[("confirm", &marks), ("wafp.ALPHA_GT1.3", "1400")]).send().says("14700.00");
    confirm(again).ok().says("1 price refused").says("closed at");
    assert_eq!(prices(&world), ["2=14.00", "3=1400.00", "4=14.00"]);
    grid(&world).set("wafp.ALPHA_GT1.3", "14").send().ok();

    world.trader().put("/cases/1/ledger", ledgers::clean("T-1")).ok();
    grid(&world).set("wafp.ALPHA_GT1.15", "21").send().status(422).says("Your ledger gives $12.00");
    grid(&world).set("wafp.ALPHA_GT1.15", "12").send().ok();

    let path = format!("/resources/ALPHA_GT1/offer/{DAY}");
    let offer = world.browser(&world.trader()).get(&path).form(&path);
    let offer = offer.fill(&[("output_1", "forty"), ("price_1", "36.75"), ("output_2", "100"), ("gas_percent", "all")]);
    let page = offer.send().status(422);
    assert_eq!(page.attributes("[aria-invalid]", "name"), ["gas_percent", "output_1", "price_2"]);
    let page = page.form(&path).fill(&[("output_1", "40"), ("price_2", "667.50"), ("gas_percent", "100")]).send();
    let page = page.status(422).says("$667.50 for 100 MW is far from $36.75");
    assert!(page.rows("Offers by hour").is_empty());
    page.form(&path).set("confirm", &page.attributes("[name=confirm]", "value")[0]).send().ok().says("is saved");
}

#[test]
fn a_pasted_day_takes_its_open_hours_and_one_form_withdraws_them() {
    let world = World::new();
    world.add_resource("ALPHA", "ALPHA_GT2");
    world.at("2026-01-15T18:30:00-06:00");
    let day: String = (1..=24).map(|hour| format!("12.{hour:02}\r\n")).collect();
    filled(grid(&world), &[("fill_column", &day)]).send().ok();
    assert_eq!(prices(&world), ["21=12.21", "22=12.22", "23=12.23", "24=12.24"]);

    let page = world.browser(&world.trader()).get(&format!("/withdraw?day={DAY}")).ok();
    assert_eq!(page.rows("Prices to withdraw")[1][..2], ["ALPHA_GT2", "21–24"]);
    world.hold_clock("2026-01-15T19:00:00-06:00");
    page.form("/withdraw").send().ok().says("6 prices withdrawn. Too late for hour ending 21");
    assert_eq!(prices(&world), ["21=12.21"]);
}

#[test]
fn receipts_are_found_by_resource_day_channel_outcome_and_qse() {
    let world = World::new();
    let trader = world.trader();
    world.add_resource("ALPHA", "ALPHA_GT2");
    grid(&world).fill(&[("wafp.ALPHA_GT1.15", "12"), ("wafp.ALPHA_GT2.15", "4")]).send().ok();
    trader.submit("ALPHA_GT2", "2026-01-16", &[("15", "12")]).ok();
    crate::imports::import(&trader, "wafps", format!("resource,operating_day,hour,wafp\nALPHA_GT2,{DAY},9,12\n")).ok();
    world.rival().submit("BRAVO_GT1", DAY, &[("15", "12")]).ok();
    let validator = world.validator();
    for (query, ids) in [
        ("resource=ALPHA_GT2", "3 2 1"),
        ("operating_day=2026-01-16", "2"),
        ("channel=form", "1"),
        ("channel=file", "3"),
        ("channel=api&outcome=accepted", "4"),
        ("outcome=refused", "2 1"),
        ("outcome=refused&resource=ALPHA_GT1", ""),
        ("qse=BRAVO", "4"),
    ] {
        assert_eq!(validator.get(&format!("/submissions?{query}")).each("id").join(" "), ids, "{query}");
    }
    assert_eq!(trader.get("/submissions?qse=BRAVO").each("id").len(), 0);
    let browser = world.browser(&trader);
    assert_eq!(browser.get("/submissions?channel=file").ok().rows("Receipts").len(), 1);
    assert_eq!(browser.get("/lists/receipts?channel=file&format=csv").reply.text().lines().count(), 2);

    let body = json!({ "resource": "ALPHA_GT1", "operating_day": DAY, "hours": [{ "hour": "15", "wafp": "12" }],
                       "sent_at": "2026-01-14T18:30:00-06:00" });
    assert!(trader.post("/submissions", body).refused(422, "invalid_input").contains("own installation"));
    let file = format!("resource,operating_day,hour,wafp,sent_at\nALPHA_GT2,{DAY},9,12,2026-01-14 18:30\n");
    crate::imports::assert_refused(crate::imports::import(&trader, "wafps", file), &["own installation"]);
    world.run(&["verify"]);
}
