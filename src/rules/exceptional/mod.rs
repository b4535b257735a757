//! Exceptional Fuel Cost, Protocol 4.4.9.4.1(1)(f) to (o).

pub mod case;
pub mod contract;
pub mod decision;
pub mod declaration;
pub mod doubt;
pub mod eligibility;
pub mod findings;
pub mod history;
pub mod ledger;
pub mod mitigation;
