//! Every list as a sheet, for CSV and xlsx. Each holds what its page would show the same actor.

pub mod cases;
mod claims;
pub mod enclosures;
mod oversight;
pub mod statements;
mod trades;

use chrono::Datelike;
use itertools::Itertools;
use rust_decimal::Decimal;

use crate::{
    exchange::imports::Kind,
    platform::{error::Result, fields::Fields},
    rules::{costs::filed::CostFiling, notices::notice::Notice},
    sheet::{Export, Sheet, Value},
    storage::{
        claims::queue::{Filter, Order},
        mail::outbox::Mail,
    },
    values::{Day, Instant, hour_runs},
    workflow::{
        accounts::users,
        action::{Tx, each_page},
        caps,
        costs::{capacity_factors, filings},
        exceptional,
        mail::failures,
        market::holidays,
        notices::{self, reports},
        record,
        rulebook::thresholds,
    },
};

const MOST_ROWS: usize = 500_000;
const STRETCH: u16 = 500;
/// Fewer at a time, since one may hold 2,000 bids.
const RECEIPTS: u16 = 20;

/// A row of cells, from values of any kind.
macro_rules! row {
    ($($cell:expr),+ $(,)?) => { vec![$($crate::exchange::exports::Cell::cell($cell)),+] };
}
use row;

trait Cell {
    fn cell(self) -> Value;
}

macro_rules! cells {
    ($($name:ty => $make:expr;)+) => {$(
        impl Cell for $name {
            fn cell(self) -> Value {
                $make(self)
            }
        }
    )+};
}

cells! {
    &str => Value::text;
    String => Value::Text;
    Day => Value::Day;
    Instant => Value::Instant;
    Decimal => Value::Decimal;
    i64 => |count: i64| Value::Decimal(count.into());
    usize => |count: usize| Value::Decimal(count.into());
    bool => |yes| Value::text(if yes { "yes" } else { "no" });
}

impl<T: Cell> Cell for Option<T> {
    fn cell(self) -> Value {
        self.map_or(Value::Empty, T::cell)
    }
}

pub fn write(tx: &mut Tx, name: &str, query: &Fields, out: &mut Export) -> Result<()> {
    out.limit_to(MOST_ROWS);
    let now = tx.now;
    match name {
        "trades" => out.add(trades::sheet(tx, query)?),
        "cases" => claims::write_cases(tx, query, out),
        "claims" => claims::write(tx, query, out),
        "deadlines-coming" | "deadlines-missed" => oversight::write_deadlines(tx, name, out),
        "receipts" => {
            let page = |tx: &mut Tx, before| exceptional::submit::receipts(tx, query, before, RECEIPTS);
            out.add(cases::receipts(&[]))?;
            each_page(tx, page, |receipts| receipts.chunks(1).try_for_each(|one| out.add(cases::receipts(one))))
        }
        "events" => each_page(
            tx,
            |tx, before| record::trail::newest(tx, query, before, STRETCH),
            |it| out.add(cases::events(&it)),
        ),
        "caps" => {
            out.add(cases::caps([]))?;
            caps::each_of_fleet(tx, query.optional("day")?.unwrap_or(now.day()), &mut |it| out.add(cases::caps([it])))
        }
        "notices" => each_page(tx, |tx, before| notices::list(tx, before, STRETCH), |it| out.add(issued(&it))),
        "filings" => {
            each_page(tx, |tx, before| filings::list(tx, Default::default(), before, STRETCH), |it| out.add(filed(&it)))
        }
        "outbox" => each_page(tx, |tx, before| failures::unsent(tx, before, STRETCH), |it| out.add(unsent(it))),
        _ => match name.parse::<Kind>() {
            Ok(kind) => kind.export(tx, out),
            Err(_) => out.add(short_list(tx, name, query)?),
        },
    }
}

fn write_cases(tx: &mut Tx, name: &str, filter: &Filter, order: Order, out: &mut Export) -> Result<()> {
    let (now, page) = (tx.now, |tx: &mut Tx, after| exceptional::list(tx, filter.clone(), order, after, STRETCH));
    each_page(tx, page, |cases| out.add(Sheet { name: name.to_owned(), ..cases::summaries(&cases, now) }))
}

fn issued(notices: &[Notice]) -> Sheet {
    let days = notices
        .iter()
        .flat_map(|notice| notice.days.iter().map(Some).pad_using(1, |_| None).map(move |day| (notice, day)));
    let rows = days.map(|(it, day)| {
        let hours = day.map(|day| hour_runs(day.operating_day, day.hours.iter().copied()));
        row![
            &*it.id,
            it.issued_at,
            &*it.subject,
            day.map(|day| day.operating_day),
            hours,
            day.map(|day| day.resource_count)
        ]
    });
    Sheet::new(
        "notices",
        ["notice", "issued_at", "subject", "operating_day", "hours", "resource_count"],
        rows.collect(),
    )
}

fn filed(filings: &[CostFiling]) -> Sheet {
    let rows = filings.iter().map(|it| {
        let effective_on = it.record.review.as_ref().and_then(|review| review.effective_on);
        row![it.number, &*it.qse, &*it.resource, it.record.filed_at, it.record.state.code(), effective_on]
    });
    Sheet::new("filings", ["filing", "qse", "resource", "filed_at", "state", "effective_on"], rows.collect())
}

fn unsent(mail: Vec<Mail>) -> Sheet {
    let rows =
        mail.into_iter().map(|it| row![&*it.recipient, it.subject, it.attempts, it.last_error, it.next_attempt_at]);
    Sheet::new("outbox", ["recipient", "subject", "attempts", "last_error", "next_attempt_at"], rows.collect())
}

/// Those that do not grow with the years.
fn short_list(tx: &mut Tx, name: &str, query: &Fields) -> Result<Sheet> {
    let today = tx.now.day();
    Ok(match name {
        "users" => {
            let rows = users::list(tx)?
                .into_iter()
                .map(|it| row![&*it.email, &*it.name, it.role.code(), it.qse.as_deref(), it.active]);
            Sheet::new(name, ["email", "name", "role", "qse", "active"], rows.collect())
        }
        "thresholds" => {
            let rows = thresholds::list(tx)?
                .into_iter()
                .map(|it| row![it.value.get(), it.recommended_on, it.approved_on, it.notice, it.effective_on]);
            Sheet::new(name, ["value", "recommended_on", "approved_on", "notice", "effective_on"], rows.collect())
        }
        "posted-factors" => {
            let posted = capacity_factors::posting(tx, query.optional("month")?.unwrap_or(today.month()))?.into_iter();
            let rows = posted.map(|it| {
                row![
                    &*it.resource,
                    it.percent.map(|percent| percent.get()),
                    it.month.map(|month| month.to_string()),
                    it.gap
                ]
            });
            Sheet::new(name, ["resource", "percent", "set_for", "gap"], rows.collect())
        }
        "subscribers" => Sheet::new(
            name,
            ["email"],
            notices::mailing_list::subscribers(tx)?.iter().map(|email| row![&**email]).collect(),
        ),
        "holidays" => {
            let holidays = holidays::of_year(tx, query.optional("year")?.unwrap_or(today.date().year()))?;
            Sheet::new(name, ["day", "name"], holidays.into_iter().map(|(day, name)| row![day, name]).collect())
        }
        _ => oversight::sheet(tx, name, query)?,
    })
}

/// The public report of one Operating Day.
pub fn report(tx: &mut Tx, day: Day) -> Result<Sheet> {
    let rows =
        reports::of_day(tx, day)?.into_iter().map(|it| row![day, i64::from(it.delivery_hour), it.resource_count]);
    Ok(Sheet::new(
        format_args!("efc-report-{day}"),
        ["Delivery Date", "Delivery Hour", "Resource Count"],
        rows.collect(),
    ))
}
