//! Every version of every ledger. A ledger may come before its case, so it hangs from the QSE, Resource and day.

use std::collections::{BTreeMap, HashMap};

use diesel::prelude::*;
use itertools::Itertools;
use rust_decimal::Decimal;

use crate::{
    platform::error::Result,
    rules::{
        claims::{ClaimKind, State},
        disputes::{
            findings::shown,
            ledger::{FuelUnit, Tally},
        },
        exceptional::{
            case::Case,
            findings::UseElsewhere,
            ledger::{Ledger, Purchase},
        },
    },
    storage::{
        db::{
            Among, Db, Json, Stamp, next_id, of_resource,
            schema::{claims, ledgers, trade_uses},
        },
        disputes::{self, ledgers::Disputed},
    },
    values::{Day, FuelPrice, Instant, QseCode, ResourceName},
};

/// Whose ledger, for what.
#[derive(Debug, Clone, Copy)]
pub struct Book<'a> {
    pub qse: &'a QseCode,
    pub resource: &'a ResourceName,
    pub day: Day,
}

impl<'a> From<&'a Case> for Book<'a> {
    fn from(case: &'a Case) -> Self {
        Self { qse: &case.qse, resource: &case.resource, day: case.day }
    }
}

macro_rules! of_book {
    ($table:ident, $book:expr) => {
        $table::table
            .filter($table::day.eq($book.day).and($table::resource.eq($book.resource)).and($table::qse.eq($book.qse)))
    };
}

#[derive(Debug, Queryable, Selectable)]
#[diesel(table_name = ledgers)]
pub struct Version {
    pub version: i64,
    pub ledger: Json<Ledger>,
    pub recorded_at: Instant,
    pub recorded_by: String,
    /// Saved while there was no price, and so its QSE's alone until one is submitted.
    pub draft: bool,
}

pub fn latest(db: &mut Db, book: Book) -> Result<Option<Version>> {
    Ok(of_book!(ledgers, book).order(ledgers::version.desc()).select(Version::as_select()).first(db).optional()?)
}

pub fn latest_of_day(db: &mut Db, qse: &QseCode, day: Day) -> Result<BTreeMap<ResourceName, Ledger>> {
    let of_day = ledgers::table.filter(ledgers::day.eq(day).and(ledgers::qse.eq(qse))).order(ledgers::version);
    let all: Vec<(ResourceName, Json<Ledger>)> = of_day.select((ledgers::resource, ledgers::ledger)).load(db)?;
    Ok(all.into_iter().map(|(resource, Json(ledger))| (resource, ledger)).collect())
}

/// Oldest first.
pub fn versions(db: &mut Db, book: Book) -> Result<Vec<Version>> {
    Ok(of_book!(ledgers, book).order(ledgers::version).select(Version::as_select()).load(db)?)
}

/// The latest that is not a draft.
pub fn latest_filed(db: &mut Db, book: Book) -> Result<Option<Version>> {
    let filed = of_book!(ledgers, book).filter(ledgers::draft.eq(false));
    Ok(filed.order(ledgers::version.desc()).select(Version::as_select()).first(db).optional()?)
}

pub fn file_drafts(db: &mut Db, book: Book) -> Result<()> {
    diesel::update(of_book!(ledgers, book)).set(ledgers::draft.eq(false)).execute(db)?;
    Ok(())
}

pub fn add(db: &mut Db, book: Book, version: i64, ledger: &Ledger, draft: bool, stamp: Stamp) -> Result<()> {
    use ledgers as t;
    use trade_uses as u;
    let whose = (t::id.eq(next_id!(db, t)), t::qse.eq(book.qse), t::resource.eq(book.resource), t::day.eq(book.day));
    let what = (
        t::version.eq(version),
        t::draft.eq(draft),
        t::ledger.eq(Json::text(ledger)?),
        t::recorded_at.eq(stamp.at),
        t::recorded_by.eq(stamp.by),
    );
    diesel::insert_into(t::table).values((whose, what)).execute(db)?;

    diesel::delete(of_book!(u, book)).execute(db)?;
    for purchase in &ledger.purchases {
        let whose =
            (u::qse.eq(book.qse), u::trade.eq(purchase.key()), u::resource.eq(book.resource), u::day.eq(book.day));
        let volumes = (u::bought.eq(purchase.mmbtu.to_string()), u::allocated.eq(purchase.allocated().to_string()));
        diesel::insert_into(u::table)
            .values((whose, volumes, u::price.eq(purchase.price), u::purchased_at.eq(purchase.purchased_at)))
            .execute(db)?;
    }
    Ok(())
}

/// What the QSE's other cases and its disputes have of a case's trades.
pub fn uses_elsewhere(db: &mut Db, book: Book, purchases: &[Purchase]) -> Result<HashMap<String, Vec<UseElsewhere>>> {
    uses_beside(db, book, None, FuelUnit::Mmbtu, purchases)
}

/// What is used of these trades beside the ledger of one `dispute`, or with `None` of the case, in that ledger's `unit`.
///
/// A case and a dispute may rest on the same fuel in the same Resource-hour, so each use is only what it adds.
/// A withdrawn case, a ledger with no case, and a dispute that is no longer live claim nothing.
pub fn uses_beside(
    db: &mut Db,
    book: Book,
    dispute: Option<i64>,
    unit: FuelUnit,
    purchases: &[Purchase],
) -> Result<HashMap<String, Vec<UseElsewhere>>> {
    let trades = purchases.iter().map(Purchase::key).collect_vec();
    let mut disputed = disputes::ledgers::with_trades(db, book.qse, &trades)?;
    disputed.retain(|it| (Some(it.dispute), it.day) != (dispute, book.day));
    let mut tally = Tally::default();
    for purchase in purchases {
        tally.add(book.resource, book.day, purchase, dispute.is_some(), Decimal::ONE);
    }
    let mut uses = Vec::new();
    for (trade, resource, day, it) in uses_in_cases(db, book.qse, &trades)? {
        let is_here = (&resource, day) == (book.resource, book.day);
        if is_here && dispute.is_none() {
            continue;
        }
        let mut allocated = FuelUnit::Mmbtu.convert(it.allocated, unit);
        // Only where a dispute shares the day do the hours matter.
        if is_here || disputed.iter().any(|other| (&other.resource, other.day) == (&resource, day)) {
            let theirs = latest(db, Book { qse: book.qse, resource: &resource, day })?.map(|it| it.ledger.0.purchases);
            if let Some(purchase) = theirs.iter().flatten().find(|purchase| purchase.key() == trade) {
                allocated = tally.add(&resource, day, purchase, false, FuelUnit::Mmbtu.convert(Decimal::ONE, unit));
            }
        }
        uses.push((trade, UseElsewhere { allocated, ..in_unit(it, FuelUnit::Mmbtu, unit) }));
    }
    for Disputed { dispute, resource, day, ledger } in &disputed {
        for purchase in ledger.lines.purchases.iter().filter(|it| trades.contains(&it.key())) {
            let it = UseElsewhere {
                place: format!("{resource} on {day} (dispute {dispute})"),
                bought: purchase.mmbtu.get(),
                allocated: tally.add(resource, *day, purchase, true, ledger.unit.convert(Decimal::ONE, unit)),
                price: purchase.price,
                purchased_at: purchase.purchased_at,
            };
            uses.push((purchase.key(), in_unit(it, ledger.unit, unit)));
        }
    }
    Ok(uses.into_iter().into_group_map())
}

/// With the trade's size and price as a ledger in the unit `to` would have them.
fn in_unit(it: UseElsewhere, from: FuelUnit, to: FuelUnit) -> UseElsewhere {
    let price = shown(to.convert(it.price.get(), from), 0).try_into().unwrap_or(it.price);
    UseElsewhere { bought: shown(from.convert(it.bought, to), 0), price, ..it }
}

fn uses_in_cases(
    db: &mut Db,
    qse: &QseCode,
    trades: &[String],
) -> Result<Vec<(String, ResourceName, Day, UseElsewhere)>> {
    use trade_uses as u;
    let its_claim = claims::day.eq(u::day).and(claims::resource.eq(u::resource)).and(claims::qse.eq(u::qse));
    let rows: Vec<(String, ResourceName, Day, String, String, FuelPrice, Instant)> = u::table
        .inner_join(claims::table.on(its_claim))
        .filter(u::qse.eq(qse).and(u::trade.eq_any(trades)))
        .filter(claims::kind.eq(ClaimKind::Case).and(claims::state.ne(State::Withdrawn)))
        .order(claims::id)
        .select((u::trade, u::resource, u::day, u::bought, u::allocated, u::price, u::purchased_at))
        .load(db)?;
    let uses = rows.into_iter().map(|(trade, resource, day, bought, allocated, price, purchased_at)| {
        let (place, bought, allocated) = (format!("{resource} on {day}"), bought.parse()?, allocated.parse()?);
        anyhow::Ok((trade, resource, day, UseElsewhere { place, bought, allocated, price, purchased_at }))
    });
    Ok(uses.try_collect()?)
}

/// Which of at most [`BATCH`](crate::storage::db::BATCH) Resources have any QSE's ledger for a day.
pub fn kept_for(db: &mut Db, day: Day, resources: &[ResourceName]) -> Result<Vec<ResourceName>> {
    let of_day = of_resource!(ledgers, Among::Only(resources)).filter(ledgers::day.eq(day));
    Ok(of_day.select(ledgers::resource).load(db)?)
}
