//! Which of the file's columns is which of those wanted.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::{
    sheet::{
        Column, Options,
        across::{self, Slot},
        column::Spelling,
        date,
        grid::{Cell, Line},
        heading::{Heading, Question, Source, chosen},
    },
    values::BadValue,
};

/// A day and an hour in one cell show themselves within so many rows.
const SAMPLE: usize = 50;

#[derive(Default)]
pub struct Binding {
    pub sources: BTreeMap<&'static str, Source>,
    pub questions: Vec<Question>,
    pub slots: Vec<Slot>,
}

/// All that a binding goes by.
pub struct Binder<'a> {
    pub headings: &'a [Heading],
    pub unit_columns: &'a [Heading],
    pub lines: &'a [Line],
    pub columns: &'a [Column],
    pub options: &'a Options,
}

impl Binder<'_> {
    pub fn bind(&self) -> Binding {
        let mut binding = Binding::default();
        let mut free = self.headings.iter().filter(|it| !self.unit_columns.contains(it)).collect_vec();
        for column in self.columns {
            if let Some(fixed) = self.options.values.iter().find(|it| it.key == column.key) {
                binding.sources.insert(column.key, Source::Fixed(Cell::from_text(&fixed.value)));
            } else if let Some(choice) = self.options.choice(column) {
                let found = chosen(self.headings, choice);
                free.retain(|heading| !found.contains(heading));
                if found.is_empty() && choice != "none" {
                    binding.questions.push(Question {
                        key: column.key,
                        doubt: BadValue::quoting(choice, "is not a column of the file").0,
                        advice: format!("It has {}", self.headings.iter().take(30).join(", ")),
                    });
                } else {
                    binding.settle(column, &found.iter().collect_vec());
                }
            }
        }
        let free = free.into_iter().map(|heading| (heading, Spelling::of(&heading.text))).collect_vec();
        self.go_by_headings(&mut binding, &free);
        self.go_across(&mut binding, &free);
        self.share_day_and_hour(&mut binding);
        for column in self.columns.iter().filter(|it| it.required && !binding.sources.contains_key(it.key)) {
            if binding.questions.iter().all(|question| question.key != column.key) {
                binding.questions.push(missing(column, &free));
            }
        }
        binding
    }

    /// Each heading goes to the column that it is most like, and each column takes its closest headings.
    fn go_by_headings(&self, binding: &mut Binding, free: &[(&Heading, Spelling)]) {
        let is_there = |key| {
            let is_headed = |column: &Column| free.iter().any(|(_, spelling)| column.likeness(spelling).is_some());
            binding.sources.contains_key(key) || self.columns.iter().any(|it| it.key == key && is_headed(it))
        };
        let sought = self.columns.iter().filter(|it| it.only_with.is_none_or(is_there)).collect_vec();
        let claims = free.iter().filter_map(|(heading, spelling)| {
            let likely = sought.iter().filter(|it| it.objection(spelling).is_none());
            // One in a wrong unit is taken only for want of another, and then refused by name.
            let (rank, key) =
                likely.filter_map(|it| Some(((it.misfits(spelling), it.likeness(spelling)?), it.key))).min()?;
            Some((key, (rank, *heading)))
        });
        let mut claims = claims.into_group_map();
        for column in self.columns.iter().filter(|it| !self.options.settles(it)) {
            let closest = claims.remove(column.key).into_iter().flatten().min_set_by_key(|(rank, _)| *rank);
            binding.settle(column, &closest.into_iter().map(|(_, heading)| heading).collect_vec());
        }
    }

    fn go_across(&self, binding: &mut Binding, free: &[(&Heading, Spelling)]) {
        let Some((period, figure)) = across::pair(self.columns) else { return };
        let slots = across::slots(free.iter().map(|(heading, _)| *heading), self.columns);
        let is_slot = |heading: &Heading| slots.iter().any(|slot| slot.heading == *heading);
        let has_period = binding.sources.get(period.key).and_then(Source::heading).is_some_and(|it| !is_slot(it));
        let (Some(first), Some(last), false) =
            (slots.first(), slots.last(), has_period || self.options.settles(period))
        else {
            return;
        };
        let span = format!("columns {} to {}", first.heading, last.heading);
        let is_summary = |it: &Heading| is_slot(it) || it.mentions(&["total", "average", "avg", "annual", "ytd"]);
        match binding.sources.get(figure.key) {
            Some(Source::File(heading)) if !is_summary(heading) => binding.questions.push(Question {
                key: figure.key,
                doubt: format!("{} could be column {heading}, or {span}", figure.label),
                advice: format!("Leave one out with the option column ({}=none or {}=none)", figure.key, period.key),
            }),
            Some(Source::Fixed(_)) => {}
            _ => {
                binding.questions.retain(|question| question.key != figure.key);
                binding.sources.insert(period.key, Source::Headings(span.clone()));
                binding.sources.insert(figure.key, Source::Across(span));
                binding.slots = slots;
            }
        }
    }

    /// An hour may be given by its start alone, and one cell may hold both the day and the hour.
    fn share_day_and_hour(&self, Binding { sources, .. }: &mut Binding) {
        let (day, hour) = (&Column::OPERATING_DAY, &Column::HOUR);
        let is_open = |sources: &BTreeMap<_, _>, column: &Column| {
            self.columns.iter().any(|it| it.key == column.key)
                && !sources.contains_key(column.key)
                && !self.options.settles(column)
        };
        if is_open(sources, hour)
            && let Some(start) = sources.remove(Column::FIRST_HOUR.key)
        {
            sources.insert(hour.key, start);
        }
        // Beside an hour ending, a "Start Time" is of something else.
        let is_time =
            |column: &Column| sources.get(column.key).and_then(Source::heading).map(|it| it.mentions(&["time"]));
        if (is_time(&Column::FIRST_HOUR), is_time(hour)) == (Some(true), Some(false))
            && !self.options.settles(&Column::FIRST_HOUR)
        {
            sources.remove(Column::FIRST_HOUR.key);
        }
        for (wanted, other, has_both) in
            [(day, hour, date::has_day as fn(&str) -> bool), (hour, day, date::has_day_and_time)]
        {
            let Some(heading) = sources.get(other.key).and_then(Source::heading) else { continue };
            let mut cells = self.lines.iter().take(SAMPLE).filter_map(|line| line.cells.get(heading.index));
            if is_open(sources, wanted) && cells.any(|cell| has_both(&cell.text())) {
                sources.insert(wanted.key, Source::File(heading.clone()));
            }
        }
    }
}

impl Binding {
    fn settle(&mut self, &Column { key, label, .. }: &Column, candidates: &[&Heading]) {
        match candidates {
            [] => {}
            [only] => drop(self.sources.insert(key, Source::File((*only).clone()))),
            several => self.questions.push(Question {
                key,
                doubt: format!("{label} could be column {}", several.iter().join(", or ")),
                advice: format!("Choose one with the option column ({key}=LETTER)"),
            }),
        }
    }
}

fn missing(column: &Column, free: &[(&Heading, Spelling)]) -> Question {
    let mut question = Question::missing(column);
    let mut alike = free.iter().filter(|(_, spelling)| column.likeness(spelling).is_some());
    if let Some((heading, word)) = alike.find_map(|(heading, it)| Some((heading, column.objection(it)?))) {
        question.doubt += &format!(": column {heading} is not taken for it, since it says “{word}”");
    }
    question
}
