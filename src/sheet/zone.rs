//! Time zones as files name them: "ET", "Eastern Standard Time", "UTC-6".

use std::{fmt, ops::Range};

use chrono::{FixedOffset, NaiveDateTime, TimeZone, offset::LocalResult};
use chrono_tz::{America, Tz};

use crate::{
    sheet::words::Words,
    values::{BadValue, Instant},
};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Zone {
    Prevailing(&'static str, Tz),
    Fixed(FixedOffset),
    /// It is known only so that it can be refused.
    Unread(&'static str),
}

/// Each with its hours west of Greenwich in winter.
const AMERICAN: [(&str, Tz, i32); 4] = [
    ("Central", America::Chicago, 6),
    ("Eastern", America::New_York, 5),
    ("Mountain", America::Denver, 7),
    ("Pacific", America::Los_Angeles, 8),
];
const FOREIGN: [&str; 10] = ["CET", "CEST", "BST", "IST", "JST", "SGT", "AEST", "AST", "HST", "London"];
const NAMESAKES: [&str; 5] = ["texas eastern", "panhandle eastern", "mountain creek", "rocky mountain", "pacific gas"];
const OF_TIME: [&str; 7] = ["time", "times", "timezone", "zone", "tz", "hour", "hours"];

impl Zone {
    pub const CENTRAL: Self = Self::Prevailing("Central", America::Chicago);

    /// In a time's heading, a column of zones, or after a time.
    pub fn named(text: &str) -> Option<Self> {
        let by_city = || AMERICAN.iter().find(|(_, tz, _)| tz.name().eq_ignore_ascii_case(text));
        with_offset(text)
            .or_else(|| Self::scan(&Words::of(text)).first().map(|(zone, _)| *zone))
            .or_else(|| by_city().map(|&(name, tz, _)| Self::Prevailing(name, tz)))
    }

    /// In a title or note, where "Texas Eastern" is a pipeline, and the time of printing says nothing of the rows.
    pub fn in_caption(text: &str) -> Option<Self> {
        let words = Words::of(&NAMESAKES.iter().fold(text.to_lowercase(), |text, name| text.replace(name, "")));
        let has_clock = text.as_bytes().windows(3).any(|it| matches!(it, [b'0'..=b'9', b':', b'0'..=b'9']));
        if has_clock && !words.has(&["times", "hours", "zone", "timezone"]) {
            return None;
        }
        let is_meant = |(_, place): &(Self, Range<usize>)| {
            let near = words.all().iter().take(place.end + 1).skip(place.start.saturating_sub(4));
            let word = words.all().get(place.start).map(|it| it.to_uppercase()).unwrap_or_default();
            { near }.any(|it| OF_TIME.contains(&it.as_str()))
                || (word.len() == 3 && text.contains(&word))
                || text.to_uppercase().contains(&format!("({word})"))
        };
        Self::scan(&words).into_iter().find(is_meant).map(|(zone, _)| with_offset(text).unwrap_or(zone))
    }

    /// Every zone among the words, with its place.
    pub fn scan(words: &Words) -> Vec<(Self, Range<usize>)> {
        let at = |(at, word): (usize, &String)| {
            let next = words.all().get(at + 1).map_or("", String::as_str);
            let length = 1 + usize::from(["standard", "daylight", "prevailing"].contains(&next));
            Some((of_word(word, next)?, at..at + length))
        };
        words.all().iter().enumerate().filter_map(at).collect()
    }

    /// `repeated` picks between the two instants of a time that autumn repeats.
    pub fn at(self, wall: NaiveDateTime, repeated: Option<bool>) -> Result<Instant, BadValue> {
        let found = match self {
            Self::Unread(name) => {
                return Err(BadValue(format!("the file's times are in {name}; give them in UTC or one US time zone")));
            }
            Self::CENTRAL if repeated.is_none() => return Instant::from_wall_clock(wall),
            Self::Prevailing(_, tz) => tz.from_local_datetime(&wall).map(|it| it.to_utc()),
            Self::Fixed(offset) => offset.from_local_datetime(&wall).map(|it| it.to_utc()),
        };
        match (found, repeated) {
            (LocalResult::Single(at) | LocalResult::Ambiguous(at, _), Some(false))
            | (LocalResult::Single(at), None)
            | (LocalResult::Ambiguous(_, at), Some(true)) => at.try_into(),
            (LocalResult::Single(_), _) => Err(BadValue(format!("{wall} is not repeated in {self}"))),
            (LocalResult::Ambiguous(..), _) => Err(BadValue(format!("{wall} happens twice in {self}; add the offset"))),
            (LocalResult::None, _) => Err(BadValue(format!("the spring clock change skips {wall} in {self}"))),
        }
    }
}

impl fmt::Display for Zone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Prevailing(name, _) => write!(f, "{name} time"),
            Self::Fixed(offset) if offset.local_minus_utc() == 0 => f.write_str("UTC"),
            Self::Fixed(offset) => write!(f, "UTC{offset}"),
            Self::Unread(name) => f.write_str(name),
        }
    }
}

fn of_word(word: &str, next: &str) -> Option<Zone> {
    let west = |hours: i32| FixedOffset::west_opt(hours * 3600).map(Zone::Fixed);
    let american = |&(name, tz, hours): &(&'static str, Tz, i32)| {
        let short = word.strip_prefix(name.to_lowercase().get(..1)?);
        match (short, word.eq_ignore_ascii_case(name).then_some(next)) {
            (Some("st"), _) | (_, Some("standard")) => west(hours),
            (Some("dt"), _) | (_, Some("daylight")) => west(hours - 1),
            (Some("t" | "pt"), _) | (_, Some(_)) => Some(Zone::Prevailing(name, tz)),
            _ => None,
        }
    };
    match (word, next) {
        ("utc" | "gmt" | "z" | "zulu", _) => west(0),
        ("lst", _) | ("standard", "time") | ("local", "standard") => west(6),
        _ => (AMERICAN.iter().find_map(american))
            .or_else(|| FOREIGN.iter().find(|it| it.eq_ignore_ascii_case(word)).map(|it| Zone::Unread(it))),
    }
}

/// "UTC-6", "GMT-0500", or "-06:00" alone.
fn with_offset(text: &str) -> Option<Zone> {
    let text = text.to_uppercase().replace(['−', '–'], "-").replace(' ', "");
    let signed = text.split_once("UTC").or_else(|| text.split_once("GMT")).map_or(text.as_str(), |(_, after)| after);
    let (sign, rest) = signed.split_at_checked(1).filter(|(sign, _)| ["+", "-"].contains(sign))?;
    let digits: String = rest.chars().filter(|&c| c != ':').take_while(char::is_ascii_digit).collect();
    let offset = match digits.len() {
        1 | 2 => format!("{sign}{digits:0>2}00"),
        3 | 4 => format!("{sign}{digits:0>4}"),
        _ => return None,
    };
    offset.parse().ok().map(Zone::Fixed)
}
