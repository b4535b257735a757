//! What an RMR Agreement gives a unit's cost caps, Protocol 5.6.1(12).

use rust_decimal::Decimal;

use super::{
    Missing,
    cost_caps::{CostCaps, mixed_price},
    shown,
    variables::Variables,
};
use crate::{
    rules::rulebook::standard_om::Starts,
    values::{Adder, Cost, Day, Percent, VariableOm, Volume, padded},
};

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

impl AgreedCosts {
    pub(super) fn caps(&self, mut it: Variables) -> CostCaps {
        let price = self.price(&mut it);
        let ([a, b, c, d], lsl, hsl) = (self.input_output, it.inputs.plant.lsl.get(), it.inputs.plant.hsl.get());
        let average_at_lsl = a.checked_div(lsl).unwrap_or_default() + b + c * lsl + d * lsl * lsl;
        let slope_at_hsl = b + Decimal::TWO * c * hsl + Decimal::from(3) * d * hsl * hsl;
        let mut cap = |name: &str, fuel: Decimal, words: &str, om: Decimal| {
            let (price, fuel_shown) = (price?, shown(fuel));
            let cap = fuel.saturating_mul(price).saturating_add(om);
            it.note(
                name,
                format_args!("${}", padded(shown(cap), 2)),
                format_args!("{fuel_shown} {words} × ${price} + ${om}"),
            );
            Ok(cap)
        };
        let start = cap("Start", self.startup_fuel.get(), "MMBtu", self.startup_om.get());
        CostCaps {
            startup: start.map(|cap| Starts { hot: cap, intermediate: cap, cold: cap }),
            minimum_energy: cap(
                "Minimum energy",
                average_at_lsl,
                "MMBtu/MWh on average at LSL",
                self.variable_om.get(),
            ),
            energy: cap("Energy", slope_at_hsl, "MMBtu/MWh, the curve's slope at HSL,", self.variable_om.get()),
            working: it.into_working(),
        }
    }

    /// With the adder.
    fn price(&self, it: &mut Variables) -> Result<Decimal, Missing> {
        let shares = [self.gas_percent, self.oil_percent, self.solid_percent];
        let is_fip = it.rulebook.rmr_on_fip_alone.on(it.inputs.day).value;
        let price = if is_fip { it.fip() } else { mixed_price(it, "Fuel price", shares, "the Agreement's") }?;
        let source = format_args!("The RMR Agreement from {}; Protocol 5.6.1(12)", self.from);
        it.note("FA", format_args!("${}/MMBtu", self.fuel_adder), source);
        Ok(padded(price + self.fuel_adder.get(), 2))
    }
}
