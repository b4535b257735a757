//! The two April reports on a year's make-whole payments: Protocol 5.6.1(8)(g) and 4.4.9.3.3(2).

use std::collections::BTreeMap;

use rust_decimal::Decimal;
use serde::Serialize;
use utoipa::ToSchema;

use super::{
    charge::ChargeType,
    statement::{Body, Source},
};
use crate::values::{ResourceName, quotient_to_cents, to_cents};

/// The RUC Make-Whole Payments of Final statements, added up.
#[derive(Debug, Default)]
pub struct MakeWhole {
    total: Decimal,
    on_ppa: BTreeMap<ResourceName, Decimal>,
    of_other: BTreeMap<ResourceName, Decimal>,
    /// How many Resources' days have none because an input was missing.
    pub withheld_days: usize,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct AprilReport {
    /// False if these Resources had no such payment, and the Protocol then asks for no report.
    pub is_required: bool,
    /// Below zero, as on the statements.
    pub make_whole: Decimal,
    /// Of all RUC Make-Whole Payments. Null if there were none.
    pub percent: Option<Decimal>,
    /// How many Resources were of this class at the year's end, paid or not.
    pub resource_count: usize,
    pub payments: Vec<YearsPayment>,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct YearsPayment {
    pub resource: ResourceName,
    pub make_whole: Decimal,
}

impl MakeWhole {
    pub fn add(&mut self, statement: &Body) {
        let paid = statement.lines.iter().filter(|it| it.charge_type == ChargeType::MakeWhole && !it.amount.is_zero());
        for line in paid {
            self.total += line.amount;
            let Some(Source { name, is_other, rests_on_ppa, .. }) =
                line.source.and_then(|it| statement.sources.get(it))
            else {
                continue;
            };
            for (_, class) in
                [(rests_on_ppa, &mut self.on_ppa), (is_other, &mut self.of_other)].into_iter().filter(|it| *it.0)
            {
                *class.entry(name.clone()).or_default() += line.amount;
            }
        }
        self.withheld_days += statement.gaps().iter().filter(|(_, of, _)| of.contains(&ChargeType::MakeWhole)).count();
    }

    pub fn total(&self) -> Decimal {
        to_cents(self.total)
    }

    pub fn needs_a_report(&self) -> bool {
        !self.on_ppa.is_empty() || !self.of_other.is_empty()
    }

    pub fn ppa_report(&self, resource_count: usize) -> AprilReport {
        self.report(&self.on_ppa, resource_count)
    }

    pub fn other_report(&self, resource_count: usize) -> AprilReport {
        self.report(&self.of_other, resource_count)
    }

    fn report(&self, class: &BTreeMap<ResourceName, Decimal>, resource_count: usize) -> AprilReport {
        let make_whole = to_cents(class.values().sum());
        let payment =
            |(name, sum): (&ResourceName, &Decimal)| YearsPayment { resource: name.clone(), make_whole: *sum };
        AprilReport {
            is_required: !class.is_empty(),
            make_whole,
            percent: make_whole.saturating_mul(Decimal::ONE_HUNDRED).checked_div(self.total).map(quotient_to_cents),
            resource_count,
            payments: class.iter().map(payment).collect(),
        }
    }
}
