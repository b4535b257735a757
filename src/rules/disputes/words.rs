//! A day's ceiling with its own numbers in the formulas, for the page and the dossier.

use rust_decimal::Decimal;

use super::findings::{DayReview, shown};
use crate::values::{hours_ending, quotient_to_cents};

pub struct Step {
    pub name: &'static str,
    pub formula: String,
    /// With its unit. Empty while it is withheld.
    pub figure: String,
}

impl DayReview {
    pub fn steps(&self) -> Vec<Step> {
        let Some(fuel) = self.fuel.as_ref().filter(|it| !it.ruc_hours.is_empty()) else { return Vec::new() };
        let it = &self.working;
        let step = |name, formula, figure: Option<String>| Step { name, formula, figure: figure.unwrap_or_default() };
        let price = |exact: Decimal| format!("${}/MMBtu", shown(exact, 2));
        let heat = |exact: Decimal| format!("{} MMBtu", shown(exact, 0));
        let money = |exact: Decimal| Some(format!("${}", quotient_to_cents(exact)));
        let bought = match it.actual {
            Some(_) => format!("${} ÷ {} allocated to the day", shown(it.bought.cost, 2), heat(it.bought.mmbtu)),
            None => "No purchase counts".to_owned(),
        };
        let hours = if it.burn_hours.is_empty() { &fuel.ruc_hours } else { &it.burn_hours };
        let mut steps = vec![
            step("Actual price", bought, it.actual.map(price)),
            step("Base price", fuel.base_formula.clone(), it.base.map(price)),
            step("Q, the fuel behind the guarantee", fuel.quantity_formula.clone(), it.guaranteed.map(heat)),
            step(
                "B, the fuel burned",
                format!("In {}", hours_ending(self.day, hours.iter().copied())),
                it.burned.map(heat),
            ),
        ];
        if let (Some(actual), Some(base), Some(true), Some(_)) = (it.actual, it.base, it.is_above_base(), it.ceiling) {
            let formula = format!(
                "min(B, Q) × (actual − base) = {} × ({} − {})",
                shown(it.covered, 0),
                shown(actual, 2),
                shown(base, 2)
            );
            steps.push(step("Difference in price", formula, money(it.covered.saturating_mul(actual - base))));
            if !(it.excess + it.unallowed).is_zero() {
                let mut formula = format!("{} × {}", shown(it.excess, 0), shown(actual, 2));
                if !it.unallowed.is_zero() {
                    formula += &format!("; another {} needs an attestation and ERCOT's allowance", heat(it.unallowed));
                }
                steps.push(step("Burn above Q", formula, money(it.excess.saturating_mul(actual))));
            }
        }
        if !it.penalties.is_zero() {
            steps.push(step("Pipeline penalties", "As allowed by ERCOT".to_owned(), money(it.penalties)));
        }
        let limit = "Filed after the True-Up, so no more than this";
        steps.extend(it.true_up_change.map(|change| step("The True-Up's change", limit.to_owned(), money(change))));
        steps
    }

    /// The burn that the counted purchases do not account for, in MMBtu.
    pub fn unbought(&self) -> Option<Decimal> {
        Some(shown(self.working.burned? - self.working.bought.mmbtu, 0)).filter(|short| *short > Decimal::ZERO)
    }
}
