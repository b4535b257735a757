//! A deviation from the calendar of filings, and the Market Notice of ERCOT's answer.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{agreement::last_day, filing::DueFor};
use crate::{
    rules::notices::notice::{Announcement, written},
    values::{Day, Instant, Labelled, Month, Prose, ResourceName},
};

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Deviation {
    pub deadline: DueFor,
    /// The day by which the QSE expects to file.
    pub until: Day,
    pub reason: Prose,
    pub asked_by: String,
    pub asked_at: Instant,
    pub answer: Option<DeviationAnswer>,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct DeviationAnswer {
    pub granted: bool,
    pub reason: Prose,
    pub answered_by: String,
    pub answered_at: Instant,
    /// The id of the Market Notice that announced it. Empty in house.
    pub notice: String,
}

/// It gives days, and neither a cost nor anyone's reasons.
pub fn notice(unit: &ResourceName, month: Month, asked: &Deviation, granted: bool, due: Day) -> Announcement {
    let (answer, verb) = if granted { ("granted", "are now") } else { ("declined", "remain") };
    let text = format!(
        "ERCOT has {answer} a request to file the actual costs of the Reliability Must-Run unit {unit} for {} by {}. \
         To be timely for the {} statement, they {verb} due on {}.\n\n\
         This notice is given under Nodal Protocol Section 3.14.1.17, now 3.14.1.21, paragraph (1).",
        month.long(),
        written(asked.until),
        asked.deadline.label(),
        written(due),
    );
    let description = format!("Deviation {answer} for the RMR unit {unit}'s costs of {}", month.long());
    Announcement::new(description, format!("{} - {}", written(month.first_day()), written(last_day(month))), text)
}
