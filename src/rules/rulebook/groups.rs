//! The parameters that are several figures each.

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

use crate::values::{Cost, EnergyPrice, Hours, Megawatts, Multiplier, Percent};

/// A struct of figures, and the words that the page of rules shows them in.
macro_rules! group {
    ($(#[doc = $doc:literal])* $name:ident { $($(#[doc = $about:literal])* $field:ident: $type:ty = $words:literal,)+ }) => {
        $(#[doc = $doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
        #[serde(deny_unknown_fields)]
        pub struct $name { $($(#[doc = $about])* pub $field: $type),+ }

        impl Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(&[$(format!($words, self.$field)),+].join("; "))
            }
        }
    };
}

group! {
    /// Appendix 7 of the Verifiable Cost Manual.
    QuickStartRule {
        fuel_percent: Percent = "{}% of a cold start's fuel",
        hsl_percent: Percent = "over {}% of HSL",
        least_hours: Hours = "for at least {} hours",
    }
}

group! {
    OfferLimits {
        times_the_cap: Multiplier = "Startup and minimum energy up to {} times their caps",
        most_points: u8 = "a curve of up to {} points",
        least_mw: Megawatts = "for at least {} MW",
        floor: EnergyPrice = "from {} $/MWh",
    }
}

group! {
    /// Days after the Operating Day.
    StatementDays {
        initial: u8 = "Initial {}",
        r#final: u8 = "Final {}",
        true_up: u8 = "True-Up {}",
    }
}

group! {
    /// In Business Days, but for the last.
    DisputePeriods {
        before_true_up: u8 = "No filing in the {} Business Days before the True-Up",
        after_true_up: u8 = "{} after it, for its change",
        to_buy_oil: u8 = "{} to replace oil",
        to_ask: u8 = "{} to ask for data",
        to_answer: u8 = "{} to answer",
        to_reject_exceptions: u8 = "{} to reject exceptions",
        days_for_adr: u8 = "{} calendar days to begin ADR",
    }
}

group! {
    RmrRules {
        final_day: u8 = "Costs are due on day {} of the next month",
        days_before_true_up: u8 = "and {} days before the True-Up",
        incentive_percent: Percent = "incentive {}%",
        minimum_term_incentive_percent: Percent = "{}% for a minimum period",
        availability_hours: u16 = "availability over {} hours",
        zonal_least_availability: Percent = "no zonal standby at {}% or less",
        misconduct: Cost = "${} for a Misconduct Event",
    }
}
