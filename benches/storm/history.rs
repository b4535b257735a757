//! Many days of storm. One is played through the API, and SQL copies it to the days before.

use chrono::Days;
use diesel::connection::SimpleConnection;
use itertools::Itertools;
use reqwest::{
    Method,
    blocking::multipart::{Form, Part},
};
use serde_json::json;

use crate::{
    market::{Market, QSES},
    site::{Db, Stack, send},
    submissions::{self, SUBMITTERS},
};

/// Worked out again as the migration that brought them does.
const QSE_TOTALS: &str = "DELETE FROM qse_totals; INSERT INTO qse_totals SELECT DISTINCT qse, day,
    COUNT(*) FILTER (WHERE state NOT IN ('approved', 'partly_approved', 'rejected')) OVER so_far,
    COUNT(*) FILTER (WHERE state = 'approved') OVER so_far,
    COUNT(*) FILTER (WHERE state = 'partly_approved') OVER so_far,
    COUNT(*) FILTER (WHERE state = 'rejected') OVER so_far
    FROM claims WINDOW so_far AS (PARTITION BY qse ORDER BY day)";

/// Beyond any real deadline, in microseconds. A claim that has ended is listed as due later still.
const NEVER: i64 = 1 << 60;

/// In days. It is the same for any number of cases, so that each has missed deadlines as well as coming ones.
const SPAN: u64 = 1000;

/// A market with that many cases, 1,000 to a day of storm, of which half are still open.
///
/// To fit on a disk, a copy has four hours' prices, its first event and no stored curves. Its hashes do not chain.
pub fn market_with(cases: usize, stack: Stack) -> Market {
    let mut market = Market::new(stack);
    let day = market.day;
    submissions::storm(&market);
    market.next_day();
    market.next_day();
    work_cases(&market);
    market.next_day();

    market.site.stop();
    let mut db = market.site.connect();
    for back in (0..SPAN).step_by(SPAN as usize * SUBMITTERS / cases).skip(1) {
        db.batch_execute(&copy(&day.to_string(), &(day - Days::new(back)).to_string(), back)).unwrap();
    }
    db.batch_execute(QSE_TOTALS).unwrap();
    if matches!(db, Db::Postgres(_)) {
        // What PostgreSQL would have done by itself over those days.
        db.batch_execute("VACUUM ANALYZE").unwrap();
        db.batch_execute("CHECKPOINT").unwrap();
    }
    market.site.start();
    market
}

/// Of each QSE's 20 cases, 4 await documents, 3 are filed, 2 in review, 1 has a request, and 10 are decided.
pub fn work_cases(market: &Market) {
    let call = |token: &str, path: &str, body| market.site.call(token, Method::POST, path, &body);
    let validator = &market.site.call(&market.validator, Method::GET, "/me", &json!({}))["id"];
    for officer in (0..QSES).map(|qse| market.owner(qse)) {
        let own = market.site.call(officer, Method::GET, "/cases", &json!({}));
        let ids = own["items"].as_array().unwrap().iter().map(|case| &case["id"]).collect_vec();
        let form = ids[4..].iter().fold(Form::new(), |form, id| form.text("case", id.to_string()));
        let form = form.text("kind", "invoice").part("file", Part::text("Invented").file_name("invoice.txt"));
        send(market.site.request(officer, Method::POST, "/bulk/documents").multipart(form));
        call(officer, "/bulk/attestations", json!({ "cases": ids[4..], "name": "Invented Officer", "title": "VP" }));
        call(&market.validator, "/bulk/assignments", json!({ "cases": ids[7..9], "validator": validator }));
        call(&market.validator, "/bulk/requests", json!({ "cases": [ids[9]], "question": "Which pipeline?" }));
        for (place, id) in ids.iter().enumerate().skip(10) {
            let outcome = |hour: usize| if hour > 3 * (place - 10) || place < 14 { "approved" } else { "rejected" };
            let hours =
                (1..=24).map(|hour| json!({ "hour": hour.to_string(), "outcome": outcome(hour) })).collect_vec();
            call(&market.validator, &format!("/cases/{id}/decision"), json!({ "reason": "Invented.", "hours": hours }));
        }
    }
}

fn copy(day: &str, earlier: &str, back: u64) -> String {
    let (id, event, micros) = (back * 1000, back * 100_000, back * 86_400_000_000);
    let (original, docketed) = ("WHERE case_id <= 1000", "WHERE claim_id <= 1000");
    format!(
        "BEGIN;
        INSERT INTO claims SELECT id + {id}, kind, number + {id}, qse, resource, '{earlier}', version, assignee,
            attestation_id + {id}, NULL, state, CASE WHEN due_at < {NEVER} THEN due_at - {micros} ELSE due_at END,
            in_house FROM claims WHERE id <= 1000;
        INSERT INTO cases SELECT id + {id}, qse, resource, '{earlier}', NULL, decision_id + {id}, NULL,
            top_wafp_cents, cap_gap_cents, NULL, undercut_hours FROM cases WHERE id <= 1000;
        INSERT INTO price_changes SELECT case_id + {id}, position, hour, change, wafp, at - {micros}, receipt, NULL
            FROM price_changes {original} AND position < 4;
        INSERT INTO claim_documents SELECT claim_id + {id}, document_id, NULL FROM claim_documents {docketed};
        INSERT INTO claim_attestations SELECT id + {id}, claim_id + {id}, attestation
            FROM claim_attestations {docketed};
        INSERT INTO claim_requests SELECT id + {id}, claim_id + {id}, question, asked_by, asked_at - {micros},
            due - {micros} FROM claim_requests {docketed};
        INSERT INTO decisions SELECT id + {id}, case_id + {id}, decision FROM decisions {original};
        INSERT INTO events SELECT id + {event}, at - {micros}, actor, action, case_id + {id}, summary, '', hash
        FROM events {original} AND action = 'prices.submitted';
        INSERT INTO jobs SELECT 'claim:' || (cases.id + {id}), jobs.due_at
            FROM cases JOIN jobs ON job = 'claim:' || cases.id WHERE cases.id <= 1000;
        INSERT INTO day_totals SELECT '{earlier}', awaiting_documents, filed, in_review, information_requested, lapsed,
            decided, top_wafp_cents, top_gap_cents FROM day_totals WHERE day = '{day}';
        COMMIT"
    )
}
