//! The public report that later rules ask for on the day after an Operating Day (NP4-494-ER).

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;
use utoipa::ToSchema;

use crate::rules::exceptional::case::Case;

#[derive(Debug, PartialEq, Eq, Serialize, ToSchema)]
pub struct ReportRow {
    /// The hour ending, with the repeated hour as 25.
    pub delivery_hour: u32,
    pub resource_count: usize,
}

/// From one day's cases. Like a Market Notice, it has no name and no price.
pub fn rows(cases: &[Case]) -> Vec<ReportRow> {
    let mut hours = BTreeMap::<_, BTreeSet<_>>::new();
    for case in cases {
        for hour in case.prices.keys() {
            hours.entry(hour.report_number()).or_default().insert(&case.resource);
        }
    }
    hours
        .into_iter()
        .map(|(delivery_hour, resources)| ReportRow { delivery_hour, resource_count: resources.len() })
        .collect()
}
