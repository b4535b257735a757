//! The 12-month capacity factor, paragraph (e).

use std::{collections::BTreeMap, iter};

use rust_decimal::Decimal;

use crate::values::{Energy, Instant, Megawatts, Month, Percent};

/// The months behind the factor for `month`. It is set by the 20th of the month before, which is then not over.
pub fn window(month: Month) -> impl Iterator<Item = Month> {
    iter::successors(Some(month), |month| Some(month.previous())).skip(2).take(12)
}

/// The months whose factors rest on the generation of `month`.
pub fn months_reached(month: Month) -> impl Iterator<Item = Month> {
    iter::successors(Some(month), |month| Some(month.next())).skip(2).take(12)
}

/// `None` unless all twelve months are known. It is cut, not rounded, so that it never crosses into a higher band.
pub fn compute(month: Month, generation: &BTreeMap<Month, Energy>, hsl: Megawatts) -> Option<Percent> {
    let produced: Decimal =
        window(month).map(|month| generation.get(&month).map(|mwh| mwh.get())).sum::<Option<_>>()?;
    let hours = (month.previous().first_day().at(0) - window(month).last()?.first_day().at(0)).num_hours();
    let percent = (produced * Decimal::ONE_HUNDRED).checked_div(hsl.get() * Decimal::from(hours))?;
    percent.trunc_with_scale(4).clamp(Decimal::ZERO, Decimal::ONE_HUNDRED).try_into().ok()
}

/// When the factors for `month` are posted to all users: once the 20th of the month before is over.
pub fn posting(month: Month) -> Instant {
    month.previous().first_day().plus(20).at(0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::values::p;

    #[test]
    fn february_rests_on_the_calendar_year_before() {
        // 100 MW for the 8,760 hours of 2025 is 876,000 MWh, and half of that is 36,500 a month.
        let mut generation: BTreeMap<Month, Energy> =
            (1..=12).map(|month| (p(&format!("2025-{month}")), p("36500"))).collect();
        assert_eq!(compute(p("2026-02"), &generation, p("100")), Some(p("50")));
        assert_eq!(compute(p("2026-03"), &generation, p("100")), None);
        generation.insert(p("2025-06"), p("36499.999"));
        assert_eq!(compute(p("2026-02"), &generation, p("100")), Some(p("49.9999")));
        generation.values_mut().for_each(|mwh| *mwh = p("-12"));
        assert_eq!(compute(p("2026-02"), &generation, p("100")), Some(p("0")));
    }
}
