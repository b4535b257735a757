//! The payments, as pure arithmetic.

use itertools::Itertools;
use proptest::prelude::*;
use rust_decimal::{Decimal, dec};

use super::{
    DayInputs,
    adjustment::Adjustment,
    agreement::{AgreementForm, Limits},
    costs::{Basis, CostCategory, PaidOn},
    energy::{EnergyInputs, EstimatedPrice, InstructedHour},
    month::{Figures, settle},
    standby::Standby,
    usage::Usage,
};
use crate::values::{Day, OperatingHour, any_day, p, seeded, to_cents};

fn standby(day: Day, lost: Decimal) -> Standby {
    Standby {
        form: AgreementForm::Zonal,
        rate: p("1000"),
        capacity_mw: p("100"),
        tested_mw: None,
        target: p("80"),
        incentive: p("10"),
        window: 4380,
        least_availability: p("35"),
        elapsed: 4379,
        hours: OperatingHour::all(day).map(|it| (it.hour(), lost)).collect(),
        actual: None,
        earlier: Decimal::ZERO,
    }
}

/// Instructed from midnight, an hour for each reading.
fn inputs(day: Day, readings: &[Decimal]) -> DayInputs {
    let hour = |(at, mwh): (OperatingHour, &Decimal)| InstructedHour {
        hour: at.hour(),
        metered: [Some(*mwh); 4],
        start_fuel: dec!(1200) / Decimal::from(readings.len()),
    };
    let energy = EnergyInputs {
        price: EstimatedPrice::Agreed(p("3.5137")),
        curve: ["100", "9", "0.005", "1e-6"].map(p),
        heat_rate: None,
        hours: OperatingHour::all(day).zip(readings).map(hour).collect(),
        true_up: None,
    };
    DayInputs {
        qse: p("ALPHA"),
        resource: p("ALPHA_GT1"),
        day,
        paid_on: PaidOn::Estimates,
        standby: standby(day, Decimal::ZERO),
        energy,
        adjustment: Adjustment::default(),
        misconduct: Vec::new(),
        misconduct_charge: p("10000"),
    }
}

fn actual(fuel: Decimal, non_capital: Decimal) -> Basis {
    let costs = [(CostCategory::Fuel, fuel), (CostCategory::NonCapital, non_capital)];
    Basis::Actual(costs.into_iter().map(|(category, amount)| (category, amount.try_into().unwrap())).collect())
}

#[test]
fn the_zonal_reduction_begins_after_4380_hours_and_is_zero_at_35_percent() {
    // 80%, 70%, just over 35%, and 35%.
    for (lost, second_hour) in
        [(dec!(876), "-1000.00"), (dec!(1314), "-800.00"), (dec!(2846.9781), "-100.01"), (dec!(2847), "0.00")]
    {
        let amounts = standby(p("2026-07-01"), lost).amounts();
        assert_eq!([amounts[0].1, amounts[1].1].map(|it| it.to_string()), ["-1000.00", second_hour]);
    }
}

#[test]
fn the_capacity_factor_is_held_between_0_and_1() {
    let factor = |mw| Standby { tested_mw: Some(p(mw)), ..standby(p("2026-07-01"), Decimal::ZERO) }.capacity_factor();
    assert_eq!(["120", "95", "50", "0"].map(factor), [dec!(1), dec!(0.9), dec!(0), dec!(0)]);
}

#[test]
fn one_missing_reading_withholds_the_true_up_of_every_instructed_day() {
    let mut days = [("2026-01-01", 1), ("2026-01-02", 1), ("2026-01-03", 0)]
        .map(|(day, hours)| inputs(p(day), &vec![dec!(25); hours]));
    days[1].energy.hours[0].metered[3] = None;
    settle(&mut days, &actual(dec!(100), dec!(0)), None);
    assert_eq!(days.each_ref().map(|it| it.charges().1.len()), [1, 1, 0]);
    settle(&mut days, &Basis::Unfiled, None);
    assert_eq!(Figures::of(&days.each_ref()).energy, Some(Decimal::ZERO));
}

#[test]
fn the_largest_inputs_do_not_overflow() {
    let mut days = p::<Day>("2026-01-01").month().days().map(|day| inputs(day, &[dec!(99999); 24])).collect_vec();
    for day in &mut days {
        day.energy.curve = ["999999", "999", "99", "1"].map(p);
        day.energy.price = EstimatedPrice::Agreed(p("999999.9999"));
    }
    settle(&mut days, &actual(dec!(999999999.99), dec!(999999999.99)), None);
    assert!(Figures::of(&days.iter().collect_vec()).energy.is_some());
}

#[test]
fn only_an_instruction_that_passes_a_limit_further_is_warned_of() {
    let limits = Limits { hours: Some(10), mwh: Some(p("900")), starts: Some(2) };
    let before = Usage { hours: 8, starts: 3, mwh: dec!(700), unmetered_mwh: dec!(0) };
    assert_eq!(Usage { hours: 10, unmetered_mwh: dec!(200), ..before }.warnings(before, limits), [""; 0]);
    assert_eq!(
        Usage { hours: 11, unmetered_mwh: dec!(300), ..before }.warnings(before, limits),
        [
            "Hours under the RMR Agreement would reach 11. Its limit is 10.",
            "MWh under the RMR Agreement could reach, at the contract capacity, 1000. Its limit is 900.",
        ]
    );
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_months_hours_add_up_to_its_approved_costs(
        first in any_day(),
        readings in prop::collection::vec(prop::collection::vec(-2_000..30_000_i64, 0..5), 1..8),
        (fuel, non_capital) in (0..99_999_999_i64, 0..99_999_999_i64),
    ) {
        let (fuel, non_capital) = (Decimal::new(fuel, 2), Decimal::new(non_capital, 2));
        let day = |(day, mwh): (Day, Vec<i64>)| inputs(day, &mwh.into_iter().map(|it| Decimal::new(it, 3)).collect_vec());
        let mut days = first.after().zip(readings).map(day).collect_vec();
        settle(&mut days, &actual(fuel, non_capital), None);
        // As a statement keeps them.
        let days: Vec<DayInputs> = serde_json::from_str(&serde_json::to_string(&days).unwrap()).unwrap();
        let figures = Figures::of(&days.iter().collect_vec());
        prop_assert_eq!(figures.energy, Some(-fuel));
        prop_assert_eq!(figures.standby, to_cents(-non_capital * dec!(1.1)));
        prop_assert!(days.iter().flat_map(|it| it.charges().0).all(|it| it.amount.scale() == 2));
    }
}
