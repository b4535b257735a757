//! Each fault, beside its nearest innocent neighbour.

use serde_json::json;

use super::*;
use crate::{
    rules::{
        exceptional::{decision::suggest, ledger::FixedCost},
        market::IndexPrice,
        rulebook::Rulebook,
    },
    values::p,
};

/// 300 MMBtu at 14.00 and 100 at 22.00 against a burn of 4,000: 16.00, at exactly 10%.
struct Example {
    wafp: &'static str,
    fip: &'static str,
    ledger: Ledger,
    elsewhere: HashMap<String, Vec<UseElsewhere>>,
}

fn example(change: impl FnOnce(&mut Example)) -> Vec<Finding> {
    let trade = |id, mmbtu, price| {
        json!({ "trade_id": id, "supplier": "Invented Gas", "kind": "intraday", "purchased_at": "2026-01-15T08:00:00-06:00",
                "mmbtu": mmbtu, "price": price, "allocations": [{ "hour": "15", "mmbtu": mmbtu }] })
    };
    let ledger = json!({ "purchases": [trade("a", "300", "14.00"), trade("b", "100", "22.00")], "burn": [{ "hour": "15", "mmbtu": "4000" }] });
    let mut it = Example {
        wafp: "16.00",
        fip: "3.00",
        ledger: serde_json::from_value(ledger).unwrap(),
        elsewhere: HashMap::new(),
    };
    change(&mut it);
    let day = p("2026-01-15");
    let curve =
        serde_json::from_value(json!([{ "mw": "100", "heat_rate": "9" }, { "mw": "600", "heat_rate": "10" }])).unwrap();
    let facts = Facts {
        day,
        prices: &[(p("15"), p(it.wafp))].into(),
        to_beat: Some(PriceToBeat::new(&Rulebook::amended(""), day, IndexPrice { price: p(it.fip), day }, None)),
        approved: &[].into(),
        takes_contracts: false,
        ledger: Some(&it.ledger),
        elsewhere: &it.elsewhere,
        heat_rate: KnownHeatRate::Approved(&curve),
        tolerance_percent: 25,
        offered: &[],
        contracts: &OnFile {
            resource: &p("ALPHA_GT1"),
            day,
            contracts: Vec::new(),
            needs_notice: false,
            has_document: false,
            submitted: [].into(),
        },
    };
    facts.findings()
}

fn codes(change: impl FnOnce(&mut Example)) -> String {
    example(change).iter().map(|finding| finding.code).join(" ")
}

#[test]
fn exactly_ten_percent_passes() {
    assert_eq!(codes(|_| {}), "");
    assert_eq!(codes(|it| it.ledger.burn[0].mmbtu = p("4000.0001")), "under_ten_percent");
}

#[test]
fn a_fee_is_left_out_and_the_lower_price_is_suggested() {
    let findings = example(|it| {
        it.wafp = "17.25";
        it.ledger.fixed_costs.push(FixedCost { description: p("Imbalance fee"), amount: p("500") });
    });
    assert_eq!(findings.iter().map(|it| it.code).collect_vec(), [Code::FixedCostIncluded, Code::WafpMismatch]);
    assert_eq!(findings[1].message, "The purchases give $16.00 ($6400.00 ÷ 400 MMBtu), but $17.25 was submitted.");
    assert_eq!(suggest(p("15"), p("17.25"), Some(p("16.00")), &findings).wafp, Some(p("16.00")));
}

#[test]
fn gas_counts_from_just_after_13_00_until_the_day_ends() {
    let bought = |at| codes(|it| it.ledger.purchases[1].purchased_at = p(at));
    assert_eq!(bought("2026-01-14T13:00:00-06:00"), "purchased_too_early wafp_mismatch under_ten_percent");
    assert_eq!(bought("2026-01-14T13:00:01-06:00"), "");
    assert_eq!(bought("2026-01-15T23:59:59-06:00"), "");
    assert_eq!(bought("2026-01-16T00:00:00-06:00"), "purchased_too_late wafp_mismatch under_ten_percent");
}

#[test]
fn one_cent_either_way_is_a_mismatch() {
    assert_eq!(codes(|it| it.wafp = "16.01"), "wafp_mismatch");
    assert_eq!(codes(|it| it.wafp = "15.99"), "wafp_mismatch");
    // 6,402 ÷ 400 is 16.005, which rounds up.
    assert_eq!(codes(|it| (it.wafp, it.ledger.purchases[1].price) = ("16.01", p("22.02"))), "");
}

#[test]
fn either_price_can_fail_the_threshold() {
    assert_eq!(codes(|it| it.fip = "14.49"), "");
    assert_eq!(codes(|it| it.fip = "14.50"), "below_threshold");
    assert_eq!(codes(|it| (it.fip, it.wafp) = ("14.50", "17.00")), "wafp_mismatch below_threshold");
}

#[test]
fn a_missing_or_zero_burn_cannot_be_tested() {
    assert_eq!(codes(|it| it.ledger.burn.clear()), "no_burn");
    assert_eq!(codes(|it| it.ledger.burn[0].mmbtu = p("0")), "no_burn");
}

#[test]
fn a_trade_may_be_allocated_fully_but_no_more() {
    let shared = |there: &'static str| {
        codes(|it| {
            it.ledger.purchases[0].mmbtu = p("500");
            let trade = &it.ledger.purchases[0];
            let (price, purchased_at) = (trade.price, trade.purchased_at);
            it.elsewhere.insert(
                trade.key(),
                vec![UseElsewhere { place: String::new(), bought: p("500"), allocated: p(there), price, purchased_at }],
            );
        })
    };
    assert_eq!(shared("200"), "");
    assert_eq!(shared("200.0001"), "trade_over_allocated");
}

#[test]
fn a_heat_rate_may_stray_by_the_tolerance_but_no_more() {
    let generating = |mwh| codes(|it| it.ledger.burn[0].mwh = Some(p(mwh)));
    // 4,000 ÷ 320 is 12.5, a quarter above 10; 4,000 ÷ 533.33… is 7.5, a quarter below.
    assert_eq!([generating("320"), generating("533"), generating("0")], ["", "", ""]);
    assert_eq!([generating("319"), generating("534")], ["heat_rate_outlier", "heat_rate_outlier"]);
}

#[test]
fn only_what_a_left_out_line_accounts_for_is_said_to_follow_from_it() {
    let causes = |change: fn(&mut Example)| {
        let early = |it: &mut Example| {
            it.ledger.purchases[1].purchased_at = p("2026-01-14T13:00:00-06:00");
            change(it);
        };
        let causes = causes::of_day(p("2026-01-15"), &example(early));
        causes.iter().map(|it| [it.label].into_iter().chain(it.effects().iter().map(|it| it.0)).join(" > ")).join("; ")
    };
    assert_eq!(causes(|_| {}), "Bought too early > Price differs > Under 10% of burn");
    // With both trades the price is 16.00, so 17.25 has another reason: 1.25 × 400 MMBtu is a fee of 500.
    assert_eq!(causes(|it| it.wafp = "17.25"), "Bought too early > Under 10% of burn; Price differs");
    let with_fee = |it: &mut Example| {
        it.wafp = "17.25";
        it.ledger.burn[0].mmbtu = p("4001");
        it.ledger.fixed_costs.push(FixedCost { description: p("Imbalance fee"), amount: p("500") });
    };
    assert_eq!(causes(with_fee), "Bought too early > Price differs; Fixed cost > Price differs; Under 10% of burn");
}
