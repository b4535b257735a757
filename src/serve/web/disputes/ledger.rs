//! A disputed day's ledger: a form for its QSE while it is under review, and otherwise its versions.

use askama::Template;
use rust_decimal::Decimal;

use crate::{
    platform::error::{Error, Result},
    rules::{
        disputes::{
            Dispute,
            findings::DayReview,
            ledger::{FuelLedger, FuelUnit},
        },
        exceptional::ledger::{Burn, MOST_LINES, PurchaseKind},
    },
    serve::web::{
        exceptional::ledger::fields,
        frame::{Context, Done, Html},
    },
    storage::disputes::ledgers::Version,
    values::{Day, Hour, Labelled, OperatingHour},
    workflow::{
        action::Tx,
        disputes::{self, evidence, review},
    },
};

/// Empty lines to type in. Saving brings as many more.
const SPARE_LINES: usize = 2;

#[derive(Template)]
#[template(path = "disputes/ledger_form.html")]
struct Form<'a> {
    cx: &'a Context,
    claim: &'a Dispute,
    day: Day,
    reviewed: DayReview,
    unit: FuelUnit,
    trades: usize,
    fees: usize,
}

impl Form<'_> {
    fn hours(&self) -> Vec<Hour> {
        OperatingHour::all(self.day).map(OperatingHour::hour).collect()
    }

    fn is_committed(&self, hour: &Hour) -> bool {
        self.reviewed.fuel.as_ref().is_some_and(|it| it.ruc_hours.contains(hour))
    }

    fn burns_oil(&self) -> bool {
        self.claim.record.filing.ground.burns_oil()
    }

    /// For the headings. Oil's unit is chosen on the same form, so they cannot name it.
    fn units(&self) -> (&'static str, &'static str) {
        if self.burns_oil() { ("in that unit", "$ for one") } else { ("MMBtu", "$/MMBtu") }
    }
}

#[derive(Template)]
#[template(path = "disputes/ledger.html")]
struct Versions<'a> {
    cx: &'a Context,
    claim: &'a Dispute,
    day: Day,
    versions: &'a [Version],
    shown: Option<&'a Version>,
}

impl Versions<'_> {
    /// The hours that the ledger says anything of, each with its burn and each purchase's share.
    fn rows(&self, ledger: &FuelLedger) -> Vec<(Hour, Option<Decimal>, Vec<Option<Decimal>>)> {
        let row = |hour| {
            let shares = ledger.lines.purchases.iter().map(|it| it.allocated_to(hour).normalize());
            let burn = ledger.lines.burn.iter().find(|it| it.hour == hour).map(|it: &Burn| it.mmbtu.get().normalize());
            (hour, burn, shares.map(|share| (!share.is_zero()).then_some(share)).collect::<Vec<_>>())
        };
        let rows = OperatingHour::all(self.day).map(OperatingHour::hour).map(row);
        rows.filter(|(_, burn, shares)| burn.is_some() || shares.iter().any(Option::is_some)).collect()
    }
}

pub fn page(tx: &mut Tx, cx: &Context) -> Html {
    let (claim, day) = (disputes::get(tx, cx.param("id")?)?, cx.param("day")?);
    let (versions, wanted) = (evidence::ledger_versions(tx, &claim, day)?, cx.query.optional::<i64>("version")?);
    if wanted.is_some() || !cx.may_submit() || !claim.record.is_under_review() {
        let shown = versions.iter().rfind(|it| wanted.is_none_or(|version| version == it.version));
        if shown.is_none() && wanted.is_some() {
            return Err(Error::NotFound("ledger"));
        }
        return cx.render(Versions { cx, claim: &claim, day, versions: &versions, shown });
    }
    let reviewed = review::of_day(tx, &claim, day)?;
    let usual = if claim.record.filing.ground.burns_oil() { FuelUnit::Gallons } else { FuelUnit::Mmbtu };
    let (unit, saved) = reviewed.ledger.clone().map_or((usual, Default::default()), |it| (it.unit, it.lines));
    let mut cx = cx.clone();
    fields::write(&saved, &mut cx.query);
    let (trades, fees) =
        ((saved.purchases.len() + SPARE_LINES).min(MOST_LINES), (saved.fixed_costs.len() + 1).min(MOST_LINES));
    cx.render(Form { cx: &cx, claim: &claim, day, reviewed, unit, trades, fees })
}

pub fn save(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let day = cx.param("day")?;
    let ledger =
        FuelLedger { unit: cx.form.optional("unit")?.unwrap_or(FuelUnit::Mmbtu), lines: fields::read(&cx.form, day)? };
    evidence::put_ledger(tx, cx.target()?, day, &ledger)?;
    Ok(Done::new(&cx.path, "The ledger is saved."))
}
