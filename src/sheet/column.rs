//! A column that a caller wants, and the headings it answers to.

use std::ops::Range;

use crate::sheet::{
    Measure, Unit,
    words::{Words, squeeze},
    zone::Zone,
};

#[derive(Debug, Clone, Copy)]
pub struct Column {
    /// The heading in templates and exports, and the name in options.
    pub key: &'static str,
    pub label: &'static str,
    /// Other headings, best first, and all after the key unless it is among them. Case, spaces and punctuation do not
    /// count. `*gallon` is any heading that holds "gallon", and `?energy` counts only with a unit that fits.
    pub aliases: &'static [&'static str],
    pub required: bool,
    /// False for one that only other people's files have.
    pub is_exported: bool,
    pub(super) measure: Option<Measure>,
    unlike: &'static [&'static str],
    pub(super) only_with: Option<&'static str>,
}

/// How closely a heading matches. The least is the closest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Likeness {
    /// But for any unit.
    Whole(usize),
    Part,
    /// But for a remark in brackets, or a time zone.
    Qualified(usize),
}

impl Column {
    pub const RESOURCE: Self = Self::required(
        "resource",
        "Resource",
        &[
            "resource name",
            "resource code",
            "unit code",
            "resource id",
            "generation resource",
            "unit",
            "unit name",
            "name",
            "unit id",
            "generator",
            "plant",
            "facility",
        ],
    );
    pub const OPERATING_DAY: Self = Self::required(
        "operating_day",
        "Operating Day",
        &[
            "oper day",
            "operating date",
            "op day",
            "delivery date",
            "delivery day",
            "flow date",
            "flow dates",
            "flow day",
            "flow days",
            "gas day",
            "gas date",
            "flow start",
            "flow start date",
            "delivery start",
            "delivery start date",
            "start date",
            "begin date",
            "trading date",
            "date",
            "day",
            "op date",
            "flow from",
            "from date",
            "flow period",
            "flow",
        ],
    );
    /// [`Row::days`](crate::sheet::Row::days) heeds it.
    pub const LAST_DAY: Self = Self::extra(
        "last_day",
        "Last day of a range",
        &[
            "flow end",
            "flow end date",
            "delivery end",
            "delivery end date",
            "end date",
            "end day",
            "flow to",
            "flow through",
            "to date",
            "through date",
            "through",
            "thru",
            "end",
            "to",
        ],
    );
    pub const HOUR: Self = Self::required(
        "hour",
        "Hour ending",
        &[
            "hour ending",
            "he",
            "delivery hour",
            "operating hour",
            "hour end",
            "hr",
            "hours",
            "hours ending",
            "op hour",
            "gas hour",
            "end hour",
            "ending hour",
            "end he",
            "he end",
            "to hour",
            "hour to",
            "to he",
            "he to",
            "last hour",
            "last he",
            "interval ending",
            "interval end",
            "period ending",
            "end time",
            "datetime",
            "date/time",
            "timestamp",
            "time",
        ],
    );
    /// [`Row::hours`](crate::sheet::Row::hours) heeds this and the next two.
    pub const FIRST_HOUR: Self = Self::extra(
        "first_hour",
        "First hour of a range",
        &[
            "start hour",
            "hour start",
            "start he",
            "he start",
            "from hour",
            "hour from",
            "from he",
            "he from",
            "first he",
            "begin hour",
            "beginning hour",
            "starting hour",
            "hour beginning",
            "hour begin",
            "hour starting",
            "hb",
            "interval start",
            "interval beginning",
            "period beginning",
            "start time",
        ],
    );
    pub const REPEATED_HOUR: Self = Self::optional(
        "repeated_hour",
        "Repeated-hour flag",
        &["repeated hour flag", "dst flag", "repeat hour flag", "dst"],
    );
    pub const TIME_ZONE: Self = Self::extra("time_zone", "Time zone", &["tz"]);
    pub const MONTH: Self = Self::required(
        "month",
        "Month",
        &["effective month", "operating month", "period", "date", "year month", "report month"],
    );
    /// [`Row::month`](crate::sheet::Row::month) heeds it.
    pub const YEAR: Self = Self::extra("year", "Year", &["yr", "report year", "operating year", "calendar year"]);

    pub const fn required(key: &'static str, label: &'static str, aliases: &'static [&'static str]) -> Self {
        Self { key, label, aliases, required: true, is_exported: true, measure: None, unlike: &[], only_with: None }
    }

    pub const fn optional(key: &'static str, label: &'static str, aliases: &'static [&'static str]) -> Self {
        Self::required(key, label, aliases).if_present()
    }

    /// An optional column that no template or export has.
    pub const fn extra(key: &'static str, label: &'static str, aliases: &'static [&'static str]) -> Self {
        Self { is_exported: false, ..Self::optional(key, label, aliases) }
    }

    pub const fn if_present(self) -> Self {
        Self { required: false, ..self }
    }

    pub const fn of(self, measure: Measure) -> Self {
        Self { measure: Some(measure), ..self }
    }

    /// A heading with any of these words is something else, unless the user chooses it.
    pub const fn unlike(self, words: &'static [&'static str]) -> Self {
        Self { unlike: words, ..self }
    }

    /// It is looked for only in a file that has the other column.
    pub const fn only_with(self, other: &Self) -> Self {
        Self { only_with: Some(other.key), ..self }
    }

    pub fn is_of_percents(&self) -> bool {
        self.measure == Some(Measure::Percent)
    }

    pub(super) fn likeness(&self, heading: &Spelling) -> Option<Likeness> {
        let key = Some(self.key).filter(|key| !self.aliases.contains(key));
        let is_figure = self.measure.is_some();
        let likeness = |(rank, name): (usize, &str)| {
            if let Some(part) = name.strip_prefix('*') {
                return heading.whole.contains(part).then_some(Likeness::Part);
            }
            let name = match name.strip_prefix('?') {
                Some(name) => self.is_shown_by_unit(heading, name.is_empty()).then_some(name)?,
                None => name,
            };
            if spells(name, &heading.whole) || (is_figure && spells(name, &heading.without_unit)) {
                return Some(Likeness::Whole(rank));
            }
            let is_qualified = spells(name, &heading.before_remark) || spells(name, &heading.without_zone);
            (is_qualified && !name.is_empty()).then_some(Likeness::Qualified(rank))
        };
        key.into_iter().chain(self.aliases.iter().copied()).enumerate().filter_map(likeness).min()
    }

    /// "Dth" alone heads a volume, and not a price for each.
    fn is_shown_by_unit(&self, heading: &Spelling, is_alone: bool) -> bool {
        let shows = |(measure, unit): (Measure, &Unit)| {
            measure.factor(unit).is_some()
                && !unit.is_partial()
                && (!is_alone || (measure.is_subject_of(unit) && !unit.is_bare_btu()))
        };
        self.measure.zip(heading.unit.as_ref()).is_some_and(shows)
    }

    pub(super) fn misfits(&self, heading: &Spelling) -> bool {
        self.measure.zip(heading.unit.as_ref()).is_some_and(|(measure, unit)| measure.factor(unit).is_none())
    }

    /// The word that makes the heading something else.
    pub(super) fn objection(&self, heading: &Spelling) -> Option<&'static str> {
        heading.words.find(self.unlike)
    }
}

/// A heading, reduced to what counts.
pub(super) struct Spelling {
    words: Words,
    unit: Option<Unit>,
    whole: String,
    without_unit: String,
    without_zone: String,
    before_remark: String,
}

impl Spelling {
    pub fn of(heading: &str) -> Self {
        let words = Words::of(heading);
        let without = |places: Vec<Range<usize>>| {
            let kept = words.all().iter().enumerate().filter(|(at, word)| {
                !places.iter().any(|place| place.contains(at) || (place.start == at + 1 && *word == "in"))
            });
            squeeze(&kept.map(|(_, word)| word.as_str()).collect::<String>())
        };
        Self {
            unit: Unit::within(&words),
            whole: squeeze(heading),
            without_unit: without(Unit::scan(&words).into_iter().map(|(_, place)| place).collect()),
            without_zone: without(Zone::scan(&words).into_iter().map(|(_, place)| place).collect()),
            before_remark: squeeze(heading.split(['(', '[', '$', ',']).next().unwrap_or_default()),
            words,
        }
    }
}

fn spells(name: &str, squeezed: &str) -> bool {
    if name.contains('/') {
        squeeze(name) == squeezed
    } else {
        name.bytes().filter(u8::is_ascii_alphanumeric).eq(squeezed.bytes())
    }
}
