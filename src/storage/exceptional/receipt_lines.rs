//! Finding receipts, by a line for each Resource and day that one names.

use std::collections::BTreeMap;

use diesel::{
    prelude::*,
    sql_types::{BigInt, Nullable, Text},
};
use itertools::Itertools;

use super::submissions::{Channel, Receipt};
use crate::{
    platform::error::Result,
    rules::exceptional::case::SubmissionId,
    storage::db::{
        Db, Json, Page,
        rows::{self, row},
        statement::statement,
    },
    values::{Day, QseCode, ResourceName, coded_enum},
};

coded_enum! {
    /// What became of at least one price of a receipt.
    ReceiptOutcome {
        Accepted = "accepted", "Accepted";
        Refused = "refused", "Refused";
    }
}

/// All of it must hold for one Resource and day of the receipt.
#[derive(Default)]
pub struct Filter {
    pub qse: Option<QseCode>,
    pub resource: Option<ResourceName>,
    pub day: Option<Day>,
    pub channel: Option<Channel>,
    pub outcome: Option<ReceiptOutcome>,
}

/// The receipt, Resource, day and channel, then how many prices were accepted and refused.
type Line = (SubmissionId, ResourceName, Day, Option<String>, i64, i64);

fn lines_of(receipt: &Receipt) -> impl Iterator<Item = Line> {
    let mut counts = BTreeMap::<_, (i64, i64)>::new();
    for bid in &receipt.bids {
        let (accepted, refused) = counts.entry((&bid.resource, bid.operating_day)).or_default();
        // No price of it could be read.
        *refused += i64::from(bid.hours.is_empty());
        for hour in &bid.hours {
            *accepted += i64::from(hour.refusal.is_none());
            *refused += i64::from(hour.refusal.is_some());
        }
    }
    counts.into_iter().map(|((resource, day), (accepted, refused))| {
        (receipt.id, resource.clone(), day, receipt.channel.map(|it| it.to_string()), accepted, refused)
    })
}

pub fn add(db: &mut Db, receipts: &[&Receipt]) -> Result<()> {
    let lines = receipts.iter().flat_map(|receipt| lines_of(receipt));
    let rows = lines.map(|(id, resource, day, channel, yes, no)| row![id, resource, day, channel, yes, no]);
    rows::insert(db, "receipt_lines", rows.collect())
}

/// Newest first.
pub fn list(db: &mut Db, filter: &Filter, before: Option<i64>, size: u16) -> Result<Page<Receipt>> {
    let texts = [
        ("resource = ?", filter.resource.as_ref().map(ToString::to_string)),
        ("day = ?", filter.day.map(|it| it.to_string())),
        ("channel = ?", filter.channel.map(|it| it.to_string())),
    ];
    let (mut conditions, values): (Vec<_>, Vec<_>) =
        texts.into_iter().filter_map(|(condition, value)| Some((condition, value?))).unzip();
    conditions.extend(filter.outcome.map(|outcome| match outcome {
        ReceiptOutcome::Accepted => "accepted > 0",
        ReceiptOutcome::Refused => "refused > 0",
    }));
    let mut sql = String::from("SELECT receipt FROM submissions WHERE id < ?");
    if !conditions.is_empty() {
        sql += &format!(" AND id IN (SELECT receipt FROM receipt_lines WHERE {})", conditions.join(" AND "));
    }
    sql.extend(filter.qse.as_ref().map(|_| " AND qse = ?"));
    let query = statement::<Text>(sql + " ORDER BY id DESC LIMIT ?").int(before.unwrap_or(i64::MAX));
    let values = values.into_iter().chain(filter.qse.as_ref().map(ToString::to_string));
    let rows: Vec<Json<Receipt>> = values.fold(query, |it, value| it.text(value)).int(i64::from(size) + 1).load(db)?;
    Ok(Page::cut(rows.into_iter().map(|Json(it)| it).collect(), size, |it: &Receipt| it.id.to_string()))
}

/// The receipts that their lines do not bear out.
pub fn disagreements(db: &mut Db) -> Result<Vec<SubmissionId>> {
    let (mut wrong, mut before) = (Vec::new(), i64::MAX);
    loop {
        let receipts = list(db, &Filter::default(), Some(before), 200)?.items;
        let Some(SubmissionId(oldest)) = receipts.last().map(|it| it.id) else { return Ok(wrong) };
        let sql = "SELECT receipt, resource, day, channel, accepted, refused FROM receipt_lines
            WHERE receipt >= ? AND receipt < ?";
        let query = statement::<(BigInt, Text, Text, Nullable<Text>, BigInt, BigInt)>(sql).int(oldest).int(before);
        let mut stored = query.load::<Line>(db)?.into_iter().sorted().into_group_map_by(|line| line.0);
        let differs = |it: &&Receipt| !lines_of(it).eq(stored.remove(&it.id).unwrap_or_default());
        wrong.extend(receipts.iter().filter(differs).map(|it| it.id));
        before = oldest;
    }
}
