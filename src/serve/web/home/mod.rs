//! Each role's answer to "what must I do next, and by when?".

mod lists;

use std::collections::BTreeMap;

use askama::Template;

use self::lists::{Ready, ShortList};
use super::{
    accounts::{first_task::FirstTask, sign_in},
    exceptional::to_send::Waiting,
    frame::{Context, Html},
    recoveries::Recoveries,
    set_up::SetUpList,
};
use crate::{
    platform::error::Result,
    rules::{
        accounts::access::{Role, User},
        claims::{ClaimKind, State},
        costs::duty::Duty,
        exceptional::case::Case,
        market::{FuelIndex, IndexPrice},
    },
    storage::claims::queue::Filter,
    values::{Day, Instant, Labelled, OperatingHour, counted, hour_runs, hours_ending},
    workflow::{
        action::Tx, claims::queue, costs::duties, exceptional::recheck, mail::failures, market::fuel_prices, notices,
    },
};

#[derive(Template)]
#[template(path = "home/home.html")]
struct Home<'a> {
    cx: &'a Context,
    user: &'a User,
    days: Vec<DayAhead>,
    counts: BTreeMap<State, i64>,
    ready: Option<Ready<'a>>,
    lists: Vec<ShortList<'a>>,
    notice_goes_out: Option<Instant>,
    duties: Vec<Duty>,
    filings_to_review: usize,
    failed_mail: i64,
    first_task: FirstTask<'a>,
    set_up: SetUpList<'a>,
    to_send: Waiting<'a>,
    suspended: Vec<Case>,
    recoveries: Recoveries<'a>,
}

/// Today or tomorrow, as far as submitting goes.
struct DayAhead {
    day: Day,
    open_hours: String,
    next_close: Option<Instant>,
    opens: Instant,
    fip: Option<IndexPrice>,
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    let Some(user) = cx.user() else { return sign_in::form(tx, cx) };
    if cx.is_entity() {
        return super::costs::filings::list(tx, cx);
    }
    let today = tx.now.day();
    let open_filings = Filter { kind: Some(ClaimKind::Filing), states: State::OPEN.to_vec(), ..Filter::default() };
    let has_days = cx.may_submit() || cx.may_maintain();
    cx.render(Home {
        cx,
        user,
        days: if has_days { vec![day_ahead(tx, today)?, day_ahead(tx, today.plus(1))?] } else { Vec::new() },
        counts: queue::open_counts(tx)?,
        ready: Ready::new(tx, cx)?,
        lists: lists::of(tx, cx, user)?,
        notice_goes_out: if cx.may_issue_notices() { notices::next_issue(tx)? } else { None },
        duties: if cx.may_submit() { duties::outstanding(tx, None)? } else { Vec::new() },
        filings_to_review: if cx.may_validate() && !cx.in_house { queue::count(tx, open_filings, 500)? } else { 0 },
        failed_mail: if cx.may_administer() { failures::count_failed(tx)? } else { 0 },
        first_task: FirstTask::new(cx),
        set_up: SetUpList::for_home(tx, cx)?,
        to_send: Waiting::new(tx, cx)?,
        suspended: if cx.may_submit() { recheck::suspended_ahead(tx)? } else { Vec::new() },
        recoveries: Recoveries::new(tx, cx, None)?,
    })
}

impl Home<'_> {
    /// The case's suspended hours that can still take a new price.
    fn replaceable(&self, case: &Case) -> Vec<OperatingHour> {
        case.hours()
            .filter(|(hour, price)| price.suspended && hour.is_open(self.cx.now))
            .map(|(hour, _)| hour)
            .collect()
    }

    fn suspended_hours(case: &Case) -> String {
        hours_ending(case.day, case.prices.iter().filter(|(_, price)| price.suspended).map(|(hour, _)| *hour))
    }

    fn count(&self, state: State) -> i64 {
        self.counts.get(&state).copied().unwrap_or(0)
    }

    /// Few claims ever await a response.
    fn tiles(&self) -> Vec<(State, i64)> {
        let counts = State::OPEN.iter().map(|state| (*state, self.count(*state)));
        counts.filter(|&(state, count)| count > 0 || state != State::AwaitingResponse).collect()
    }

    fn has_questions(&self) -> bool {
        self.cx.may_submit() && self.count(State::InformationRequested) > 1
    }

    /// In house no list or tile would show these.
    fn lapsed(&self) -> Option<String> {
        Some(self.count(State::Lapsed))
            .filter(|count| self.cx.in_house && *count > 0)
            .map(|count| counted(count, "claim"))
    }

    fn works_a_queue(&self) -> bool {
        self.user.role == Role::Validator && !self.cx.in_house
    }
}

fn day_ahead(tx: &mut Tx, day: Day) -> Result<DayAhead> {
    let open: Vec<_> = OperatingHour::all(day).filter(|hour| hour.is_open(tx.now)).collect();
    Ok(DayAhead {
        day,
        open_hours: hour_runs(day, open.iter().map(|hour| hour.hour())),
        next_close: open.first().map(|hour| hour.adjustment_period().end),
        opens: OperatingHour::opening(day),
        fip: fuel_prices::applying(tx, FuelIndex::Fip, day)?,
    })
}
