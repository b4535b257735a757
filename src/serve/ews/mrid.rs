//! The mRID, ERCOT's name for a bid: `QSE.YYYYMMDD.EFC[.resource[.HH[-HH]]]`, with `TPO` for an offer.

use std::{fmt, ops::RangeInclusive, str::FromStr};

use itertools::Itertools;

use crate::values::{BadValue, Day, Hour, Labelled, OperatingHour, QseCode, ResourceName, coded_enum};

coded_enum! {
    /// A kind of bid, with the name of its element as its label.
    Product {
        Efc = "EFC", "EFC";
        Tpo = "TPO", "ThreePartOffer";
    }
}

impl Product {
    pub fn of_element(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|it| it.label() == name)
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Mrid {
    pub qse: QseCode,
    pub day: Day,
    pub product: Product,
    pub scope: Scope,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Scope {
    Day,
    Resource(ResourceName),
    /// 2R sorts between 2 and 3, so `01-03` has it and `01-02` does not.
    Hours(ResourceName, RangeInclusive<Hour>),
}

impl Mrid {
    pub fn of(qse: &QseCode, day: Day, product: Product, resource: &ResourceName) -> Self {
        Self { qse: qse.clone(), day, product, scope: Scope::Resource(resource.clone()) }
    }

    /// That of a Resource's whole bid, of the same QSE, day and kind.
    pub fn whole(&self, resource: &ResourceName) -> Self {
        Self::of(&self.qse, self.day, self.product, resource)
    }

    pub fn resource(&self) -> Option<&ResourceName> {
        match &self.scope {
            Scope::Day => None,
            Scope::Resource(resource) | Scope::Hours(resource, _) => Some(resource),
        }
    }

    pub fn covers(&self, hour: Hour) -> bool {
        !matches!(&self.scope, Scope::Hours(_, hours) if !hours.contains(&hour))
    }
}

impl FromStr for Mrid {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        let misshapen = || BadValue::quoting(text, "is not an mRID like QSE.20260115.EFC.RESOURCE.07-09");
        let parts = text.splitn(6, '.').collect_vec();
        let [qse, day, product, rest @ ..] = parts.as_slice() else { return Err(misshapen()) };
        let day = compact_day(day).filter(|_| !text.contains(char::is_whitespace)).ok_or_else(misshapen)?;
        let scope = match rest {
            [] => Scope::Day,
            [resource] => Scope::Resource(resource.parse()?),
            [resource, hours] => Scope::Hours(resource.parse()?, hour_range(day, hours)?),
            _ => return Err(misshapen()),
        };
        Ok(Self { qse: qse.parse()?, day, product: product.parse().map_err(|_| misshapen())?, scope })
    }
}

fn compact_day(text: &str) -> Option<Day> {
    let digits: u32 = text.parse().ok().filter(|_| text.len() == "YYYYMMDD".len())?;
    Day::from_ymd((digits / 10_000).try_into().ok()?, digits / 100 % 100, digits % 100)
}

fn hour_range(day: Day, text: &str) -> Result<RangeInclusive<Hour>, BadValue> {
    let hour = |text: &str| {
        let name = text.strip_prefix('0').unwrap_or(text).parse()?;
        OperatingHour::new(day, name).map(OperatingHour::hour)
    };
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let range = hour(first)?..=hour(last)?;
    if range.is_empty() || text.contains('+') {
        return Err(BadValue::quoting(text, "is not a run of hours ending, like 07-09"));
    }
    Ok(range)
}

impl fmt::Display for Mrid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}.{}", self.qse, self.day.date().format("%Y%m%d"), self.product)?;
        match &self.scope {
            Scope::Day => Ok(()),
            Scope::Resource(resource) => write!(f, ".{resource}"),
            Scope::Hours(resource, hours) => {
                let ends = [hours.start(), hours.end()].into_iter().dedup();
                write!(f, ".{resource}.{}", ends.map(|hour| format!("{:0>2}", hour.to_string())).format("-"))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, sample::Index};

    use super::*;
    use crate::values::{any_day, p, seeded};

    fn hours(text: &str) -> String {
        let mrid: Mrid = p(text);
        OperatingHour::all(mrid.day).map(OperatingHour::hour).filter(|&hour| mrid.covers(hour)).join(" ")
    }

    #[test]
    fn a_range_has_the_repeated_hour_only_if_it_reaches_it() {
        assert_eq!(hours("Q.20261101.EFC.R.01-03"), "1 2 2R 3");
        assert_eq!(hours("Q.20261101.EFC.R.01-02"), "1 2");
        assert_eq!(hours("Q.20261101.EFC.R.2R"), "2R");
        assert_eq!(hours("Q.20261101.EFC.R.02R-4"), "2R 3 4");
        assert_eq!(hours("Q.20260308.EFC.R.02-04"), "2 4");
    }

    #[test]
    fn what_names_no_bid_is_refused() {
        for day in ["2026015", "+0260115", "20260230", "18991231", "2026-01-15"] {
            assert!(format!("Q.{day}.EFC").parse::<Mrid>().is_err(), "{day}");
        }
        for end in ["", "COP.R", "EFC.", "EFC. R", "EFC.R.", "EFC.R.01.02"] {
            assert!(format!("Q.20260115.{end}").parse::<Mrid>().is_err(), "{end}");
        }
        for hours in ["00", "25", "2R", "09-07", "01-", "-01", "+1", "01-02-03"] {
            assert!(format!("Q.20260115.EFC.R.{hours}").parse::<Mrid>().is_err(), "{hours}");
        }
    }

    const CODE: &str = "[A-Z0-9][A-Z0-9_-]{0,20}";

    fn any_mrid() -> impl Strategy<Value = Mrid> {
        let day = prop_oneof![any_day(), Just(p("2026-11-01")), Just(p("2026-03-08"))];
        (CODE, day, CODE, any::<[Index; 2]>(), 0..4, any::<Index>()).prop_map(
            |(qse, day, resource, ends, kind, product)| {
                let all = OperatingHour::all(day).collect_vec();
                let [a, b] = ends.map(|end| end.get(&all).hour());
                let scope = match kind {
                    0 => Scope::Day,
                    1 => Scope::Resource(p(&resource)),
                    _ => Scope::Hours(p(&resource), a.min(b)..=a.max(b)),
                };
                Mrid { qse: p(&qse), day, product: *product.get(Product::ALL), scope }
            },
        )
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn an_mrid_reads_back_as_it_was_written(mrid in any_mrid()) {
            prop_assert_eq!(mrid.to_string().parse(), Ok(mrid));
        }

        #[test]
        fn an_mrid_covers_one_unbroken_run_of_its_day(mrid in any_mrid()) {
            let runs = OperatingHour::all(mrid.day).map(|it| mrid.covers(it.hour())).dedup();
            prop_assert_eq!(runs.filter(|&covered| covered).count(), 1);
        }

        #[test]
        fn a_damaged_mrid_is_refused_or_has_one_meaning(
            mrid in any_mrid(),
            place in any::<Index>(),
            damage in "[-.+0-9R ]{0,2}|\\PC",
        ) {
            let mut text = mrid.to_string();
            let place = place.index(text.len());
            text.replace_range(place..=place, &damage);
            if let Ok(read) = text.parse::<Mrid>() {
                prop_assert_eq!(read.to_string().parse(), Ok(read));
            }
        }
    }
}
