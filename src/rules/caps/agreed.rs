//! What an RMR Agreement gives a unit's cost caps, Protocol 5.6.1(12).

use rust_decimal::Decimal;

use crate::values::{Adder, Cost, Day, Percent, VariableOm, Volume};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct AgreedCosts {
    /// The Agreement's first day.
    pub from: Day,
    pub startup_fuel: Volume,
    pub startup_om: Cost,
    pub variable_om: VariableOm,
    pub fuel_adder: Adder,
    /// A, B, C and D of the fuel burned in an hour at x MW: A + Bx + Cx² + Dx³.
    pub input_output: [Decimal; 4],
    pub gas_percent: Percent,
    pub oil_percent: Percent,
    pub solid_percent: Percent,
}
