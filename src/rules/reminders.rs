//! When to speak to a QSE about a deadline.

use chrono::TimeDelta;

use super::{Instant, case::Case, deadlines::Deadline};

const DAYS_BEFORE: [u16; 4] = [7, 3, 1, 0];
const MORNING: u8 = 8;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Alarm {
    pub at: Instant,
    pub deadline: Deadline,
    pub due: Instant,
}

impl Alarm {
    pub fn is_miss(&self) -> bool {
        self.at > self.due
    }
}

/// Every reminder and miss that the case calls for as it stands.
fn alarms(case: &Case) -> Vec<Alarm> {
    let reminders =
        |deadline, due: Instant| DAYS_BEFORE.map(|days| Alarm { at: due.day().minus(days).at(MORNING), deadline, due });
    // The deadline's own instant is still on time.
    let miss = |deadline, due| Alarm { at: due + TimeDelta::microseconds(1), deadline, due };

    let mut alarms = Vec::new();
    for (deadline, due) in case.owed() {
        alarms.extend(reminders(deadline, due));
        alarms.push(miss(deadline, due));
    }
    if let (None, Some(due), Some(close)) = (&case.decision, case.final_due(), case.documents_close()) {
        alarms.extend(reminders(Deadline::Final, due));
        alarms.extend((!case.is_complete()).then(|| miss(Deadline::Final, close)));
    }
    alarms
}

pub fn next_after(case: &Case, now: Instant) -> Option<Instant> {
    alarms(case).into_iter().map(|alarm| alarm.at).filter(|&at| at > now).min()
}

/// What is still worth saying of the alarms from `since` to `now`: the latest for each
/// deadline, and no reminder of one that has passed.
pub fn ringing(case: &Case, since: Instant, now: Instant) -> Vec<Alarm> {
    let mut alarms = alarms(case);
    alarms.retain(|alarm| (since..=now).contains(&alarm.at) && (alarm.is_miss() || now <= alarm.due));
    alarms.sort_by_key(|alarm| (alarm.deadline, std::cmp::Reverse(alarm.at)));
    alarms.dedup_by_key(|alarm| alarm.deadline);
    alarms
}
