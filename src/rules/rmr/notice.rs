//! The Market Notice of ERCOT's answer to a request for a deviation.

use super::{agreement::last_day, filing::Deviation};
use crate::{
    rules::notices::notice::{Announcement, written},
    values::{Day, Labelled, Month, ResourceName},
};

/// It gives days, and neither a cost nor anyone's reasons.
pub fn of_deviation(unit: &ResourceName, month: Month, asked: &Deviation, granted: bool, due: Day) -> Announcement {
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
