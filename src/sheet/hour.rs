//! ERCOT's spellings of the hour ending, and of the hour that autumn repeats.

use crate::{
    sheet::{date::digits, options::Hour25},
    values::{BadValue, Day, OperatingHour},
};

/// Reads `7`, `07:00`, `0700`, `HE07` and `7 AM`; and `2R`, `02:00*` and `02:00 DST`.
/// `flagged` is what a repeated-hour column says of the row.
pub fn read(text: &str, flagged: bool, day: Day, hour_25: Option<Hour25>) -> Result<OperatingHour, BadValue> {
    let refuse = |reason| Err(BadValue::quoting(text, reason));
    let Some((ending, marked)) = spelled(text) else { return refuse("is not an hour ending like 7, 07:00 or 2R") };
    let repeated = marked || flagged;
    let is_long_day = || OperatingHour::all(day).count() == 25;
    let name = match (ending, hour_25) {
        (0, _) => return refuse("is not an hour ending: they run from 1 to 24, and midnight is 24:00"),
        (2, _) if repeated => "2R".to_owned(),
        (25, _) if !is_long_day() => return refuse("is an hour only on the day of the autumn clock change"),
        (25, Some(Hour25::Repeated)) => "2R".to_owned(),
        (25, None) => {
            return refuse(
                "is the repeated hour in some reports and the day's last in others; \
                 set the option hour_25 to repeated or last",
            );
        }
        (3, Some(Hour25::Last)) if is_long_day() => "2R".to_owned(),
        _ if repeated => return refuse("is marked as repeated, but only hour ending 2 repeats"),
        (4..=25, Some(Hour25::Last)) if is_long_day() => (ending - 1).to_string(),
        _ => ending.to_string(),
    };
    OperatingHour::new(day, name.parse()?)
}

pub fn flag(text: &str) -> Result<bool, BadValue> {
    match text.to_ascii_lowercase().as_str() {
        "y" | "yes" | "true" | "t" | "1" => Ok(true),
        "n" | "no" | "false" | "f" | "0" => Ok(false),
        _ => Err(BadValue::quoting(text, "is neither Y nor N")),
    }
}

/// The hour's number, and whether it is marked as the repeated one.
fn spelled(text: &str) -> Option<(u32, bool)> {
    let text = text.to_ascii_uppercase().replace(|c: char| c.is_whitespace() || "()_".contains(c), "");
    let prefixes = ["HOURENDING", "HOUR", "HE", "HR", "H"];
    let text = prefixes.iter().find_map(|prefix| text.strip_prefix(prefix)).unwrap_or(&text);
    let unmarked = ["R", "*", "DST", "X"].iter().find_map(|mark| text.strip_suffix(mark));
    let text = unmarked.unwrap_or(text);
    let number = |text: &str| {
        let (hour, rest) = match text.split_once([':', '.']) {
            Some(parts) => parts,
            None if text.len() > 2 => text.split_at_checked(text.len() - 2)?,
            None => (text, ""),
        };
        digits(hour).filter(|_| rest.chars().all(|c| c == '0' || c == ':'))
    };
    let on_dial = |text| number(text).filter(|hour| (1..=12).contains(hour)).map(|hour| hour % 12);
    let ending = match (text.strip_suffix("AM"), text.strip_suffix("PM")) {
        (Some(morning), _) => on_dial(morning)?,
        (_, Some(afternoon)) => on_dial(afternoon)? + 12,
        _ => number(text)?,
    };
    Some((ending, unmarked.is_some()))
}
