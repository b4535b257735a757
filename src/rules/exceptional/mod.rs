//! Exceptional Fuel Cost, Protocol 4.4.9.4.1(1)(f) to (m).

pub mod case;
pub mod decision;
pub mod declaration;
pub mod eligibility;
pub mod findings;
pub mod ledger;
