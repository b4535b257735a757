//! The list of statements, a QSE's statements for a day, and the working behind a line.

use askama::Template;
use rust_decimal::Decimal;

use crate::{
    exchange::exports::statements::sheet,
    platform::error::{Error, Result},
    rules::settlement::{
        billed::BilledDifference,
        charge::ChargeType,
        runs::Run,
        statement::{Source, StatementLine},
    },
    serve::web::{
        frame::{Context, Done, Html},
        rmr, ruc,
    },
    sheet::Export,
    storage::{db::Page, settlement::statements::Head},
    values::{Day, Labelled, QseCode, to_cents},
    workflow::{
        action::Tx,
        statements::{
            basis::Basis,
            billed,
            read::{self, DaysStatements, Statement},
        },
    },
};

const PAGE_SIZE: u16 = 50;

#[derive(Template)]
#[template(path = "statements/list.html")]
struct List<'a> {
    cx: &'a Context,
    statements: Page<Head>,
    /// Where the filter names one QSE's day, which has a page even with nothing on it.
    asked: Option<(QseCode, Day)>,
}

pub fn list(tx: &mut Tx, cx: &Context) -> Html {
    let (qse, day): (Option<QseCode>, _) = (cx.query.optional("qse")?, cx.query.typed_if_any("day")?);
    let statements = read::newest(tx, qse.as_ref(), day, cx.query.optional("cursor")?, PAGE_SIZE)?;
    cx.render(List { cx, statements, asked: tx.actor.scope()?.cloned().or(qse).zip(day) })
}

#[derive(Template)]
#[template(path = "statements/day.html")]
struct DayPage<'a> {
    cx: &'a Context,
    qse: QseCode,
    day: Day,
    all: &'a DaysStatements,
    /// With its number among the day's, from 1.
    shown: Option<(usize, &'a Statement)>,
}

/// One charge type's lines.
struct Section<'a> {
    charge_type: ChargeType,
    lines: &'a [StatementLine],
    total: Decimal,
    change: Decimal,
}

struct Gap<'a> {
    place: usize,
    source: &'a Source,
    charge_types: String,
    gaps: Vec<&'a str>,
}

impl DayPage<'_> {
    fn path(&self) -> String {
        format!("/statements/{}/{}", self.qse, self.day)
    }

    fn is_shown(&self, number: &usize) -> bool {
        self.shown.is_some_and(|(shown, _)| shown == *number)
    }

    fn sections(&self) -> Vec<Section<'_>> {
        let groups = self.shown.iter().flat_map(|(_, it)| it.body.by_charge_type());
        let sections = groups.map(|(charge_type, lines)| {
            let sum = |figure: fn(&StatementLine) -> Decimal| to_cents(lines.iter().map(figure).sum());
            Section { charge_type, lines, total: sum(|it| it.amount), change: sum(|it| it.change) }
        });
        sections.collect()
    }

    fn gaps(&self) -> Vec<Gap<'_>> {
        let Some((_, Statement { body, .. })) = self.shown else { return Vec::new() };
        let gaps = body.gaps().into_iter().filter_map(|(place, types, gaps)| {
            let charge_types = types.iter().map(Labelled::label).collect::<Vec<_>>().join(", ");
            Some(Gap { place, source: body.sources.get(place)?, charge_types, gaps })
        });
        gaps.collect()
    }

    /// The billed amounts that differ, or cannot be compared.
    fn differences(&self) -> Vec<&BilledDifference> {
        let all = self.shown.iter().flat_map(|(_, it)| &it.billed);
        all.filter(|it| it.difference.is_none_or(|it| !it.is_zero())).collect()
    }

    fn net_difference(&self) -> Decimal {
        to_cents(self.differences().iter().filter_map(|it| it.difference).sum())
    }

    fn billed_runs(&self) -> String {
        self.all.billed_runs.iter().map(Run::label).collect::<Vec<_>>().join(", ")
    }
}

/// The one that the query numbers or names, or else the latest.
fn chosen<'a>(cx: &Context, all: &'a DaysStatements) -> Result<Option<(usize, &'a Statement)>> {
    let (number, run) = (cx.query.optional::<usize>("number")?, cx.query.optional::<Run>("run")?);
    let numbered = all.issued.iter().enumerate().map(|(index, it)| (index + 1, it));
    match { numbered }.rfind(|(own, it)| number.is_none_or(|it| it == *own) && run.is_none_or(|run| run == it.run)) {
        None if number.is_some() => Err(Error::NotFound("statement")),
        found => Ok(found),
    }
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    let (qse, day) = (cx.param("code")?, cx.param("day")?);
    let all = &read::of_day(tx, &qse, day)?;
    cx.render(DayPage { cx, qse, day, all, shown: chosen(cx, all)? })
}

pub fn lines(tx: &mut Tx, cx: &Context, out: &mut Export) -> Result<()> {
    out.add(sheet(tx, &cx.param("code")?, cx.param("day")?, cx.query.optional("number")?)?)
}

#[derive(Template)]
#[template(path = "statements/working.html")]
struct WorkingPage<'a> {
    cx: &'a Context,
    qse: QseCode,
    day: Day,
    number: usize,
    statement: &'a Statement,
    source: &'a Source,
    working: String,
}

pub fn working(tx: &mut Tx, cx: &Context) -> Html {
    let (qse, day, place) = (cx.param("code")?, cx.param("day")?, cx.query.optional::<u16>("place")?.unwrap_or(0));
    let all = &read::of_day(tx, &qse, day)?;
    let (number, statement) = chosen(cx, all)?.ok_or(Error::NotFound("statement"))?;
    let source = statement.body.sources.get(usize::from(place)).ok_or(Error::NotFound("working"))?;
    let working = match read::working(tx, statement, place)? {
        Basis::Ruc(inputs) => ruc::Working::new(&inputs).render()?,
        Basis::Rmr(inputs) => rmr::Working::new(&inputs).render()?,
    };
    cx.render(WorkingPage { cx, qse, day, number, statement, source, working })
}

pub fn remove_billed(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (qse, day) = (cx.param("code")?, cx.param("day")?);
    read::of_day(tx, &qse, day)?;
    billed::remove(tx, day)?;
    Ok(Done::new(format!("/statements/{qse}/{day}"), "The day's billed amounts have been removed."))
}
