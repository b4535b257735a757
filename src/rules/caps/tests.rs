use proptest::prelude::*;

use super::*;
use crate::{
    rules::costs::verifiable::HeatRatePoint,
    values::{p, seeded},
};

const DAY: &str = "2026-01-15";

fn unit(in_service: &str, fip: &str) -> Inputs {
    Inputs {
        day: p(DAY),
        plant: Plant { commercial_operations_date: p(in_service), lsl: p("20"), hsl: p("100") },
        fip: Some(IndexPrice { price: p(fip), day: p(DAY) }),
        standing: Standing::default(),
        fop: None,
        cfip: None,
        fiprr: None,
        average_fip: Some(p(fip)),
        costs: None,
        capacity_factor: None,
    }
}

impl Inputs {
    fn burning_gas(mut self, heat_rate: &str, om: &str, capacity_factor: &str) -> Self {
        let points = ["20", "100"].map(|mw| HeatRatePoint { mw: p(mw), heat_rate: p(heat_rate) });
        let costs =
            VerifiableCosts::above_lsl(points.to_vec().try_into().unwrap(), p(om), None, ["100", "0", "0"].map(p));
        self.costs = Some(CostsInForce { effective_on: p("2020-01-01"), costs, standard: None, reverted_on: None });
        self.capacity_factor = Some((p("2026-01"), p(capacity_factor)));
        self
    }

    fn cap_under(&self, rulebook: &Rulebook, offer: Option<OfferMix>, wafp: Option<&str>) -> String {
        curve(rulebook, self, offer, wafp.map(p), Working::Shown).unwrap().points[0].cap.to_string()
    }

    fn cap(&self, wafp: Option<&str>) -> String {
        self.cap_under(&Rulebook::amended(""), None, wafp)
    }
}

#[test]
fn without_verifiable_costs_the_generic_term_stands_alone() {
    assert_eq!(unit("1989-06-01", "3.01").cap(None), "31.61");
    assert_eq!(unit("2004-01-01", "3.00").cap(Some("12.00")), "126.00");
    assert_eq!(unit("2004-01-02", "3.00").cap(Some("12.00")), "174.00");
}

#[test]
fn with_verifiable_costs_the_greater_term_wins() {
    let old = unit("1989-06-01", "3.00").burning_gas("11", "4.00", "25");
    assert_eq!(old.cap(None), "51.00");
    assert_eq!(old.cap(Some("12.00")), "163.20");
    assert_eq!(unit("2010-06-01", "3.00").burning_gas("7", "2.55", "50").cap(Some("12.00")), "174.00");
    assert_eq!(unit("1989-06-01", "359.14").burning_gas("12.5", "5.66", "4").cap(Some("400.00")), "7007.92");
}

#[test]
fn an_offers_fuel_mix_replaces_the_approved_one_and_needs_a_fop_for_oil() {
    let rulebook = Rulebook::amended("");
    let offer = Some(OfferMix { gas_percent: p("80"), oil_percent: p("20") });
    let mut inputs = unit("1989-06-01", "3.00").burning_gas("11", "4.00", "0.5");
    assert_eq!(curve(&rulebook, &inputs, offer, None, Working::Shown), Err(Missing::Fop));
    inputs.fop = Some(IndexPrice { price: p("18.00"), day: p(DAY) });
    assert_eq!(inputs.cap_under(&rulebook, offer, Some("12.00")), "223.80");
}

#[test]
fn solid_fuel_takes_the_fuel_adder() {
    let mut inputs = unit("1989-06-01", "3.00").burning_gas("10", "4.02", "60");
    let costs = &mut inputs.costs.as_mut().unwrap().costs;
    (costs.gas_percent, costs.solid_percent, costs.fuel_adder) = (p("10"), p("90"), Some(p("1.10")));
    assert_eq!(inputs.cap(None), "34.67");
}

#[test]
fn each_capacity_factor_band_includes_its_lower_edge() {
    // The term before the multiplier is 10 × 10.00 + 0 = 100.
    for (edge, at, below) in
        [("50", 110, 115), ("30", 115, 120), ("20", 120, 125), ("10", 125, 130), ("5", 130, 140), ("1", 140, 150)]
    {
        let cap = |factor: Decimal| unit("1989-06-01", "3").burning_gas("10", "0", &factor.to_string()).cap(Some("10"));
        assert_eq!(cap(p(edge)), format!("{at}.00"));
        assert_eq!(cap(p::<Decimal>(edge) - Decimal::new(1, 4)), format!("{below}.00"));
    }
}

#[test]
fn a_missing_capacity_factor_takes_the_lowest_multiplier() {
    let inputs = Inputs { capacity_factor: None, ..unit("1989-06-01", "3").burning_gas("10", "0", "0") };
    assert_eq!(inputs.cap(Some("10")), "110.00");
}

#[test]
fn a_rulebook_can_drop_the_multiplier_from_a_day() {
    let from = |day| Rulebook::amended(&format!("[[multipliers]]\nfrom = '{day}'\nvalue = []\nsource = 'test'"));
    let inputs = unit("1989-06-01", "3.00").burning_gas("11", "4.00", "25");
    assert_eq!(inputs.cap_under(&from("2026-01-15"), None, Some("12.00")), "136.00");
    assert_eq!(inputs.cap_under(&from("2026-01-16"), None, Some("12.00")), "163.20");
}

fn cents(value: i64) -> String {
    Decimal::new(value, 2).to_string()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_cap_agrees_with_whole_number_arithmetic(
        fip in 0..99_999_999_i64, wafp in 0..99_999_999_i64, rate in 0..99_900_i64, om in 0..9_999_900_i64,
    ) {
        let inputs = unit("1989-06-01", &cents(fip)).burning_gas(&cents(rate), &cents(om), "30");
        // Both terms in millionths of a dollar.
        let generic = 1050 * fip.max(wafp) * 100;
        let verifiable = (rate * wafp.max(fip + 50) + om * 100) * 115;
        prop_assert_eq!(inputs.cap(Some(&cents(wafp))), cents((generic.max(verifiable) + 5_000) / 10_000));
    }

    #[test]
    fn a_higher_price_never_lowers_the_cap(fip in -500..50_000_i64, wafp in 0..50_000_i64, more in 0..50_000_i64) {
        let inputs = unit("2010-06-01", &cents(fip)).burning_gas("13.2", "4", "12");
        let caps = [None, Some(cents(wafp)), Some(cents(wafp + more))].map(|wafp| p::<Decimal>(&inputs.cap(wafp.as_deref())));
        prop_assert!(caps.is_sorted());
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_capacity_contract_lifts_the_lowest_point_just_above_the_offer_cap(fip in 0..20_000_i64, factor in 0..100_i64) {
        let mut inputs = unit("1989-06-01", &cents(fip)).burning_gas("11.37", "4", &factor.to_string());
        inputs.standing.capacity_contracts.insert(p(DAY), p(DAY));
        // One cent of O&M is at most a cent and a half of cap.
        prop_assert!(["5000.01", "5000.02"].contains(&inputs.cap(None).as_str()));
    }
}
