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
        exceptional::ledger::Burn,
    },
    serve::web::{
        exceptional::ledger::{Entry, fields},
        frame::{Context, Done, Html},
    },
    storage::disputes::ledgers::Version,
    values::{Day, Hour, Labelled, OperatingHour},
    workflow::{
        action::Tx,
        disputes::{self, evidence, review},
    },
};

#[derive(Template)]
#[template(path = "disputes/ledger_form.html")]
struct Form<'a> {
    cx: &'a Context,
    claim: &'a Dispute,
    day: Day,
    reviewed: DayReview,
    entry: Entry,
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
    let (unit, saved) =
        reviewed.ledger.clone().map_or((FuelUnit::Gallons, Default::default()), |it| (it.unit, it.lines));
    let mut entry = Entry::new(cx, day, &saved);
    entry.unit = claim.record.filing.ground.burns_oil().then_some(unit);
    entry.ruc_hours = Some(reviewed.fuel.iter().flat_map(|it| &it.ruc_hours).copied().collect());
    cx.render(Form { cx, claim: &claim, day, reviewed, entry })
}

pub fn save(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let day = cx.param("day")?;
    let ledger =
        FuelLedger { unit: cx.form.optional("unit")?.unwrap_or(FuelUnit::Mmbtu), lines: fields::read(&cx.form, day)? };
    evidence::put_ledger(tx, cx.target()?, day, &ledger)?;
    Ok(Done::new(&cx.path, "The ledger is saved."))
}
