//! Each role's answer to "what must I do next, and by when?".

use std::collections::BTreeMap;

use askama::Template;

use super::{
    accounts::{first_task::FirstTask, sign_in},
    claims::queue::ClaimTable,
    frame::{Context, Html},
    recoveries::Recoveries,
    set_up::SetUpList,
};
use crate::{
    platform::error::Result,
    rules::{
        accounts::access::{Role, User},
        claims::State,
        costs::{duty::Duty, filing::FilingState},
        exceptional::case::Case,
        market::{FuelIndex, IndexPrice},
    },
    storage::{
        self,
        claims::queue::{Filter, Order},
    },
    values::{Day, Instant, Labelled, OperatingHour, hour_runs, hours_ending},
    workflow::{
        action::Tx,
        claims::queue,
        costs::{duties, filings},
        exceptional::recheck,
        mail::failures,
        market::fuel_prices,
        notices,
    },
};

#[derive(Template)]
#[template(path = "home/home.html")]
struct Home<'a> {
    cx: &'a Context,
    user: &'a User,
    days: Vec<DayAhead>,
    counts: BTreeMap<State, i64>,
    queues: Vec<Queue<'a>>,
    notice_goes_out: Option<Instant>,
    duties: Vec<Duty>,
    filings_to_review: usize,
    failed_mail: i64,
    first_task: FirstTask<'a>,
    set_up: SetUpList<'a>,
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

struct Queue<'a> {
    title: &'static str,
    empty: &'static str,
    /// The query that lists all of it.
    query: String,
    more: bool,
    table: ClaimTable<'a>,
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    let Some(user) = cx.user() else { return sign_in::form(tx, cx) };
    if cx.is_entity() {
        return super::costs::filings::list(tx, cx);
    }
    let today = tx.now.day();
    let awaiting_review = storage::costs::filings::Filter { state: Some(FilingState::Filed), ..Default::default() };
    cx.render(Home {
        cx,
        user,
        days: vec![day_ahead(tx, today)?, day_ahead(tx, today.plus(1))?],
        counts: queue::open_counts(tx)?,
        queues: queues(tx, cx, user)?,
        notice_goes_out: if cx.may_issue_notices() { notices::next_issue(tx)? } else { None },
        duties: if cx.may_submit() { duties::outstanding(tx, None)? } else { Vec::new() },
        filings_to_review: if cx.may_validate() {
            filings::list(tx, awaiting_review, None, 500)?.items.len()
        } else {
            0
        },
        failed_mail: if cx.may_administer() { failures::count_failed(tx)? } else { 0 },
        first_task: FirstTask::new(cx),
        set_up: SetUpList::for_home(tx, cx)?,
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

    fn open_states(&self) -> impl Iterator<Item = (State, i64)> {
        let counts = State::OPEN.iter().map(|state| (*state, self.counts.get(state).copied().unwrap_or(0)));
        // Few claims ever await a response.
        counts.filter(|&(state, count)| count > 0 || state != State::AwaitingResponse)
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

fn queues<'a>(tx: &mut Tx, cx: &'a Context, user: &User) -> Result<Vec<Queue<'a>>> {
    let mut queue = |title, empty, states: &[State], assignee, order| -> Result<Queue<'a>> {
        let page = queue::list(tx, Filter { states: states.to_vec(), assignee, ..Filter::default() }, order, None, 12)?;
        let mut query: String = states.iter().map(|state| format!("state={state}&")).collect();
        query +=
            &assignee.map_or(String::new(), |it| it.map_or("assignee=none&".into(), |id| format!("assignee={id}&")));
        query += &format!("order={order}");
        Ok(Queue { title, empty, query, more: page.next.is_some(), table: ClaimTable::new(tx, cx, page.items)? })
    };
    Ok(match user.role {
        Role::QseUser | Role::QseOfficer => vec![
            queue("You owe ERCOT", "Nothing is owed.", State::OWING, None, Order::Due)?,
            queue(
                "With ERCOT",
                "Nothing is waiting for a decision.",
                &[State::Filed, State::InReview],
                None,
                Order::Due,
            )?,
        ],
        Role::Validator => vec![
            queue("Assigned to you", "Nothing open is assigned to you.", State::OPEN, Some(Some(user.id)), Order::Due)?,
            queue("Ready for a validator", "Nothing unassigned is ready.", State::WITH_ERCOT, Some(None), Order::Due)?,
        ],
        Role::ResourceEntity => Vec::new(),
        Role::Admin | Role::Monitor => {
            vec![queue("Latest", "No price has been submitted yet.", &[], None, Order::Newest)?]
        }
    })
}
