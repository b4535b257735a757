//! The statements that have been issued, and the inputs behind them. No row ever changes.

use diesel::prelude::*;
use rust_decimal::Decimal;

use crate::{
    platform::{error::Result, secret},
    rules::settlement::{charge::ChargeType, runs::Run, statement::Body},
    storage::db::{
        Db, Json, Page,
        columns::cents,
        next_id,
        rows::{self, row},
    },
    values::{Day, Instant, QseCode, ResourceName, to_cents},
};

diesel::table! {
    statement_workings (statement_id, place) {
        statement_id -> BigInt,
        place -> BigInt,
        inputs -> Text,
    }
}

diesel::table! {
    statements {
        id -> BigInt,
        qse -> Text,
        day -> Text,
        run -> Text,
        issued_at -> BigInt,
        total_cents -> BigInt,
        change_cents -> BigInt,
        withheld -> BigInt,
        body -> Text,
    }
}

/// The net change of these Resources' RUC lines on the True-Up. `None` if the QSE was issued none.
pub fn true_up_change(db: &mut Db, qse: &QseCode, resources: &[ResourceName], day: Day) -> Result<Option<Decimal>> {
    let own = statements::table.filter(statements::day.eq(day)).filter(statements::qse.eq(qse));
    let body = own.filter(statements::run.eq(Run::TrueUp)).select(statements::body).first::<Json<Body>>(db);
    Ok(body.optional()?.map(|Json(body)| {
        let of_ruc =
            body.lines.iter().filter(|it| [ChargeType::MakeWhole, ChargeType::Clawback].contains(&it.charge_type));
        to_cents(of_ruc.filter(|it| resources.contains(&it.resource)).map(|it| it.change).sum())
    }))
}

/// What a list shows of a statement.
#[derive(Debug, Clone, PartialEq, Eq, Queryable, Selectable)]
#[diesel(table_name = statements)]
pub struct Head {
    pub id: i64,
    pub qse: QseCode,
    pub day: Day,
    pub run: Run,
    pub issued_at: Instant,
    total_cents: i64,
    change_cents: i64,
    /// How many of its sources have something withheld.
    pub withheld: i64,
}

impl Head {
    pub fn of(id: i64, qse: QseCode, day: Day, run: Run, issued_at: Instant, body: &Body) -> Self {
        let (total_cents, change_cents) = (cents(body.total()), cents(body.change()));
        let withheld = body.gaps().len().try_into().unwrap_or(i64::MAX);
        Self { id, qse, day, run, issued_at, total_cents, change_cents, withheld }
    }

    pub fn total(&self) -> Decimal {
        Decimal::new(self.total_cents, 2)
    }

    pub fn change(&self) -> Decimal {
        Decimal::new(self.change_cents, 2)
    }
}

/// A statement as the very text that its digest covers.
pub struct Sealed {
    pub head: Head,
    pub body: String,
    /// One for each of its sources.
    pub inputs: Vec<String>,
}

impl Sealed {
    pub fn digest(&self) -> Result<String> {
        let Head { id, qse, day, run, issued_at, .. } = &self.head;
        Ok(secret::digest(serde_json::to_vec(&(id, qse, day, run, issued_at.micros(), &self.body, &self.inputs))?))
    }
}

pub fn free_id(db: &mut Db) -> Result<i64> {
    Ok(next_id!(db, statements))
}

pub fn add(db: &mut Db, all: &[Sealed]) -> Result<()> {
    let heads = all.iter().map(|Sealed { head: it, body, .. }| {
        row![it.id, it.qse, it.day, it.run, it.issued_at, it.total_cents, it.change_cents, it.withheld, body]
    });
    rows::insert(db, "statements", heads.collect())?;
    let inputs = all.iter().flat_map(|it| (0_i64..).zip(&it.inputs).map(|(place, text)| row![it.head.id, place, text]));
    rows::insert(db, "statement_workings", inputs.collect())
}

/// One QSE's or everyone's, oldest first.
pub fn of_day(db: &mut Db, day: Day, qse: Option<&QseCode>) -> Result<Vec<(Head, Body)>> {
    let mut query = statements::table.filter(statements::day.eq(day)).into_boxed();
    if let Some(qse) = qse {
        query = query.filter(statements::qse.eq(qse));
    }
    let all: Vec<(Head, Json<Body>)> =
        query.order(statements::id).select((Head::as_select(), statements::body)).load(db)?;
    Ok(all.into_iter().map(|(head, Json(body))| (head, body)).collect())
}

pub fn finals(db: &mut Db, day: Day) -> Result<Vec<Body>> {
    let query = statements::table.filter(statements::day.eq(day));
    let all: Vec<Json<Body>> = query.filter(statements::run.eq(Run::Final)).select(statements::body).load(db)?;
    Ok(all.into_iter().map(|Json(body)| body).collect())
}

pub fn newest(
    db: &mut Db,
    qse: Option<&QseCode>,
    day: Option<Day>,
    before: Option<i64>,
    size: u16,
) -> Result<Page<Head>> {
    let mut query = statements::table.filter(statements::id.lt(before.unwrap_or(i64::MAX))).into_boxed();
    if let Some(qse) = qse {
        query = query.filter(statements::qse.eq(qse));
    }
    if let Some(day) = day {
        query = query.filter(statements::day.eq(day));
    }
    let heads = query.order(statements::id.desc()).limit(i64::from(size) + 1).select(Head::as_select()).load(db)?;
    Ok(Page::cut(heads, size, |it| it.id.to_string()))
}

/// Day by day, and each QSE's oldest first.
pub fn ids(db: &mut Db) -> Result<Vec<i64>> {
    Ok(statements::table.order((statements::day, statements::qse, statements::id)).select(statements::id).load(db)?)
}

pub fn sealed(db: &mut Db, id: i64) -> Result<Sealed> {
    let (head, body) = statements::table.find(id).select((Head::as_select(), statements::body)).first(db)?;
    let own = statement_workings::table.filter(statement_workings::statement_id.eq(id));
    let inputs = own.order(statement_workings::place).select(statement_workings::inputs).load(db)?;
    Ok(Sealed { head, body, inputs })
}

pub fn inputs(db: &mut Db, id: i64, place: u16) -> Result<Option<String>> {
    let own = statement_workings::table.find((id, i64::from(place)));
    Ok(own.select(statement_workings::inputs).first(db).optional()?)
}
