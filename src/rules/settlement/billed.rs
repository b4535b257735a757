//! What ERCOT billed a QSE, held against its statement.

use std::collections::BTreeMap;

use itertools::Itertools;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    charge::ChargeType,
    runs::Run,
    statement::{Body, Source},
};
use crate::values::{Day, Dollars, Hour, ResourceName, to_cents};

/// One charge type of one Resource or train, on one statement.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Billed {
    pub day: Day,
    pub run: Run,
    pub resource: ResourceName,
    pub charge_type: ChargeType,
    pub amounts: Amounts,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Amounts {
    Day(Dollars),
    Hours(BTreeMap<Hour, Dollars>),
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, ToSchema)]
pub struct BilledDifference {
    pub charge_type: ChargeType,
    pub resource: ResourceName,
    /// Null where the whole day was billed as one amount.
    pub hour: Option<Hour>,
    /// The statement's. Null while it is withheld.
    pub amount: Option<Decimal>,
    pub billed: Decimal,
    /// Billed less the statement's: above zero, the QSE got less or paid more than is worked out here.
    pub difference: Option<Decimal>,
}

/// The name of the charge type's amount in the Protocol's formulas and ERCOT's extracts.
pub fn determinant(charge_type: ChargeType) -> &'static str {
    match charge_type {
        ChargeType::MakeWhole => "RUCMWAMT",
        ChargeType::Clawback => "RUCCBAMT",
        ChargeType::RmrStandby => "RMRSBAMT",
        ChargeType::RmrEnergy => "RMREAMT",
        ChargeType::RmrAdjustment => "RMRAAMT",
        ChargeType::RmrMisconduct => "RMRNPAMT",
    }
}

impl Billed {
    /// An hour that the bill leaves out was billed nothing.
    pub fn differences(&self, statement: &Body) -> Vec<BilledDifference> {
        let Self { charge_type, resource, .. } = self;
        let is_of_train = |place| statement.sources.get(place).is_some_and(|it: &Source| it.goes_by(resource));
        let lines = statement.lines.iter().filter(|it| it.charge_type == *charge_type);
        let (own, others): (Vec<_>, Vec<_>) = lines.partition(|it| it.resource == *resource);
        // ERCOT bills a train as one, whichever configuration ran.
        let lines = if own.is_empty() {
            others.into_iter().filter(|it| it.source.is_some_and(is_of_train)).collect()
        } else {
            own
        };
        let is_known = statement.withholder(*charge_type, resource).is_none();
        let difference = |hour: Option<Hour>, billed: Dollars| {
            let ours = lines.iter().filter(|it| hour.is_none_or(|hour| it.hour == hour)).map(|it| it.amount).sum();
            let (amount, billed) = (is_known.then(|| to_cents(ours)), to_cents(billed.get()));
            let difference = amount.map(|amount| to_cents(billed - amount));
            BilledDifference { charge_type: *charge_type, resource: resource.clone(), hour, amount, billed, difference }
        };
        match &self.amounts {
            Amounts::Day(billed) => vec![difference(None, *billed)],
            Amounts::Hours(billed) => {
                let hours = billed.keys().copied().chain(lines.iter().map(|it| it.hour)).sorted().dedup();
                hours.map(|hour| difference(Some(hour), billed.get(&hour).copied().unwrap_or_default())).collect()
            }
        }
    }
}
