//! A dispute's documents beside its ledgers.

use super::*;

#[test]
fn oil_bought_too_late_is_marked_beside_the_invoice() {
    let world = settled("");
    world.at("2026-01-29T09:00:00-06:00");
    let path = dispute(&world, "oil-for-gas", &[DAY], "100");
    let mut late = with(fuel("OIL-7", "200", "116.34"), json!({ "unit": "barrels" }));
    late["purchases"][0]["purchased_at"] = json!("2026-01-28T00:00:00-06:00");
    save(&world, &path, DAY, late);
    let browser = world.browser(&world.validator());
    browser.get(&path).says("The ledger has no document behind it");
    browser.get(&format!("{path}/ledger/{DAY}")).says("Left out Oil bought too late");

    world.trader().upload(&path, "invoice", "invoice.csv", "Deal,Barrels\nOIL-6,10\nOIL-7,200\n").ok();
    let page = browser.get(&format!("{path}/read")).says("Price, $/barrel").says("Left out Oil bought too late");
    assert_eq!(page.attributes(".paper .left-out", "id"), ["row-3"]);
}
