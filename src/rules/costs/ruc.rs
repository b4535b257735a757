//! Reliability Unit Commitment (RUC), as far as it obliges a QSE to file costs: Protocol 5.6.1(2) and (9).

use chrono::Datelike;
use serde::{Deserialize, Serialize};

use crate::values::{Day, Instant};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Instruction {
    pub instructed_at: Instant,
    /// When the Resource next shut down, if that is known.
    pub shut_down_at: Option<Instant>,
    /// Whether it meets the criteria of Protocol 5.6.2.
    pub startup_eligible: bool,
}

/// The blocks of `committed` hours, with those `imported` instructions that are none of them. In order.
pub fn merge(committed: Vec<Instruction>, mut imported: Vec<Instruction>) -> Vec<Instruction> {
    let is_same = |it: &Instruction, block: &Instruction| {
        let (at, begins) = (it.instructed_at, block.instructed_at);
        at.day() == begins.day() || (at.day().plus(1) == begins.day() && it.shut_down_at > Some(begins))
    };
    imported.retain(|it| !committed.iter().any(|block| is_same(it, block)));
    imported.extend(committed);
    imported.sort_by_key(|it| it.instructed_at);
    imported
}

/// The day on which each event began. An event lasts until the Resource shuts down or the Operating Day
/// ends, whichever is later, and takes in every instruction until then. `instructions` are in order.
pub fn events(instructions: &[Instruction]) -> Vec<Day> {
    let (mut days, mut ends) = (Vec::new(), None);
    for it in instructions {
        if Some(it.instructed_at) >= ends {
            days.push(it.instructed_at.day());
        }
        ends = ends.max(it.shut_down_at).max(Some(it.instructed_at.day().plus(1).at(0)));
    }
    days
}

/// The day of the fifth event in `year`, which starts 30 days to file.
pub fn fifth_event(instructions: &[Instruction], year: i32) -> Option<Day> {
    events(instructions).into_iter().filter(|day| day.date().year() == year).nth(4)
}

/// When `year` came to have more than 50 eligible instructions.
pub fn fifty_first_instruction(instructions: &[Instruction], year: i32) -> Option<Instant> {
    instructions
        .iter()
        .filter(|it| it.startup_eligible)
        .map(|it| it.instructed_at)
        .filter(|at| at.day().date().year() == year)
        .nth(50)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::values::p;

    fn daily(first: &str, count: u16) -> Vec<Instruction> {
        (0..count)
            .map(|days| Instruction {
                instructed_at: p::<Day>(first).plus(days).at(6),
                shut_down_at: None,
                startup_eligible: true,
            })
            .collect()
    }

    #[test]
    fn instructions_before_a_shutdown_are_one_event() {
        let mut three = daily("2026-01-10", 3);
        assert_eq!(events(&three).len(), 3);
        three[0].shut_down_at = Some(p("2026-01-11T06:00:01-06:00"));
        assert_eq!(events(&three), [p("2026-01-10"), p("2026-01-12")]);
    }

    #[test]
    fn counts_start_again_each_year() {
        assert_eq!(fifth_event(&daily("2025-12-27", 9), 2025), Some(p("2025-12-31")));
        assert_eq!(fifth_event(&daily("2025-12-27", 9), 2026), None);
        assert_eq!(fifty_first_instruction(&daily("2026-01-01", 50), 2026), None);
        assert_eq!(fifty_first_instruction(&daily("2026-01-01", 51), 2026), Some(p("2026-02-20T06:00:00-06:00")));
    }
}
