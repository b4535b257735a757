use std::collections::BTreeMap;

use proptest::prelude::*;
use rust_decimal::{Decimal, dec};
use serde_json::json;

use super::{
    ceiling::Terms,
    fuel::{self, GuaranteedFuel},
    ledger::{FuelLedger, FuelUnit},
    outcome::share_out,
};
use crate::{
    rules::ruc::{commitment::Commitments, guarantee::Figures, starts::Timeline},
    values::{Cost, Day, p, seeded},
};

fn ceiling(
    base: Decimal,
    guaranteed: Decimal,
    burned: Decimal,
    price: Decimal,
    unit: FuelUnit,
    revised: bool,
) -> Decimal {
    let all = json!([{ "hour": "15", "mmbtu": burned.to_string() }]);
    let purchase = json!({
        "trade_id": "T", "supplier": "S", "kind": "spot", "purchased_at": "2026-01-15T08:00:00-06:00",
        "mmbtu": burned.to_string(), "price": price.to_string(), "allocations": all,
    });
    let ledger =
        FuelLedger { unit, lines: serde_json::from_value(json!({ "purchases": [purchase], "burn": all })).unwrap() };
    let fuel = GuaranteedFuel {
        base: Some(base),
        quantity: Some(guaranteed),
        pays_excess: revised,
        ruc_hours: vec![p("15")],
        ..GuaranteedFuel::default()
    };
    let terms = Terms {
        fuel: Some(&fuel),
        ledger: Some(&ledger),
        last_purchase_day: None,
        excess_burn: p("1.20"),
        extra_fuel: Decimal::ZERO,
        penalties: Decimal::ZERO,
        true_up_change: None,
    };
    terms.work_out().ceiling.unwrap()
}

#[test]
fn a_price_that_equals_a_base_of_thirds_is_not_above_it() {
    let base = dec!(3) * (Decimal::ONE + dec!(0.5) / dec!(1.5));
    assert_eq!(ceiling(base, dec!(100), dec!(120), dec!(4), FuelUnit::Mmbtu, true), dec!(0));
}

#[test]
fn the_largest_inputs_do_not_overflow() {
    let (volume, price) = (dec!(99999999.9999), dec!(999999.9999));
    for unit in FuelUnit::ALL {
        assert!(ceiling(dec!(-1e16), dec!(1e12), volume, price, *unit, true) > Decimal::ZERO);
    }
}

#[test]
fn the_curve_is_straight_between_its_points_and_level_beyond_them() {
    let points = json!([{ "mw": 40, "heat_rate": 10 }, { "mw": 60, "heat_rate": 11 }, { "mw": 100, "heat_rate": 15 }]);
    let curve = serde_json::from_value(points).unwrap();
    assert_eq!(fuel::area(&curve, dec!(50), dec!(70)), dec!(107.5) + dec!(115));
    assert_eq!(fuel::area(&curve, dec!(30), dec!(110)), dec!(100) + dec!(210) + dec!(520) + dec!(150));
    assert_eq!(fuel::area(&curve, dec!(10), dec!(20)), dec!(100));
}

#[test]
fn a_block_is_followed_past_midnight() {
    let of = |hours: &[u8]| -> Commitments {
        let hours: Vec<_> = hours.iter().map(|hour| json!({ "hour": hour.to_string(), "by": "ruc" })).collect();
        serde_json::from_value(json!({ "hours": hours })).unwrap()
    };
    let (name, day, next) = (p("UNIT"), p::<Day>("2026-01-15"), p::<Day>("2026-01-16"));
    let timeline = Timeline::of([(&name, day, &of(&[5, 23, 24])), (&name, next, &of(&[1, 2, 9]))]);
    assert_eq!(fuel::blocks(&timeline, day, 2), [(1, day), (4, next)]);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_ceiling_never_exceeds_what_was_paid_and_the_revision_never_lowers_it(
        base in 0..200_000_i64, guaranteed in 0..50_000_i64, burned in 1..50_000_i64, price in 0..2_000_000_i64,
    ) {
        let (base, price) = (Decimal::new(base, 4), Decimal::new(price, 4));
        let [old, new] = [false, true].map(|it| ceiling(base, guaranteed.into(), burned.into(), price, FuelUnit::Mmbtu, it));
        prop_assert!(Decimal::ZERO <= old && old <= new && new <= price * Decimal::from(burned) + dec!(0.005));
    }

    #[test]
    fn a_grant_is_shared_to_the_cent_and_never_lowers_what_a_qse_gets(
        ceilings in prop::collection::vec(0..9_999_999_i64, 1..31), percent in 0..=100_i64,
        guarantee in 0..99_999_999_i64, revenue in -9_999_999..99_999_999_i64,
    ) {
        let amount = Cost::try_from(Decimal::new(ceilings.iter().sum::<i64>() * percent / 100, 2)).unwrap();
        let ceilings: BTreeMap<_, _> = p::<Day>("2025-12-31").after().zip(ceilings.iter().map(|it| Decimal::new(*it, 2))).collect();
        let shares = share_out(amount, &ceilings);
        prop_assert_eq!(shares.values().sum::<Decimal>(), amount.get());
        // A payment is negative, and a clawback positive.
        let owed = |granted: Decimal| {
            let (guarantee, revenue) = (Some(Decimal::new(guarantee, 3) + granted), Some(Decimal::new(revenue, 3)));
            let it = Figures { guarantee, minimum_energy_revenue: revenue, ..Figures::NOTHING };
            it.make_whole().unwrap() + it.clawback().unwrap()
        };
        for (share, ceiling) in shares.values().zip(ceilings.values()) {
            prop_assert!(Decimal::ZERO <= *share && share <= ceiling);
            prop_assert!(owed(*share) <= owed(Decimal::ZERO));
        }
    }
}
