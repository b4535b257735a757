//! A column that a caller wants, and the headings it answers to.

#[derive(Debug, Clone, Copy)]
pub struct Column {
    /// The heading in templates and exports, and the name in options.
    pub key: &'static str,
    pub label: &'static str,
    /// Other headings, best first. Case, spaces and punctuation do not count, and `*gallon` is any
    /// heading that holds "gallon".
    pub aliases: &'static [&'static str],
    pub required: bool,
}

/// How closely a heading matches. The least is the closest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Likeness {
    Whole(usize),
    Part,
    WithoutUnit(usize),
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
        ],
    );
    pub const OPERATING_DAY: Self = Self::required(
        "operating_day",
        "Operating Day",
        &["oper day", "operating date", "op day", "delivery date", "delivery day", "trading date", "date", "day"],
    );
    pub const HOUR: Self = Self::required(
        "hour",
        "Hour ending",
        &["hour ending", "he", "delivery hour", "operating hour", "hour end", "hr"],
    );
    /// [`Row::hour`](crate::sheet::Row::hour) heeds it, if it is among the table's columns.
    pub const REPEATED_HOUR: Self = Self::optional(
        "repeated_hour",
        "Repeated-hour flag",
        &["repeated hour flag", "dst flag", "repeat hour flag", "dst"],
    );

    pub const fn required(key: &'static str, label: &'static str, aliases: &'static [&'static str]) -> Self {
        Self { key, label, aliases, required: true }
    }

    pub const fn optional(key: &'static str, label: &'static str, aliases: &'static [&'static str]) -> Self {
        Self { key, label, aliases, required: false }
    }

    pub(super) fn likeness(&self, heading: &Spelling) -> Option<Likeness> {
        let names = [self.key].into_iter().chain(self.aliases.iter().copied());
        let likeness = |(rank, name): (usize, &str)| match name.strip_prefix('*') {
            Some(part) => heading.whole.contains(part).then_some(Likeness::Part),
            None if spells(name, &heading.whole) => Some(Likeness::Whole(rank)),
            None => spells(name, &heading.without_unit).then_some(Likeness::WithoutUnit(rank)),
        };
        names.enumerate().filter_map(likeness).min()
    }
}

/// A heading, reduced to what counts.
pub(super) struct Spelling {
    whole: String,
    without_unit: String,
}

impl Spelling {
    pub fn of(heading: &str) -> Self {
        let name = heading.split(['(', '[', '$', ',']).next().unwrap_or_default();
        Self { whole: squeeze(heading), without_unit: squeeze(name) }
    }
}

/// "Gas %" is "gaspercent", and "$/gal" is "pergal".
pub(super) fn squeeze(text: &str) -> String {
    let start: String = text.chars().take(200).collect();
    start.to_lowercase().replace('%', "percent").replace('/', "per").replace(|c: char| !c.is_alphanumeric(), "")
}

fn spells(name: &str, squeezed: &str) -> bool {
    name.chars().filter(char::is_ascii_alphanumeric).eq(squeezed.chars())
}
