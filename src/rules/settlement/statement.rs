//! What a QSE's Settlement Statement says, Protocol 9.5.3.

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::charge::{ChargeType, Withheld};
use crate::values::{Hour, ResourceName};

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct StatementLine {
    pub charge_type: ChargeType,
    pub resource: ResourceName,
    pub hour: Hour,
    pub amount: Decimal,
    /// From the QSE's statement before, or from nothing.
    pub change: Decimal,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Body {
    pub lines: Vec<StatementLine>,
    pub withheld: Vec<Withheld>,
}
