//! The spellings of an hour, of the hour that autumn repeats, and of a range of hours.

use chrono::{NaiveTime, TimeDelta};
use itertools::Itertools;

use crate::{
    sheet::{
        date::digits,
        options::{Hour25, HourCount},
        zone::Zone,
    },
    values::{BadValue, Day, OperatingHour},
};

/// A gas day runs from this hour, Central time, to the same hour of the next day.
pub const GAS_DAY_START: u8 = 9;

/// How a file counts its hours.
#[derive(Debug, Clone, Copy)]
pub struct Dial {
    /// `None` if the file does not say. They are then hours ending, as ERCOT's are.
    pub count: Option<HourCount>,
    pub zone: Zone,
    pub is_of_gas_day: bool,
    pub hour_25: Option<Hour25>,
}

/// An hour as it is written.
#[derive(Debug, Clone, Copy)]
pub struct Mark {
    pub number: u32,
    repeated: bool,
    /// By a prefix, as in "HE07".
    count: Option<HourCount>,
    /// Written as a time of day.
    is_time: bool,
}

impl Dial {
    /// Reads one hour, a range such as `7-10` or `06:00-10:00`, a list of those, or `all`.
    /// `flagged` is what a repeated-hour column says of the row.
    pub fn read_all(self, text: &str, flagged: bool, day: Day) -> Result<Vec<OperatingHour>, BadValue> {
        if spelled(text).is_some() {
            return Ok(vec![self.read(text, flagged, day)?]);
        }
        if ["all", "all day", "all hours", "atc"].iter().any(|it| it.eq_ignore_ascii_case(text)) {
            return Ok(hours_of(day, self.is_of_gas_day).collect());
        }
        let part = |part: &str| match ends(part) {
            Some((first, last)) => self.between(&first, &last, day),
            None => Ok(vec![self.read(part.trim(), flagged, day)?]),
        };
        text.split([',', ';', '&'])
            .take(26)
            .map(part)
            .flatten_ok()
            .process_results(|all| all.sorted().dedup().collect())
    }

    /// Reads `7`, `07:00`, `0700`, `HE07` and `7 AM`; and `2R`, `02:00*` and `02:00 DST`.
    pub fn read(self, text: &str, flagged: bool, day: Day) -> Result<OperatingHour, BadValue> {
        let mark = mark(text)?;
        self.place(text, Mark { repeated: mark.repeated || flagged, ..mark }, day)
    }

    /// Hours by number include both ends. Times of day are the instants between which the hours lie.
    pub fn between(self, first: &str, last: &str, day: Day) -> Result<Vec<OperatingHour>, BadValue> {
        let (from, to, text) = (mark(first)?, mark(last)?, format!("{first}-{last}"));
        let prefix = from.count.or(to.count);
        let (count, numbers) = match (prefix, self.count) {
            (None, Some(HourCount::Ending)) if from.is_time && first.contains([':', 'M', 'm']) => {
                let reason = "could be hours ending or the times between; write hours ending as 7-10";
                return Err(BadValue::quoting(&text, reason));
            }
            (None, None | Some(HourCount::Beginning)) if from.is_time => {
                (Some(HourCount::Ending), from.number + 1..=if to.number == 0 { 24 } else { to.number })
            }
            _ => (prefix, from.number..=to.number),
        };
        if numbers.is_empty() || *numbers.end() > 25 {
            return Err(BadValue::quoting(&text, "is not a range of hours within one day, like 7-10"));
        }
        let place = |number, repeated| self.place(&text, Mark { number, repeated, count, is_time: false }, day);
        let mut hours = Vec::new();
        for number in numbers.clone() {
            let (is_first, is_last) = (number == *numbers.start(), number == *numbers.end());
            match place(number, is_first && from.repeated) {
                Ok(hour) => hours.push(hour),
                // Spring has no such hour.
                Err(_) if (2..=3).contains(&number) && !(is_first && (is_last || from.repeated)) => {}
                Err(bad) => return Err(bad),
            }
            hours.extend(place(number, true).ok().filter(|_| !is_last || to.repeated));
        }
        Ok(hours.into_iter().sorted().dedup().collect())
    }

    fn place(self, text: &str, mark: Mark, day: Day) -> Result<OperatingHour, BadValue> {
        let refuse = |reason| Err(BadValue::quoting(text, reason));
        let ending = match (mark.count.or(self.count), mark.number) {
            (Some(HourCount::OfGasDay), number) => {
                let nth = number.checked_sub(1).and_then(|nth| hours_of(day, true).nth(nth as usize));
                return nth.map_or_else(|| refuse("is not an hour of that gas day"), Ok);
            }
            (Some(HourCount::Beginning), number @ ..24) => number + 1,
            (Some(HourCount::Beginning), _) => return refuse("is not an hour beginning: they run from 0 to 23"),
            (_, 0) => return refuse("is not an hour ending: they run from 1 to 24, and midnight is 24:00"),
            (_, number) => number,
        };
        let on = |day: Day| match self.zone {
            Zone::CENTRAL => self.central(text, ending, mark.repeated, day),
            _ if ending > 24 => refuse("is not an hour ending: they run from 1 to 24"),
            zone => {
                let wall = day.date().and_time(NaiveTime::MIN) + TimeDelta::hours(i64::from(ending) - 1);
                OperatingHour::starting(zone.at(wall, Some(mark.repeated))?)
            }
        };
        let is_next_morning = self.is_of_gas_day
            && match self.zone {
                Zone::CENTRAL => ending <= GAS_DAY_START.into() || ending == 25,
                _ => on(day).map_or(true, |hour| hour.start() < day.at(GAS_DAY_START)),
            };
        on(if is_next_morning { day.plus(1) } else { day })
    }

    fn central(self, text: &str, ending: u32, repeated: bool, day: Day) -> Result<OperatingHour, BadValue> {
        let refuse = |reason| Err(BadValue::quoting(text, reason));
        let is_long_day = || OperatingHour::all(day).count() == 25;
        let name = match (ending, self.hour_25) {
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
}

/// Of an Operating Day, or of the gas day that starts on it.
pub fn hours_of(day: Day, is_gas_day: bool) -> impl Iterator<Item = OperatingHour> {
    let start = if is_gas_day { GAS_DAY_START } else { 0 };
    let span = day.at(start)..day.plus(1).at(start);
    OperatingHour::all(day).chain(OperatingHour::all(day.plus(1))).filter(move |hour| span.contains(&hour.start()))
}

pub fn flag(text: &str) -> Result<bool, BadValue> {
    match text.to_ascii_lowercase().as_str() {
        "y" | "yes" | "true" | "t" | "1" => Ok(true),
        "n" | "no" | "false" | "f" | "0" => Ok(false),
        _ => Err(BadValue::quoting(text, "is neither Y nor N")),
    }
}

/// Whether a heading names an hour, or a range of them.
pub fn is_label(text: &str) -> bool {
    let is_hour = |text: &str| spelled(text).is_some_and(|mark| mark.number <= 25) && !text.contains('.');
    is_hour(text) || ends(text).is_some_and(|(first, last)| is_hour(&first) && is_hour(&last))
}

fn ends(range: &str) -> Option<(String, String)> {
    let range = range.to_ascii_uppercase();
    let (first, last) = ["-", "–", "—", "THROUGH", "THRU", "TO", ".."].iter().find_map(|it| range.split_once(it))?;
    spelled(first).and(spelled(last)).map(|_| (first.trim().to_owned(), last.trim().to_owned()))
}

fn mark(text: &str) -> Result<Mark, BadValue> {
    spelled(text).ok_or_else(|| BadValue::quoting(text, "is not an hour ending like 7, 07:00 or 2R"))
}

pub fn spelled(text: &str) -> Option<Mark> {
    const PREFIXES: [(&str, Option<HourCount>); 7] = [
        ("HOURENDING", Some(HourCount::Ending)),
        ("HOURBEGINNING", Some(HourCount::Beginning)),
        ("HOUR", None),
        ("HE", Some(HourCount::Ending)),
        ("HB", Some(HourCount::Beginning)),
        ("HR", None),
        ("H", None),
    ];
    let text = text.to_ascii_uppercase().replace(|c: char| c.is_whitespace() || "()_".contains(c), "");
    let prefixed = PREFIXES.iter().find_map(|&(prefix, count)| Some((text.strip_prefix(prefix)?, count)));
    let (text, count) = prefixed.map_or((text.as_str(), None), |(rest, count)| (rest.trim_start_matches('-'), count));
    let unmarked = ["R", "*", "DST", "X"].iter().find_map(|mark| text.strip_suffix(mark));
    let text = unmarked.unwrap_or(text);
    let number = |text: &str| {
        let (hour, rest) = match text.split_once([':', '.']) {
            Some(parts) => parts,
            None if text.len() > 2 => text.split_at_checked(text.len() - 2)?,
            None => (text, ""),
        };
        digits(hour).filter(|hour| *hour < 100 && rest.chars().all(|c| c == '0' || c == ':'))
    };
    let on_dial = |text| number(text).filter(|hour| (1..=12).contains(hour)).map(|hour| hour % 12);
    let number = match (text.strip_suffix("AM"), text.strip_suffix("PM")) {
        (Some(morning), _) => on_dial(morning)?,
        (_, Some(afternoon)) => on_dial(afternoon)? + 12,
        _ => number(text)?,
    };
    Some(Mark { number, repeated: unmarked.is_some(), count, is_time: text.len() > 2 && !text.contains('.') })
}

impl Mark {
    pub fn is_bare_number(self) -> bool {
        self.count.is_none() && !self.is_time
    }

    pub fn is_prefixed_as_beginning(self) -> bool {
        self.count == Some(HourCount::Beginning)
    }
}
