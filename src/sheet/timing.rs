//! What a file says of its days and hours: their time zone, and how they are counted.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::sheet::{
    Column, Heading, Options, Source,
    grid::Grid,
    heading::Question,
    hour::{self, Mark},
    layout::Layout,
    options::{Dates, HourCount},
    words::Words,
    zone::Zone,
};

pub struct Timing {
    pub count: Option<HourCount>,
    /// Whether [`Column::FIRST_HOUR`] and [`Column::HOUR`] are the times between which the hours lie.
    pub is_between_times: bool,
    /// By the column's key.
    pub zones: BTreeMap<&'static str, Zone>,
    /// From a title: of every time, or only of when trades were made.
    pub titled_zone: Option<Zone>,
    pub is_titled_zone_of_hours: bool,
    pub is_of_gas_days: bool,
    pub question: Option<Question>,
}

impl Timing {
    pub fn of(grid: &Grid, layout: &Layout, options: &Options) -> Self {
        let captions = layout.captions(grid).collect_vec();
        let zoned = captions.iter().filter_map(|it| Some((Zone::in_caption(it)?, Words::of(it)))).collect_vec();
        let of_trades = |words: &Words| words.has(&["trade time", "trade times", "deal times", "execution"]);
        let heading = |column: &Column| layout.sources.get(column.key).and_then(Source::heading);
        let titled = |phrases| captions.iter().any(|it| Words::of(it).has(phrases));
        let is_titled_beginning = titled(&["hour beginning", "hours beginning", "hour starting", "hours starting"])
            || titled(&["start of the hour", "start of hour", "interval beginning", "interval start", "hb"])
            || titled(&["beginning of the hour", "beginning of hour", "hours are beginning"]);
        let by_title = match (is_titled_beginning, titled(&["hour ending", "hours ending", "interval ending"])) {
            (true, false) => Some(HourCount::Beginning),
            (false, true) => Some(HourCount::Ending),
            _ => None,
        };
        let count = options.hours.or_else(|| heading(&Column::HOUR).and_then(count_in)).or(by_title);
        let zone_of = |key: &&'static str| Some((*key, layout.headings_of(key).find_map(|it| Zone::named(&it.text))?));
        let dates = dates(grid, layout, options, &Column::OPERATING_DAY);
        let mut timing = Self {
            count,
            is_between_times: false,
            zones: layout.sources.keys().filter_map(zone_of).collect(),
            titled_zone: match zoned.iter().map(|(zone, _)| *zone).unique().at_most_one() {
                Ok(zone) => zone,
                Err(_) => Some(Zone::Unread("several zones, by its titles")),
            },
            is_titled_zone_of_hours: !zoned.iter().all(|(_, words)| of_trades(words)),
            is_of_gas_days: dates == Some(Dates::Gas) || count == Some(HourCount::OfGasDay),
            question: None,
        };
        let doubt = match (heading(&Column::FIRST_HOUR), heading(&Column::HOUR)) {
            (Some(first), Some(last)) => timing.settle_range(first, last, &marks(grid, layout, first), options),
            (_, Some(hours)) => timing.doubt_of(hours, &marks(grid, layout, hours), layout, options),
            (_, None) => {
                let labels = layout.slots.iter().filter_map(|slot| hour::spelled(&slot.label.text())).collect_vec();
                timing.doubt_of_numbers("the headings", &labels)
            }
        };
        let advice = "Set the option hours to ending, beginning or gas-day. If they are not in Central Prevailing Time, \
            as the EPA's are not, also use the option set (time_zone=CST)";
        let question = doubt.map(|doubt| Question { key: "hours", doubt, advice: advice.to_owned() });
        timing.question = question.or_else(|| {
            doubt_of_dates(grid, layout)
                .filter(|_| dates == Some(Dates::Gas) && options.dates.is_none() && count != Some(HourCount::OfGasDay))
        });
        timing
    }

    fn settle_range(&mut self, first: &Heading, last: &Heading, marks: &[Mark], options: &Options) -> Option<String> {
        let words = Words::of(&format!("{} {}", first.text, last.text));
        let is_of_times = first.mentions(&["beginning", "starting", "interval", "time"])
            || words.has(&["hb"])
            || !marks.iter().any(|mark| mark.is_bare_number());
        self.is_between_times = match options.hours {
            Some(count) => count == HourCount::Beginning,
            None if Words::of(&first.text).has(&["he", "first", "ending"]) => false,
            None if is_of_times => true,
            None => return Some(format!("columns {first} and {last} could be hours ending, or the times between")),
        };
        None
    }

    fn doubt_of(&self, hours: &Heading, marks: &[Mark], layout: &Layout, options: &Options) -> Option<String> {
        let is_vague = hours.mentions(&["time", "date", "day"]) && !hours.mentions(&["hour"]);
        // The EPA's hourly files begin their hours, and do not say so.
        let is_epas = layout.headings.iter().any(|it| it.mentions(&["operatingtime", "optime"]));
        let is_chosen = options.settles(&Column::HOUR) && !marks.is_empty();
        self.doubt_of_numbers(&format!("column {hours}"), marks).or_else(|| {
            (self.count.is_none() && (is_epas || (is_vague && !is_chosen)))
                .then(|| format!("column {hours} does not say whether its hours end or begin at these times"))
        })
    }

    /// An idle hour's row is skipped unread, so these are looked for in the whole column.
    fn doubt_of_numbers(&self, place: &str, marks: &[Mark]) -> Option<String> {
        let has_zero = marks.iter().any(|mark| mark.number == 0 && !mark.is_prefixed_as_beginning());
        let starts_at_one = marks.iter().map(|mark| mark.number).take(10).eq(1..=10);
        if has_zero && self.count != Some(HourCount::Beginning) {
            Some(format!("in {place} the hours run 0-23, as hours beginning do, and hours ending run 1-24"))
        } else if self.is_of_gas_days
            && self.count.is_none()
            && starts_at_one
            && marks.iter().all(|it| it.is_bare_number())
        {
            Some(format!("in {place}, hour 1 of a gas day could end at 01:00 or at 10:00"))
        } else {
            None
        }
    }
}

/// Under a title that names a gas day, each row may have that day or its own. Only a date that lasts past midnight tells.
fn doubt_of_dates(grid: &Grid, layout: &Layout) -> Option<Question> {
    let heading = |column: &Column| layout.sources.get(column.key)?.heading();
    let (days, hours) = (heading(&Column::OPERATING_DAY).filter(|it| !it.mentions(&["gas"]))?, heading(&Column::HOUR)?);
    let rows = layout.body(grid).filter_map(|line| {
        Some((line.cells.get(days.index)?, hour::spelled(&line.cells.get(hours.index)?.text())?.number))
    });
    let rows = rows.collect_vec();
    let is_early = |hour: &u32| *hour <= hour::GAS_DAY_START.into();
    let mut midnights =
        rows.iter().tuple_windows().filter(|((_, hour), (_, next))| !is_early(hour) && is_early(next)).peekable();
    let lasts = midnights.peek().is_some() && midnights.all(|((day, _), (next, _))| day == next);
    (rows.iter().any(|(_, hour)| is_early(hour)) && !lasts).then(|| Question {
        key: "dates",
        doubt: format!("the title speaks of a gas day, so column {days} could hold gas days or calendar days"),
        advice: "Set the option dates to gas or operating".to_owned(),
    })
}

/// What the days in a column are, if the file or an option says.
pub fn dates(grid: &Grid, layout: &Layout, options: &Options, column: &Column) -> Option<Dates> {
    let says = |parts| layout.headings_of(column.key).any(|it| it.mentions(parts));
    let titled = |phrases| layout.captions(grid).any(|it| Words::of(&it).has(phrases));
    options.dates.or_else(|| match () {
        () if says(&["gasday", "gasdate"]) => Some(Dates::Gas),
        () if says(&["tradedate", "tradeday", "transactiondate"]) => Some(Dates::Trade),
        () if says(&["oper", "opday", "calendar"]) => Some(Dates::Operating),
        () if titled(&["gas day", "gas days"]) => Some(Dates::Gas),
        () if says(&["flow", "deliver"]) || titled(&["flow date", "flow dates", "flow day"]) => Some(Dates::Operating),
        () => titled(&["by trade date", "trade dates"]).then_some(Dates::Trade),
    })
}

fn count_in(heading: &Heading) -> Option<HourCount> {
    let words = Words::of(&heading.text);
    if heading.mentions(&["gashour", "hourofgasday"]) {
        Some(HourCount::OfGasDay)
    } else if words.has(&["he"]) || heading.mentions(&["end"]) {
        Some(HourCount::Ending)
    } else {
        (words.has(&["hb", "0 23"]) || heading.mentions(&["begin", "start"])).then_some(HourCount::Beginning)
    }
}

fn marks(grid: &Grid, layout: &Layout, heading: &Heading) -> Vec<Mark> {
    layout.body(grid).filter_map(|line| hour::spelled(&line.cells.get(heading.index)?.text())).collect()
}
