//! What a case has beyond its docket.

use std::{
    collections::{BTreeSet, HashMap},
    ops::RangeInclusive,
};

use diesel::{prelude::*, sql_types::BigInt};
use itertools::Itertools;

use super::totals;
use crate::{
    platform::error::Result,
    rules::{
        claims::{ClaimKind, Docket, State},
        exceptional::{
            case::{Case, CaseId, PriceChange, Prices},
            decision::Decision,
            history::prices_in_force,
            mitigation::MitigatedHours,
        },
    },
    storage::{
        claims::dockets::{self, Stored},
        db::{
            Among, BATCH, Db, Json,
            columns::cents,
            next_id, of_resource,
            rows::{self, row},
            schema::{cases, decisions, price_changes},
            statement::statement,
        },
    },
    values::{Day, Hour, Instant, QseCode, ResourceName},
};

#[derive(Debug, Queryable, Selectable)]
#[diesel(table_name = cases)]
pub struct Head {
    pub id: CaseId,
    pub qse: QseCode,
    pub resource: ResourceName,
    pub day: Day,
}

#[derive(Queryable, Selectable)]
#[diesel(table_name = cases)]
struct Row {
    id: CaseId,
    monitor_notified_at: Option<Instant>,
    decision_id: Option<i64>,
    ledger_version: Option<i64>,
    ledger_since: Option<Instant>,
    undercut_hours: Json<BTreeSet<Hour>>,
    mitigated_hours: Option<Json<MitigatedHours>>,
    owed_since: Option<Instant>,
}

impl Stored for Case {
    const KIND: ClaimKind = ClaimKind::Case;

    fn complete(db: &mut Db, dockets: Vec<Docket>) -> Result<Vec<Self>> {
        let ids = dockets.iter().map(|docket| CaseId(docket.number)).collect_vec();
        let rows: Vec<Row> = cases::table.filter(cases::id.eq_any(&ids)).select(Row::as_select()).load(db)?;
        let mut changes = price_changes(db, &ids)?;
        let mut decisions = load_decisions(db, rows.iter().filter_map(|row| row.decision_id).collect())?;
        let mut rows: HashMap<_, _> = rows.into_iter().map(|row| (row.id.0, row)).collect();
        let case = |docket: Docket| {
            let Row {
                id,
                monitor_notified_at,
                ledger_version,
                ledger_since,
                undercut_hours,
                mitigated_hours,
                owed_since,
                ..
            } = rows.remove(&docket.number)?;
            Some(Self {
                id,
                docket,
                monitor_notified_at,
                ledger_version,
                ledger_since,
                undercut_hours: undercut_hours.0,
                mitigated: mitigated_hours.map(|Json(it)| it),
                owed_since,
                prices: prices_in_force(&changes.remove(&id).unwrap_or_default()),
                decision: decisions.remove(&id).map(|Json(it)| it),
            })
        };
        Ok(dockets.into_iter().filter_map(case).collect())
    }

    fn relist(db: &mut Db, cases: &[(&Self, State)]) -> Result<()> {
        let sql = "UPDATE cases SET top_wafp_cents = column2 FROM {rows}
            WHERE id = column1 AND top_wafp_cents IS DISTINCT FROM column2";
        let new_tops =
            rows::run(db, sql, cases.iter().map(|(it, _)| row![it.id, top_wafp_cents(&it.prices)]).collect())?;
        let has_moved = cases.iter().any(|(case, before)| case.listed.state != *before);
        if new_tops > 0 || has_moved { totals::follow(db, cases) } else { Ok(()) }
    }
}

pub fn load(db: &mut Db, id: CaseId) -> Result<Option<Case>> {
    dockets::load(db, id.0)
}

pub fn find(db: &mut Db, qse: &QseCode, resource: &ResourceName, day: Day) -> Result<Option<Case>> {
    let same = cases::day.eq(day).and(cases::resource.eq(resource)).and(cases::qse.eq(qse));
    let id = cases::table.filter(same).select(cases::id).first(db).optional()?;
    id.map_or(Ok(None), |id| load(db, id))
}

/// Any QSE's cases of a day, for at most [`BATCH`] Resources.
pub fn of_day(db: &mut Db, day: Day, resources: &[ResourceName]) -> Result<Vec<Case>> {
    let numbers = of_resource!(cases, Among::Only(resources)).filter(cases::day.eq(day)).select(cases::id).load(db)?;
    dockets::load_all(db, &numbers)
}

/// The first of the `days` with a case, of one Resource or of any.
pub fn first_day(db: &mut Db, resource: Option<&ResourceName>, days: &RangeInclusive<Day>) -> Result<Option<Day>> {
    let within = of_resource!(cases, resource).filter(cases::day.between(days.start(), days.end()));
    Ok(within.order(cases::day).select(cases::day).first(db).optional()?)
}

/// How many cases there are from a day on, of one Resource or of all, and the latest of them.
pub fn latest(db: &mut Db, resource: Option<&ResourceName>, from: Day, most: usize) -> Result<(usize, Vec<Head>)> {
    let since = || of_resource!(cases, resource).filter(cases::day.ge(from));
    let (count, most) = (since().count().get_result::<i64>(db)?, i64::try_from(most).unwrap_or(i64::MAX));
    let latest = since().order((cases::day.desc(), cases::resource.desc())).limit(most);
    Ok((usize::try_from(count).unwrap_or_default(), latest.select(Head::as_select()).load(db)?))
}

/// The cases of one Resource or of all, from one day through another, in order of number.
pub fn between(db: &mut Db, resource: Option<&ResourceName>, from: Day, through: Day) -> Result<Vec<Case>> {
    let numbers = heads(db, resource, from, through)?.iter().map(|head| head.id.0).collect_vec();
    dockets::load_all(db, &numbers)
}

/// A QSE's cases in which a price has been suspended since an instant.
pub fn suspended_since(db: &mut Db, qse: &QseCode, since: Instant) -> Result<Vec<Case>> {
    // Spelled out, and with no DISTINCT, so that a database takes its partial index.
    let sql = "SELECT case_id FROM price_changes WHERE change = 'suspended' AND at >= ?";
    let numbers = statement::<BigInt>(sql).int(since).load::<i64>(db)?.into_iter().unique().collect_vec();
    let mut cases: Vec<Case> = dockets::load_all(db, &numbers)?;
    cases.retain(|case| case.qse == *qse);
    Ok(cases)
}

/// Like [`between`], without their facts.
pub fn heads(db: &mut Db, resource: Option<&ResourceName>, from: Day, through: Day) -> Result<Vec<Head>> {
    let mut query = cases::table.filter(cases::day.between(from, through)).select(Head::as_select()).into_boxed();
    if let Some(resource) = resource {
        query = query.filter(cases::resource.eq(resource));
    }
    Ok(query.order(cases::id).load(db)?)
}

pub type ByCase<T> = HashMap<CaseId, Vec<T>>;

/// In the order they were made.
pub fn price_changes(db: &mut Db, ids: &[CaseId]) -> Result<ByCase<PriceChange>> {
    use price_changes as t;
    let mut rows = Vec::new();
    for batch in ids.chunks(BATCH) {
        let query = t::table.filter(t::case_id.eq_any(batch)).order((t::case_id, t::position));
        rows.append(
            &mut query.select((t::case_id, t::hour, t::change, t::wafp, t::at, t::sent_at, t::receipt)).load(db)?,
        );
    }
    Ok(rows
        .into_iter()
        .map(|(case, hour, change, wafp, at, sent_at, receipt)| {
            (case, PriceChange { hour, change, wafp, at, sent_at, receipt })
        })
        .into_group_map())
}

fn load_decisions(db: &mut Db, ids: Vec<i64>) -> Result<HashMap<CaseId, Json<Decision>>> {
    use decisions as t;
    if ids.is_empty() {
        return Ok(HashMap::new());
    }
    Ok(t::table.filter(t::id.eq_any(ids)).select((t::case_id, t::decision)).load(db)?.into_iter().collect())
}

pub fn free_id(db: &mut Db) -> Result<CaseId> {
    Ok(CaseId(next_id!(db, cases)))
}

pub fn top_wafp_cents(prices: &Prices) -> Option<i64> {
    prices.values().map(|price| price.wafp).max().map(|wafp| cents(wafp.get()))
}

/// Stores new cases, as yet without their prices.
pub fn add(db: &mut Db, cases: &[&Case]) -> Result<()> {
    let rows = cases.iter().map(|it| {
        row![it.id, it.qse, it.resource, it.day, it.ledger_version, it.ledger_since, top_wafp_cents(&it.prices)]
    });
    rows::insert(db, "cases (id, qse, resource, day, ledger_version, ledger_since, top_wafp_cents)", rows.collect())
}

/// No case may come twice.
pub fn add_price_changes(db: &mut Db, all: &[(&Case, &[PriceChange])]) -> Result<()> {
    use price_changes as t;
    let stored = all.iter().filter(|(case, _)| case.version > 0).map(|(case, _)| case.id).collect_vec();
    let mut earlier = HashMap::<CaseId, i64>::new();
    if !stored.is_empty() {
        let counts = t::table.filter(t::case_id.eq_any(stored)).group_by(t::case_id);
        earlier.extend(counts.select((t::case_id, diesel::dsl::count_star())).load::<(CaseId, i64)>(db)?);
    }
    let rows = all.iter().flat_map(|(case, changes)| {
        let numbered = (earlier.get(&case.id).copied().unwrap_or(0)..).zip(*changes);
        numbered
            .map(|(position, it)| row![case.id, position, it.hour, it.change, it.wafp, it.at, it.receipt, it.sent_at])
    });
    rows::insert(db, "price_changes", rows.collect())
}

pub fn mark_monitor_notified(db: &mut Db, case: CaseId, at: Instant) -> Result<()> {
    diesel::update(cases::table.find(case)).set(cases::monitor_notified_at.eq(at)).execute(db)?;
    Ok(())
}

pub fn note_ledger(db: &mut Db, case: CaseId, version: Option<i64>, since: Option<Instant>) -> Result<()> {
    diesel::update(cases::table.find(case))
        .set((cases::ledger_version.eq(version), cases::ledger_since.eq(since)))
        .execute(db)?;
    Ok(())
}

pub fn note_undercut(db: &mut Db, case: CaseId, hours: &BTreeSet<Hour>) -> Result<()> {
    diesel::update(cases::table.find(case)).set(cases::undercut_hours.eq(Json::text(hours)?)).execute(db)?;
    Ok(())
}

/// Each case's highest price, as it is kept for ranking.
pub fn listed_tops(db: &mut Db) -> Result<Vec<(CaseId, Option<i64>)>> {
    Ok(cases::table.order(cases::id).select((cases::id, cases::top_wafp_cents)).load(db)?)
}
