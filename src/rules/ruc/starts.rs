//! Which starts and changes of configuration count, Protocol 5.6.2 and 5.7.1.1(3) to (5).

use chrono::TimeDelta;
use itertools::Itertools;

use super::commitment::{Commitments, CommittedBy, CommittedHour, Start};
use crate::{
    rules::{costs::ruc::Instruction, rulebook::standard_om::Warmth},
    values::{Day, Instant, OperatingHour, ResourceName, coded_enum},
};

coded_enum! {
    Eligibility {
        Counted = "counted", "It counts";
        FailedTests = "failed_tests", "It did not meet the breaker tests";
        NotFirst = "not_first", "Its block of committed hours already has a start";
        AdjoinsQseHours = "adjoins_qse_hours", "Its block adjoins an hour that the QSE had committed first";
    }
}

/// A committed hour of a Resource, or of one of a train's configurations.
#[derive(Debug, Clone)]
pub struct Slot {
    pub at: OperatingHour,
    pub resource: ResourceName,
    pub committed: CommittedHour,
    pub start: Option<Start>,
}

impl Slot {
    fn end(&self) -> Instant {
        self.at.start() + TimeDelta::hours(1)
    }

    fn leads_to(&self, next: &Self) -> bool {
        self.end() == next.at.start()
    }
}

pub struct JudgedStart<'a> {
    pub slot: &'a Slot,
    pub start: Start,
    pub eligibility: Eligibility,
    /// The most of an aggregate's generators that were on line in its block.
    pub generators_online: Option<u8>,
}

/// A train's change of configuration. It costs what starting `dearer` costs beyond starting `cheaper`.
pub struct Transition<'a> {
    /// The RUC-committed hour that it is paid with.
    pub slot: &'a Slot,
    pub dearer: &'a ResourceName,
    pub cheaper: &'a ResourceName,
    pub warmth: Warmth,
}

/// Committed hours in order, across any number of days.
pub struct Timeline(Vec<Slot>);

impl Timeline {
    pub fn of<'a>(days: impl IntoIterator<Item = (&'a ResourceName, Day, &'a Commitments)>) -> Self {
        let slots = days.into_iter().flat_map(|(resource, day, all)| {
            all.hours.iter().filter_map(move |&committed| {
                let start = all.starts.iter().find(|it| it.hour == committed.hour).copied();
                Some(Slot {
                    at: OperatingHour::new(day, committed.hour).ok()?,
                    resource: resource.clone(),
                    committed,
                    start,
                })
            })
        });
        Self(slots.sorted_by_key(|it| it.at).collect())
    }

    pub fn on(&self, day: Day) -> impl Iterator<Item = &Slot> {
        self.0.iter().filter(move |it| it.at.day() == day)
    }

    /// The unbroken runs of hours, whoever committed them.
    fn runs(&self) -> impl Iterator<Item = &[Slot]> {
        self.0.chunk_by(Slot::leads_to)
    }

    /// The starts in hours committed `by` RUC or under an RMR Agreement.
    pub fn starts(&self, by: CommittedBy) -> Vec<JudgedStart<'_>> {
        let mut judged = Vec::new();
        for run in self.runs() {
            let blocks = run.chunk_by(|a, b| a.committed.by == b.committed.by).collect_vec();
            let by_of = |place: Option<usize>| Some(blocks.get(place?)?.first()?.committed.by);
            for (place, block) in blocks.iter().enumerate().filter(|(place, _)| by_of(Some(*place)) == Some(by)) {
                let adjoins = [place.checked_sub(1), Some(place + 1)].map(by_of).contains(&Some(CommittedBy::Qse));
                let generators_online = block.iter().filter_map(|it| it.committed.generators_online).max();
                let mut has_start = false;
                for (slot, start) in block.iter().filter_map(|slot| Some((slot, slot.start?))) {
                    if run.iter().any(|before| before.leads_to(slot) && before.resource != slot.resource) {
                        continue;
                    }
                    let eligibility = match start.eligible {
                        false => Eligibility::FailedTests,
                        true if adjoins => Eligibility::AdjoinsQseHours,
                        true if std::mem::replace(&mut has_start, true) => Eligibility::NotFirst,
                        true => Eligibility::Counted,
                    };
                    judged.push(JudgedStart { slot, start, eligibility, generators_online });
                }
            }
        }
        judged
    }

    /// A start that is given for the hour of a change says how warm it is, and whether it is eligible.
    pub fn transitions(&self) -> impl Iterator<Item = Transition<'_>> {
        let changes = self
            .0
            .array_windows()
            .filter(|[before, after]| before.leads_to(after) && before.resource != after.resource);
        changes.filter(|[_, after]| after.start.is_none_or(|it| it.eligible)).filter_map(|[before, after]| {
            let (ruc, other) = match (before.committed.by, after.committed.by) {
                (_, CommittedBy::Ruc) => (after, before),
                (CommittedBy::Ruc, CommittedBy::Qse | CommittedBy::QseClawback) => (before, after),
                _ => return None,
            };
            let warmth = after.start.map_or(Warmth::Hot, |it| it.warmth);
            Some(Transition { slot: ruc, dearer: &ruc.resource, cheaper: &other.resource, warmth })
        })
    }

    /// Each block of RUC-committed hours, as the instruction that Protocol 5.6.1(2) and (9) count.
    pub fn instructions(&self) -> Vec<Instruction> {
        let counted = self.starts(CommittedBy::Ruc).into_iter().filter(|it| it.eligibility == Eligibility::Counted);
        let counted = counted.map(|it| it.slot.at).collect_vec();
        let mut instructions = Vec::new();
        for run in self.runs() {
            for block in run.chunk_by(|a, b| a.committed.by == b.committed.by) {
                instructions.extend(block.first().filter(|it| it.committed.by == CommittedBy::Ruc).map(|first| {
                    Instruction {
                        instructed_at: first.at.start(),
                        shut_down_at: run.last().map(Slot::end),
                        startup_eligible: block.iter().any(|it| counted.contains(&it.at)),
                    }
                }));
            }
        }
        instructions
    }
}
