//! Three-Part Supply Offers.

use serde_json::{Value, json};

use crate::support::{inputs::*, unit::*};

fn curve(points: &[(&str, &str)]) -> Value {
    json!({ "curve": points.iter().map(|(mw, price)| json!({ "mw": mw, "price": price })).collect::<Vec<_>>() })
}

fn prices(cold: &str, minimum_energy: &str) -> Value {
    json!({ "startup": starts("100", "100", cold), "minimum_energy": minimum_energy })
}

fn standing(world: &World) -> Value {
    world.trader().get(&format!("/resources/{UNIT}/offers/{DAY}")).ok()["hours"].clone()
}

#[test]
fn an_offer_may_be_twice_its_cap_on_the_eves_fip_until_the_day_begins() {
    let world = World::with_unit("");
    world.set_fip(DAY, "6.00");
    let over = world.offer(prices("12000.01", "97.72"));
    assert_eq!(outcomes(&over), ["startup_offer_too_high"]);
    assert_says(&over.text(), &["$12000.00", "4.4.9.2.1(4)"]);
    assert_eq!(outcomes(&world.offer(prices("12000.00", "97.73"))), ["minimum_energy_offer_too_high"]);
    assert_eq!(standing(&world), json!([]));
    for _ in 0..2 {
        assert_eq!(outcomes(&world.offer(prices("12000.00", "97.72"))), ["accepted"]);
    }
    assert_eq!(world.times_recorded("offer.put"), 1);

    // On 6.00: 2 × (1,200 × 6 + 2,400), and 2 × (14.4 × 6 + 5.66).
    world.at("2026-01-15T00:00:00-06:00");
    assert_eq!(outcomes(&world.offer(prices("19200.00", "184.12"))), ["accepted"]);
    let both = with(prices("1", "1"), json!({ "hours": ["2", "3"] }));
    assert_eq!(outcomes(&world.offer(both)), ["adjustment_period_closed", "accepted"]);

    world.commit(UNIT, DAY, &[("15", "ruc")], &[]).ok();
    assert_eq!(outcomes(&world.offer(prices("19200.00", "184.11"))), ["hour_committed"]);
    world.trader().delete(&format!("/resources/{UNIT}/offers/{DAY}/hours/15")).refused(409, "hour_committed");
    assert_eq!(outcomes(&world.offer(with(prices("19200.00", "184.12"), curve(&[("40", "70")])))), ["accepted"]);
    world.trader().delete(&format!("/resources/{UNIT}/offers/{DAY}/hours/3")).ok();
    assert_eq!(column(&standing(&world), "minimum_energy"), ["184.12"]);
}

#[test]
fn a_curve_keeps_to_its_limits_and_gives_the_cap_its_fuel_mix() {
    let world = World::with_unit("");
    let eleven: Vec<_> = (1..=11).map(|mw| json!({ "mw": mw, "price": 20 })).collect();
    let flawed = [
        (json!({ "curve": eleven }), "1 to 10 points"),
        (curve(&[("50", "20"), ("49", "21")]), "point 2"),
        (curve(&[("40", "20"), ("50", "19.99")]), "point 2"),
        (curve(&[("0.9", "20")]), "at least 1 MW"),
        (curve(&[("40", "-250.01")]), "-250.00"),
        (curve(&[("40", "5000.01")]), "5000.00"),
        (with(curve(&[("40", "20")]), json!({ "gas_percent": 80, "oil_percent": 21 })), "101%"),
    ];
    for (offer, limit) in flawed {
        let reply = world.offer(offer);
        assert_eq!(outcomes(&reply), ["offer_curve_invalid"]);
        assert_says(&reply.text(), &[limit, "4.4.9.3.1"]);
    }
    assert_refused(world.offer(json!({})), &["give startup prices"]);

    world.hold_clock("2026-01-14T09:59:59-06:00");
    world.admin().put(&format!("/fuel-prices/{DAY}"), json!({ "fip": "3.00", "fop": "18.00" })).ok();
    let mixed = with(curve(&[("0", "-250"), ("100", "5000")]), json!({ "gas_percent": 80, "oil_percent": 20 }));
    assert_eq!(outcomes(&world.offer(mixed)), ["accepted"]);
    assert_eq!(standing(&world)[0]["day_ahead"], true);
    // (11 × (80% × 3.50 + 20% × 18.00) + 4.00) × 1.10
    assert_eq!(world.caps(DAY, "15")[0], "81.84");

    world.hold_clock("2026-01-14T19:00:00-06:00");
    let gas = json!({ "hours": ["15"], "gas_percent": 100, "oil_percent": 0 });
    world.trader().put(&format!("/resources/{UNIT}/offer-fuel-mix/{DAY}"), gas).ok();
    assert_eq!(world.caps(DAY, "15")[0], "46.75");
    assert_eq!(column(&standing(&world)[0]["curve"], "mw"), ["0", "100"]);

    world.represent(DAY, "BRAVO").ok();
    assert_eq!(world.rival().get(&format!("/resources/{UNIT}/offers/{DAY}")).ok()["hours"], json!([]));
    assert_eq!(standing(&world).as_array().unwrap().len(), 1);
    world.offer(prices("1", "1")).refused(404, "not_found");
}

#[test]
fn the_page_shows_where_the_cap_cuts_and_a_refusal_keeps_what_was_typed() {
    let world = World::with_unit("");
    let (browser, path) = (world.browser(&world.trader()), format!("/resources/{UNIT}/offer/{DAY}"));
    let typed = [
        ("first_hour", "7"),
        ("last_hour", "9"),
        ("output_1", "40"),
        ("price_1", "36.75"),
        ("output_2", "100"),
        ("price_2", "66.75"),
    ];
    let refused = browser.get(&path).form(&path).fill(&typed).set("minimum_energy", "97.73").send().status(422);
    let saved = refused.says("over the limit of $97.72").form(&path).set("minimum_energy", "50").send().ok();
    // The cap is 46.75, a third of the way up.
    let page = saved.says("the cap cuts this offer from 60 MW");
    assert_eq!(page.rows("Offer and cap by output").last().unwrap(), &["100", "66.75", "46.75", "20.00"]);
    assert_eq!(browser.get(&format!("/offers?day={DAY}")).rows("Offers by Resource"), [[UNIT, "7–9", "7–9"]]);
}
