//! Business Days (Protocol 2.1).

use std::collections::BTreeMap;

use chrono::{Datelike, Weekday};

use crate::values::{Day, Line};

/// ERCOT's holidays: the standard ones, under an administrator's corrections.
#[derive(Debug, Default)]
pub struct Calendar {
    /// A named day is a holiday; a day without a name is not, whatever the standard says.
    corrections: BTreeMap<Day, Option<Line>>,
}

impl Calendar {
    /// Of two corrections to one day, the later stands.
    pub fn corrected(corrections: impl IntoIterator<Item = (Day, Option<Line>)>) -> Self {
        Self { corrections: corrections.into_iter().collect() }
    }

    /// The holidays kept in `year`, with their names.
    pub fn holidays(&self, year: i32) -> BTreeMap<Day, &str> {
        // A Saturday New Year's Day is kept in the year before.
        let standard = [year, year.saturating_add(1)].into_iter().filter_map(standard_holidays).flatten();
        let added = self.corrections.iter().filter_map(|(day, name)| Some((*day, name.as_deref()?)));
        standard
            .filter(|(day, _)| !self.corrections.contains_key(day))
            .map(|(day, name)| -> (Day, &str) { (day, name) })
            .chain(added)
            .filter(|(day, _)| day.date().year() == year)
            .collect()
    }

    pub fn is_business_day(&self, day: Day) -> bool {
        !is_weekend(day) && !self.holidays(day.date().year()).contains_key(&day)
    }

    /// The `nth` Business Day after `day`.
    pub fn business_day_after(&self, day: Day, nth: usize) -> Day {
        day.after().filter(|&day| self.is_business_day(day)).take(nth).last().unwrap_or(day)
    }
}

fn is_weekend(day: Day) -> bool {
    matches!(day.date().weekday(), Weekday::Sat | Weekday::Sun)
}

fn standard_holidays(year: i32) -> Option<[(Day, &'static str); 9]> {
    let date = |month, day| Day::from_ymd(year, month, day);
    let first_from = |month, day, weekday| date(month, day)?.minus(1).after().find(|it| it.date().weekday() == weekday);
    let moved = |day: Day, saturday: Day, sunday: Day| match day.date().weekday() {
        Weekday::Sat => saturday,
        Weekday::Sun => sunday,
        _ => day,
    };
    let observed = |day: Day| moved(day, day.minus(1), day.plus(1));
    let thanksgiving = first_from(11, 22, Weekday::Thu)?;
    let (eve, christmas) = (date(12, 24)?, date(12, 25)?);
    Some([
        (observed(date(1, 1)?), "New Year's Day"),
        (first_from(1, 15, Weekday::Mon)?, "Martin Luther King Jr. Day"),
        (first_from(5, 25, Weekday::Mon)?, "Memorial Day"),
        (observed(date(7, 4)?), "Independence Day"),
        (first_from(9, 1, Weekday::Mon)?, "Labor Day"),
        (thanksgiving, "Thanksgiving"),
        (thanksgiving.plus(1), "Day after Thanksgiving"),
        (moved(eve, eve.minus(1), eve.minus(2)), "Christmas Eve"),
        (moved(christmas, christmas.plus(2), christmas.plus(1)), "Christmas Day"),
    ])
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use proptest::prelude::*;

    use super::*;
    use crate::values::{any_day, p, seeded};

    fn holidays(year: i32) -> String {
        Calendar::default().holidays(year).keys().map(|day| day.date().format("%m-%d")).join(" ")
    }

    #[test]
    fn the_holidays_of_2026() {
        assert_eq!(holidays(2026), "01-01 01-19 05-25 07-03 09-07 11-26 11-27 12-24 12-25");
    }

    #[test]
    fn christmas_moves_outward_and_a_saturday_new_year_moves_back() {
        assert!(holidays(2021).ends_with("12-24 12-27 12-31"));
        assert!(holidays(2022).starts_with("01-17"));
        assert!(holidays(2022).ends_with("12-23 12-26"));
        assert!(holidays(2023).ends_with("12-22 12-25"));
    }

    #[test]
    fn a_correction_adds_or_removes_a_holiday() {
        let calendar = Calendar::corrected([(p("2026-12-24"), None), (p("2026-12-28"), Some(p("Christmas")))]);
        assert!(calendar.is_business_day(p("2026-12-24")));
        assert!(!calendar.is_business_day(p("2026-12-28")));
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn counting_business_days_lands_on_one_and_skips_none(day in any_day(), nth in 1..=10_usize) {
            let calendar = Calendar::default();
            let end = calendar.business_day_after(day, nth);
            let passed = day.after().take_while(|&it| it <= end).filter(|&it| calendar.is_business_day(it));
            prop_assert!(calendar.is_business_day(end));
            prop_assert_eq!(passed.count(), nth);
        }

        #[test]
        fn no_standard_holiday_is_lost_to_a_weekend(year in 1990..2190) {
            let days = standard_holidays(year).unwrap().map(|(day, _)| day);
            prop_assert!(days.iter().all_unique());
            prop_assert!(!days.into_iter().any(is_weekend));
        }
    }
}
