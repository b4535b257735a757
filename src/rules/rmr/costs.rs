//! An RMR unit's actual costs of a month.

use std::collections::BTreeMap;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::records::FuelApproval;
use crate::values::{Cost, Day, Line, coded_enum, to_cents};

pub const MOST_LINES: usize = 500;

coded_enum! {
    /// Warming and test fuel count only if ERCOT approved them beforehand. Only `non-capital` earns the incentive.
    CostCategory {
        Fuel = "fuel", "Fuel";
        WarmingFuel = "warming-fuel", "Warming fuel";
        TestFuel = "test-fuel", "Test fuel";
        NonCapital = "non-capital", "Non-capital";
        Capital = "capital", "Capital";
        FirmFuel = "firm-fuel", "Firm-fuel reservation";
    }
}

impl CostCategory {
    pub fn needs_leave(self) -> bool {
        matches!(self, Self::WarmingFuel | Self::TestFuel)
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct CostLine {
    pub category: CostCategory,
    pub description: Line,
    pub amount: Cost,
    /// When it was burned. Warming and test fuel need it.
    pub day: Option<Day>,
}

impl CostLine {
    /// `approvals` are by first day.
    pub fn counts(&self, approvals: &BTreeMap<Day, FuelApproval>) -> bool {
        let allows = |it: &FuelApproval| if self.category == CostCategory::TestFuel { it.testing } else { it.warming };
        let covered = |day| approvals.range(..=day).any(|(_, it)| day <= it.through && allows(it));
        !self.category.needs_leave() || self.day.is_some_and(covered)
    }
}

/// By category. One that comes to nothing is left out.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Totals(BTreeMap<CostCategory, Decimal>);

impl FromIterator<(CostCategory, Cost)> for Totals {
    fn from_iter<I: IntoIterator<Item = (CostCategory, Cost)>>(amounts: I) -> Self {
        let mut totals = BTreeMap::<_, Decimal>::new();
        for (category, amount) in amounts.into_iter().filter(|(_, amount)| !amount.get().is_zero()) {
            *totals.entry(category).or_default() += amount.get();
        }
        Self(totals)
    }
}

impl Totals {
    pub fn of_lines<'a>(lines: impl IntoIterator<Item = &'a CostLine>) -> Self {
        lines.into_iter().map(|it| (it.category, it.amount)).collect()
    }

    pub fn of(&self, category: CostCategory) -> Decimal {
        to_cents(self.0.get(&category).copied().unwrap_or_default())
    }

    pub fn each(&self) -> impl Iterator<Item = (CostCategory, Decimal)> {
        self.0.iter().map(|(category, amount)| (*category, to_cents(*amount)))
    }

    pub fn sum(&self) -> Decimal {
        to_cents(self.0.values().sum())
    }

    /// What the energy payment is trued up to.
    pub fn fuel(&self) -> Decimal {
        self.of(CostCategory::Fuel) + self.of(CostCategory::WarmingFuel) + self.of(CostCategory::TestFuel)
    }

    /// What standby pays with no incentive on it.
    pub fn passed_through(&self) -> Decimal {
        self.of(CostCategory::Capital) + self.of(CostCategory::FirmFuel)
    }
}

coded_enum! {
    /// What a month is paid on. `unfiled` is zero: its costs did not come in time for the True-Up.
    PaidOn {
        Estimates = "estimates", "Estimates";
        Actual = "actual", "Approved actual costs";
        Unfiled = "unfiled", "Zero: not filed in time";
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Basis {
    Estimates,
    Actual(Totals),
    Unfiled,
}

impl Basis {
    pub fn paid_on(&self) -> PaidOn {
        match self {
            Self::Estimates => PaidOn::Estimates,
            Self::Actual(_) => PaidOn::Actual,
            Self::Unfiled => PaidOn::Unfiled,
        }
    }

    pub fn costs(&self) -> Option<Totals> {
        match self {
            Self::Estimates => None,
            Self::Actual(totals) => Some(totals.clone()),
            Self::Unfiled => Some(Totals::default()),
        }
    }
}
