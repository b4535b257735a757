//! Prices that rest on a supply contract, which `current` takes from 2026-08-01 to 2027-03-31.

use serde_json::{Value, json};

use crate::support::inputs::*;

const FIRST: &str = "2026-08-01";

fn purchase(kind: &str, at: &str, mmbtu: &str) -> Value {
    json!({
        "trade_id": kind, "supplier": "Invented Gas", "kind": kind, "purchased_at": at,
        "mmbtu": mmbtu, "price": "12.00", "allocations": [{ "hour": "15", "mmbtu": mmbtu }],
    })
}

/// 50 MMBtu from a contract and any `spot` purchase, against a burn of 1,000.
fn ledger(spot: Option<&str>) -> Value {
    let mut purchases = vec![purchase("contract", "2025-06-01T09:00:00-05:00", "50")];
    purchases.extend(spot.map(|mmbtu| purchase("spot", "2026-07-31T15:00:00-05:00", mmbtu)));
    json!({ "purchases": purchases, "burn": [{ "hour": "15", "mmbtu": "1000" }] })
}

#[test]
fn a_contract_price_and_its_declaration_belong_to_the_provisions_days_alone() {
    let world = World::with(CURRENT);
    for (day, taken) in [("2026-07-31", false), (FIRST, true), ("2027-03-31", true), ("2027-04-01", false)] {
        world.at(&format!("{day}T06:00:00-05:00"));
        let case = accepted(&world.trader(), UNIT, day, &[("15", "12.00")]);
        let reply = world.trader().put(&format!("{case}/ledger"), ledger(None));
        if taken {
            assert_eq!(reply.ok()["purchases"][0]["kind"], "contract");
        } else {
            assert_refused(reply, &[day, "supply contract"]);
        }
        world.officer().attest(&case).ok();
        assert_eq!(text(&world.case(&case)["attestation"]["declaration"]).contains("variable"), taken, "{day}");
    }
}

#[test]
fn the_default_rulebook_takes_no_contract_price() {
    let reply = World::new().trader().put(&format!("/resources/{UNIT}/ledger/{FIRST}"), ledger(None));
    assert_refused(reply, &["supply contract"]);
}

#[test]
fn the_contract_part_needs_an_offer_and_the_contract_in_place_of_ten_percent() {
    let world = World::with(CURRENT);
    world.at("2026-08-01T06:00:00-05:00");
    let trader = world.trader();
    let case = accepted(&trader, UNIT, FIRST, &[("15", "12.00")]);
    let findings_of = |spot| {
        trader.put(&format!("{case}/ledger"), ledger(spot)).ok();
        listed(&world.validator(), &format!("{case}/findings"), "code")
    };
    assert_eq!(findings_of(None), ["contract_without_offer", "contract_not_on_file"]);
    let offer = json!({ "hours": ["15"], "gas_percent": "100", "oil_percent": "0" });
    trader.put(&format!("/resources/{UNIT}/offer-fuel-mix/{FIRST}"), offer).ok();
    assert_eq!(findings_of(None), ["contract_not_on_file"]);
    trader.upload(&case, "contract", "supply.txt", "invented contract").ok();
    assert_eq!(findings_of(None), ["contract_not_on_file"], "a document comes too late under paragraph (o)");
    let no_notice = "name = 'ours'\nextends = 'current'\n[[contract_notice_days]]\nsource = 'Invented'\nvalue = 0\n";
    world.put_rulebook(no_notice).ok();
    assert!(findings_of(None).is_empty());

    // In a mix, the purchases still have their own test to pass.
    assert_eq!(findings_of(Some("99.9")), ["under_ten_percent"]);
    assert!(findings_of(Some("100")).is_empty());
}
