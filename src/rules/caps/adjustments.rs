//! Quick starts and power augmentation: appendices 7 and 9 of the Verifiable Cost Manual.

use rust_decimal::Decimal;

use super::{CostsInForce, Missing, Verifiable, shown, variables::Variables};
use crate::rules::costs::startup::Season;

impl Verifiable {
    /// A start's cost is spread over the energy of a short run, and the heat rate made up to the average.
    pub(super) fn adjust_for_quick_start(
        &mut self,
        it: &mut Variables,
        approved: &CostsInForce,
        adder: Decimal,
    ) -> Result<(), Missing> {
        let Some(quick) = approved.costs.quick_start else { return Ok(()) };
        let (rule, component) = (it.rulebook.quick_start.on(it.inputs.day), quick.minimum_energy_component);
        self.points.iter_mut().for_each(|(_, heat_rate)| *heat_rate += component.get());
        it.note(
            "IHR, quick start",
            format_args!("+{component} MMBtu/MWh"),
            format_args!("The minimum-energy component, at each point; {}", rule.source),
        );
        let costs = approved.costs.in_season(Season::of(it.inputs.day));
        // A reversion holds all O&M at zero.
        let (Some(fuel), Some(om), None) = (costs.startup_fuel, costs.startup_om, approved.reverted_on) else {
            return Ok(());
        };
        let (fuel, om, average, hsl) = (fuel.cold.total(), om.cold, it.average_fip()?, it.inputs.plant.hsl);
        let hours = quick.minimum_up_hours.max(quick.average_run_hours).max(rule.value.least_hours);
        let (fuel_share, hsl_share) = (rule.value.fuel_percent, rule.value.hsl_percent);
        let start = om.get() + fuel_share.of(fuel) * (average + adder);
        let added = start.checked_div(hsl_share.of(hsl.get()) * hours.get()).ok_or(Missing::Hsl)?;
        self.om += added;
        let working = format_args!(
            "(${om} + {fuel_share}% × {fuel} MMBtu × (A + FA)) ÷ ({hsl_share}% × {hsl} MW × {hours} h); {}",
            rule.source
        );
        it.note("OM, quick start", format_args!("+${}/MWh", shown(added)), working);
        Ok(())
    }

    /// The extra O&M becomes heat rate at the last point.
    pub(super) fn adjust_for_augmentation(
        &mut self,
        it: &mut Variables,
        approved: &CostsInForce,
    ) -> Result<(), Missing> {
        let (Some(om), None) = (approved.costs.augmentation_om, approved.reverted_on) else { return Ok(()) };
        let Some((_, last)) = self.points.last_mut().filter(|_| !om.get().is_zero()) else { return Ok(()) };
        let added = om.get() / it.average_fip()?;
        *last += added;
        let working = format_args!("${om}/MWh ÷ A, at the last point; Verifiable Cost Manual, Appendix 9");
        it.note("IHR, augmentation", format_args!("+{} MMBtu/MWh", shown(added)), working);
        Ok(())
    }
}
