//! An hour's amount under one charge type. A payment to a QSE is negative.

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use crate::values::{Hour, ResourceName, coded_enum, quotient_to_cents};

coded_enum! {
    /// By the section of the Protocol that defines it.
    ChargeType {
        MakeWhole = "5.7.1", "RUC Make-Whole Payment";
        Clawback = "5.7.2", "RUC Clawback Charge";
        RmrStandby = "6.6.6.1", "RMR Standby Payment";
        RmrEnergy = "6.6.6.2", "RMR Payment for Energy";
        RmrAdjustment = "6.6.6.3", "RMR Adjustment Charge";
        RmrMisconduct = "6.6.6.4", "RMR Charge for Unexcused Misconduct";
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Charge {
    pub charge_type: ChargeType,
    pub resource: ResourceName,
    pub hour: Hour,
    /// In whole cents.
    pub amount: Decimal,
}

/// A charge type whose amount cannot be worked out. A missing input is never taken as zero.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Withheld {
    pub charge_type: ChargeType,
    pub resource: ResourceName,
    /// Each in a sentence.
    pub gaps: Vec<String>,
}

/// Rounds exact parts to cents so that they add up to their rounded total.
pub fn round_together(parts: impl IntoIterator<Item = Decimal>) -> impl Iterator<Item = Decimal> {
    // Rounding the running total, and not each part, leaves no remainder.
    parts.into_iter().scan((Decimal::ZERO, Decimal::ZERO), |(exact, given), part| {
        *exact += part;
        let so_far = quotient_to_cents(*exact);
        Some(quotient_to_cents(so_far - std::mem::replace(given, so_far)))
    })
}

/// Divides `total` into `count` amounts that differ by a cent at most, and add up to it.
pub fn spread(total: Decimal, count: usize) -> impl Iterator<Item = Decimal> {
    round_together(std::iter::repeat_n(total.checked_div(count.into()).unwrap_or_default(), count))
}
