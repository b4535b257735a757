//! What a QSE's Settlement Statement says, Protocol 9.5.3.

use std::collections::BTreeMap;

use itertools::Itertools;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::charge::{Charge, ChargeType, Withheld};
use crate::values::{Hour, ResourceName, to_cents};

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct StatementLine {
    pub charge_type: ChargeType,
    pub resource: ResourceName,
    pub hour: Hour,
    pub amount: Decimal,
    /// From the QSE's statement before, or from nothing.
    pub change: Decimal,
    /// Its place among the statement's sources. `None` for a line that has fallen away.
    pub source: Option<usize>,
    /// The amount is the earlier statement's, since an input has gone missing.
    pub is_carried: bool,
}

/// A Resource or train whose day is settled under one set of rules.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Source {
    pub name: ResourceName,
    /// Of a train: its configurations.
    pub resources: Vec<ResourceName>,
    pub is_rmr: bool,
    /// For the April reports.
    pub is_other: bool,
    pub rests_on_ppa: bool,
}

/// What one source comes to.
pub struct Part {
    pub source: Source,
    pub charges: Vec<Charge>,
    pub withheld: Vec<Withheld>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Body {
    pub lines: Vec<StatementLine>,
    /// Each with the place of its source.
    pub withheld: Vec<(usize, Withheld)>,
    pub sources: Vec<Source>,
}

impl Source {
    pub fn goes_by(&self, name: &ResourceName) -> bool {
        self.name == *name || self.resources.contains(name)
    }
}

impl Body {
    /// `earlier` are the lines of the QSE's statement before, for the same day.
    pub fn of(parts: Vec<Part>, earlier: &[StatementLine]) -> Self {
        let (mut body, mut lines) = (Self::default(), BTreeMap::new());
        for (place, Part { source, charges, withheld }) in parts.into_iter().enumerate() {
            for Charge { charge_type, resource, hour, amount } in charges {
                let key = (charge_type, resource, hour);
                lines.entry(key).or_insert((Decimal::ZERO, Some(place), false)).0 += amount;
            }
            body.withheld.extend(withheld.into_iter().map(|it| (place, it)));
            body.sources.push(source);
        }
        let paid = earlier.iter().filter(|it| !it.amount.is_zero());
        let paid: BTreeMap<_, _> = paid.map(|it| ((it.charge_type, it.resource.clone(), it.hour), it.amount)).collect();
        for (key @ (charge_type, resource, _), &amount) in &paid {
            // Taking back what was paid would treat the missing input as zero.
            lines.entry(key.clone()).or_insert_with(|| match body.withholder(*charge_type, resource) {
                Some(place) => (amount, Some(place), true),
                None => (Decimal::ZERO, None, false),
            });
        }
        let line = |(key, (amount, source, is_carried)): (_, (Decimal, _, _))| {
            let change = to_cents(amount - paid.get(&key).copied().unwrap_or_default());
            let (charge_type, resource, hour) = key;
            StatementLine { charge_type, resource, hour, amount: to_cents(amount), change, source, is_carried }
        };
        Self { lines: lines.into_iter().map(line).collect(), ..body }
    }

    /// The place of the source whose gap withholds this charge type.
    pub fn withholder(&self, charge_type: ChargeType, resource: &ResourceName) -> Option<usize> {
        let is_about = |(place, it): &&(usize, Withheld)| {
            it.charge_type == charge_type
                && (it.resource == *resource || self.sources.get(*place).is_some_and(|it| it.goes_by(resource)))
        };
        self.withheld.iter().find(is_about).map(|(place, _)| *place)
    }

    pub fn is_empty(&self) -> bool {
        self.lines.is_empty() && self.withheld.is_empty()
    }

    pub fn changes_anything(&self) -> bool {
        self.lines.iter().any(|it| !it.change.is_zero())
    }

    pub fn total(&self) -> Decimal {
        to_cents(self.lines.iter().map(|it| it.amount).sum())
    }

    pub fn change(&self) -> Decimal {
        to_cents(self.lines.iter().map(|it| it.change).sum())
    }

    /// Each charge type that has lines, with them.
    pub fn by_charge_type(&self) -> impl Iterator<Item = (ChargeType, &[StatementLine])> {
        let groups = self.lines.chunk_by(|a, b| a.charge_type == b.charge_type);
        groups.filter_map(|lines| Some((lines.first()?.charge_type, lines)))
    }

    /// The places of the sources that have something withheld, each with its charge types and gaps.
    pub fn gaps(&self) -> Vec<(usize, Vec<ChargeType>, Vec<&str>)> {
        let of_source = self.withheld.chunk_by(|a, b| a.0 == b.0).filter_map(|all| {
            let gaps = all.iter().flat_map(|(_, it)| &it.gaps).map(String::as_str).unique().collect();
            Some((all.first()?.0, all.iter().map(|(_, it)| it.charge_type).unique().collect(), gaps))
        });
        of_source.collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::values::{p, seeded};

    /// `None` withholds the day.
    fn part(cents: Option<Vec<i32>>) -> Part {
        let (charge_type, resource) = (ChargeType::MakeWhole, p::<ResourceName>("GT1"));
        let charge = |(hour, cents): (u8, &i32)| Charge {
            charge_type,
            resource: resource.clone(),
            hour: p(&hour.to_string()),
            amount: Decimal::new((*cents).into(), 2),
        };
        let gap = Withheld { charge_type, resource: resource.clone(), gaps: vec![] };
        Part {
            charges: (1..).zip(cents.iter().flatten()).map(charge).collect(),
            withheld: cents.is_none().then_some(gap).into_iter().collect(),
            source: Source { name: resource, resources: vec![], is_rmr: false, is_other: false, rests_on_ppa: false },
        }
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn the_changes_add_up_to_the_last_statement_and_a_gap_changes_nothing(
            runs in prop::collection::vec(prop::option::of(prop::collection::vec(-2..3_i32, 0..5)), 1..6),
        ) {
            let (mut last, mut changes) = (Body::default(), Decimal::ZERO);
            for cents in runs {
                let is_withheld = cents.is_none();
                last = Body::of(vec![part(cents)], &last.lines);
                changes += last.change();
                prop_assert_eq!(changes, last.total());
                prop_assert!(!(is_withheld && last.changes_anything()));
            }
        }
    }
}
