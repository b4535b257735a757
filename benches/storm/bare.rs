//! The floor under a storm: its very rows, committed by one connection that does nothing else.

use std::time::Duration;

use diesel::prelude::*;
use itertools::{Itertools, izip};

use self::schema::{cap_changes, cases, claims, events, jobs, price_changes, submissions};
use crate::{figures::time, site::Db, submissions::SUBMITTERS};

#[path = "../../src/storage/db/schema.rs"]
mod schema;

macro_rules! rows {
    ($($name:ident in $table:ident { $($field:ident: $type:ty),+ })+) => {$(
        #[derive(Queryable, Selectable, Insertable)]
        #[diesel(table_name = $table, treat_none_as_default_value = false)]
        struct $name { $($field: $type),+ }
    )+};
}

rows! {
    Case in cases {
        id: i64, qse: String, resource: String, day: String, top_wafp_cents: Option<i64>
    }
    Claim in claims {
        id: i64, kind: String, number: i64, qse: String, resource: String, day: String, version: i64, state: String,
        due_at: i64
    }
    Price in price_changes { case_id: i64, position: i64, hour: String, change: String, wafp: String, at: i64 }
    Receipt in submissions { id: i64, qse: String, receipt: String }
    Feed in cap_changes {
        id: i64, at: i64, qse: Option<String>, resource: Option<String>, first_day: String, last_day: String
    }
    Event in events {
        id: i64, at: i64, actor: String, action: String, case_id: Option<i64>, summary: String, detail: String,
        hash: String
    }
    Job in jobs { job: String, due_at: i64 }
}

/// Copies the last storm's rows, with one transaction for each submission, and returns how long that took.
pub fn commit_newest(from: &mut Db, to: &mut Db) -> Duration {
    macro_rules! newest {
        ($row:ident, $table:ident, $query:expr) => {{
            let query = $query.select($row::as_select()).order($table::id.desc()).limit(SUBMITTERS as i64);
            query.load::<$row>(from).unwrap().into_iter().rev().collect_vec()
        }};
    }
    let heads = newest!(Case, cases, cases::table);
    let dockets = newest!(Claim, claims, claims::table);
    let receipts = newest!(Receipt, submissions, submissions::table);
    let feed = newest!(Feed, cap_changes, cap_changes::table.filter(cap_changes::resource.is_not_null()));
    let trail = newest!(Event, events, events::table.filter(events::action.eq("prices.submitted")));
    let alarms =
        dockets.iter().map(|claim| jobs::table.find(format!("claim:{}", claim.id)).first::<Job>(from).unwrap());
    let alarms = alarms.collect_vec();
    let prices = price_changes::table.filter(price_changes::case_id.ge(heads[0].id));
    let prices =
        prices.order((price_changes::case_id, price_changes::position)).select(Price::as_select()).load(from).unwrap();

    let rows = izip!(&heads, &dockets, prices.chunks(24), &receipts, &feed, &trail, &alarms);
    macro_rules! commit {
        ($conn:ident) => {
            rows.for_each(|(case, claim, prices, receipt, feed, event, alarm)| {
                let inserted = $conn.transaction(|conn| {
                    diesel::insert_into(cases::table).values(case).execute(conn)?;
                    diesel::insert_into(claims::table).values(claim).execute(conn)?;
                    diesel::insert_into(price_changes::table).values(prices).execute(conn)?;
                    diesel::insert_into(submissions::table).values(receipt).execute(conn)?;
                    diesel::insert_into(cap_changes::table).values(feed).execute(conn)?;
                    diesel::insert_into(events::table).values(event).execute(conn)?;
                    diesel::insert_into(jobs::table).values(alarm).execute(conn)
                });
                inserted.unwrap();
            })
        };
    }
    time(|| match to {
        Db::Postgres(conn) => commit!(conn),
        Db::Sqlite(conn) => commit!(conn),
    })
}
