//! For migration 0007: filings become claims, and ledgers give up their times and terms.

use anyhow::Result;
use diesel::{
    prelude::*,
    sql_types::{BigInt, Text},
};
use serde::Deserialize;

use crate::{
    rules::exceptional::ledger::Ledger,
    storage::db::{Db, Json, statement::statement},
    values::{Day, Instant, QseCode, ResourceName},
};

pub fn enter_filings(db: &mut Db) -> Result<()> {
    #[derive(Deserialize)]
    struct Record {
        filing: Terms,
        documents: Vec<i64>,
    }
    #[derive(Deserialize)]
    struct Terms {
        effective_on: Day,
    }

    let last: i64 = statement::<BigInt>("SELECT COALESCE(MAX(id), 0) FROM claims").get_result(db)?;
    let filings: Vec<(i64, String, Json<Record>)> =
        statement::<(BigInt, Text, Text)>("SELECT id, state, record FROM filings ORDER BY id").load(db)?;
    for (number, state, Json(Record { filing, documents })) in filings {
        let state = if state == "filed" && documents.is_empty() { "awaiting_documents" } else { &state };
        let sql = "INSERT INTO claims SELECT ?, 'filing', id, qse, resource, ?, 1, NULL, NULL, NULL, ?, ?
            FROM filings WHERE id = ?";
        statement(sql)
            .int(last + number)
            .text(filing.effective_on)
            .text(state)
            .int(Instant::END)
            .int(number)
            .run(db)?;
        for document in documents {
            statement("INSERT INTO claim_documents VALUES (?, ?, NULL)").int(last + number).int(document).run(db)?;
        }
    }
    // An approval that names a reference Resource stays out of the QSE's sight.
    let sql =
        "SELECT id, summary FROM events WHERE action IN ('costs.filed', 'costs.documented', 'costs.filing_returned')
        OR action = 'costs.filing_approved' AND detail LIKE '%\"reference\":null%'";
    for (event, summary) in statement::<(BigInt, Text)>(sql).load::<(i64, String)>(db)? {
        let number = summary.split_once(" filing ").and_then(|(_, rest)| rest.split(' ').next()?.parse::<i64>().ok());
        let sql = "INSERT INTO claim_events SELECT id, ? FROM claims WHERE kind = 'filing' AND number = ?";
        statement(sql).int(event).int(number).run(db)?;
    }
    Ok(())
}

pub fn index_ledgers(db: &mut Db) -> Result<()> {
    let books: Vec<(QseCode, ResourceName, Day)> =
        statement::<(Text, Text, Text)>("SELECT DISTINCT qse, resource, day FROM ledgers").load(db)?;
    for (qse, resource, day) in &books {
        let sql =
            "SELECT recorded_at, ledger FROM ledgers WHERE day = ? AND resource = ? AND qse = ? ORDER BY version DESC";
        let versions: Vec<(Instant, Json<Ledger>)> =
            statement::<(BigInt, Text)>(sql).text(day).text(resource).text(qse).load(db)?;

        let since = versions.iter().take_while(|(_, ledger)| !ledger.0.purchases.is_empty()).last().map(|(at, _)| *at);
        let sql = "UPDATE cases SET ledger_since = ?
            WHERE day = ? AND resource = ? AND qse = ? AND ledger_version IS NOT NULL";
        statement(sql).int(since).text(day).text(resource).text(qse).run(db)?;

        for it in versions.iter().take(1).flat_map(|(_, ledger)| &ledger.0.purchases) {
            let insert = statement("INSERT INTO trade_uses VALUES (?, ?, ?, ?, ?, ?, ?, ?)");
            let whose = insert.text(qse).text(it.key()).text(resource).text(day);
            whose
                .text(it.mmbtu.to_string())
                .text(it.allocated().to_string())
                .text(it.price)
                .int(it.purchased_at)
                .run(db)?;
        }
    }
    Ok(())
}
