//! When to speak to a QSE about a deadline.

use chrono::TimeDelta;

use super::{Claim, deadlines::Deadline};
use crate::values::{Instant, counted};

const DAYS_BEFORE: [u16; 4] = [7, 3, 1, 0];
const MORNING: u8 = 8;

/// A reminder, or a miss, of the `deadline` that falls at `due`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Alarm<D> {
    pub at: Instant,
    pub deadline: D,
    pub due: Instant,
}

impl<D: Copy> Alarm<D> {
    pub fn reminders(deadline: D, due: Instant) -> [Self; 4] {
        DAYS_BEFORE.map(|days| Self { at: due.day().minus(days).at(MORNING), deadline, due })
    }

    /// The deadline's own instant is still on time.
    pub fn miss(deadline: D, due: Instant) -> Self {
        Self { at: due + TimeDelta::microseconds(1), deadline, due }
    }

    pub fn is_miss(&self) -> bool {
        self.at > self.due
    }

    /// "today", or "in 3 days".
    pub fn how_soon(&self, now: Instant) -> String {
        match (self.due.day().date() - now.day().date()).num_days() {
            0 => "today".to_owned(),
            days => format!("in {}", counted(days, "day")),
        }
    }
}

/// Every reminder and miss that the claim calls for as it stands.
pub fn of_claim(claim: &impl Claim) -> Vec<Alarm<Deadline>> {
    let mut alarms = Vec::new();
    for (deadline, due) in claim.owed() {
        alarms.extend(Alarm::reminders(deadline, due));
        alarms.push(Alarm::miss(deadline, due));
    }
    if let (None, Some(due)) = (claim.ending(), claim.final_due()) {
        alarms.extend(Alarm::reminders(Deadline::Final, due));
        let missed = claim.documents_close().filter(|_| !claim.is_filed());
        alarms.extend(missed.map(|close| Alarm::miss(Deadline::Final, close)));
    }
    alarms
}

pub fn next_after<D>(alarms: &[Alarm<D>], now: Instant) -> Option<Instant> {
    alarms.iter().map(|alarm| alarm.at).filter(|&at| at > now).min()
}

/// What is still worth saying of the alarms from `since` to `now`: the latest for each
/// deadline, and no reminder of one that has passed.
pub fn ringing<D: Copy + Ord>(mut alarms: Vec<Alarm<D>>, since: Instant, now: Instant) -> Vec<Alarm<D>> {
    alarms.retain(|alarm| (since..=now).contains(&alarm.at) && (alarm.is_miss() || now <= alarm.due));
    alarms.sort_by_key(|alarm| (alarm.deadline, std::cmp::Reverse(alarm.at)));
    alarms.dedup_by_key(|alarm| alarm.deadline);
    alarms
}
