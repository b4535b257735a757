//! A ledger to read, a case's or a dispute's, with the trades that do not count marked.

use askama::{Template, filters::HtmlSafe};
use itertools::Itertools;
use rust_decimal::Decimal;

use super::marks::LeftOut;
use crate::{
    platform::error::{Error, Result},
    rules::{
        claims::Docket,
        disputes::{
            Dispute,
            findings::DisputeCode,
            ledger::{FuelLedger, FuelUnit, is_too_late},
        },
        exceptional::{
            case::Case,
            findings::Code,
            ledger::{Burn, Ledger, Purchase, PurchaseKind, Timing},
        },
    },
    serve::web::frame::{Context, Html},
    values::{Day, Hour, Instant, Labelled, OperatingHour},
    workflow::{
        action::Tx,
        disputes::{evidence, review},
        exceptional::{self, ledger},
    },
};

#[derive(Template)]
#[template(path = "reader/ledger.html")]
pub struct Tables {
    pub(super) day: Day,
    unit: FuelUnit,
    lines: Ledger,
    /// For each purchase, why it is left out.
    reasons: Vec<Option<&'static str>>,
    /// Beside a document, the hours are folded away.
    is_folded: bool,
}

impl HtmlSafe for Tables {}

impl Tables {
    fn new(day: Day, FuelLedger { unit, lines }: FuelLedger, why: impl Fn(&Purchase) -> Option<&'static str>) -> Self {
        Self { day, unit, reasons: lines.purchases.iter().map(why).collect(), lines, is_folded: false }
    }

    pub(super) fn of_case(tx: &mut Tx, day: Day, lines: Ledger) -> Result<Self> {
        let takes_contracts = tx.rulebook()?.contract_prices.on(day).value;
        Ok(Self::new(day, FuelLedger { unit: FuelUnit::Mmbtu, lines }, |it| match it.timing(day) {
            _ if it.kind == PurchaseKind::Contract && !takes_contracts => Some(Code::ContractNotAllowed.label()),
            Timing::TooEarly => Some(Code::PurchasedTooEarly.label()),
            Timing::TooLate => Some(Code::PurchasedTooLate.label()),
            Timing::InTime => None,
        }))
    }

    pub(super) fn of_dispute(day: Day, ledger: FuelLedger, last_purchase_day: Option<Day>) -> Self {
        Self::new(day, ledger, |it| is_too_late(it, last_purchase_day).then(|| DisputeCode::OilBoughtTooLate.label()))
    }

    pub(super) fn folded(self) -> Self {
        Self { is_folded: true, ..self }
    }

    pub(super) fn left_out(&self) -> impl Iterator<Item = LeftOut> {
        self.purchases().filter_map(|(it, why)| {
            Some(LeftOut { name: it.trade_id.to_string(), supplier: Some(it.supplier.to_string()), why: why? })
        })
    }

    fn purchases(&self) -> impl Iterator<Item = (&Purchase, Option<&'static str>)> {
        self.lines.purchases.iter().zip(self.reasons.iter().copied())
    }

    fn has_generation(&self) -> bool {
        self.lines.burn.iter().any(|it| it.mwh.is_some())
    }

    /// The hours that the ledger says anything of, each with its burn and each purchase's share.
    fn hours(&self) -> Vec<(Hour, Option<Burn>, Vec<Option<Decimal>>)> {
        let row = |hour| {
            let shares = self.lines.purchases.iter().map(|it| it.allocated_to(hour).normalize());
            let burn = self.lines.burn.iter().find(|burn| burn.hour == hour).copied();
            (hour, burn, shares.map(|share| (!share.is_zero()).then_some(share)).collect_vec())
        };
        let rows = OperatingHour::all(self.day).map(OperatingHour::hour).map(row);
        rows.filter(|(_, burn, shares)| burn.is_some() || shares.iter().any(Option::is_some)).collect()
    }
}

struct Saved {
    version: i64,
    by: String,
    at: Instant,
    is_late: bool,
}

#[derive(Template)]
#[template(path = "reader/versions.html")]
struct Page<'a> {
    cx: &'a Context,
    claim: &'a Docket,
    day: Day,
    /// Oldest first.
    versions: Vec<Saved>,
    shown: Option<(i64, Tables)>,
    /// Where the latest is, as a sheet.
    export: Option<String>,
}

/// The version that the address names, or else the latest.
fn chosen<V>(cx: &Context, versions: Vec<V>, number: fn(&V) -> i64) -> Result<Option<V>> {
    match cx.query.optional::<i64>("version")? {
        Some(wanted) => versions.into_iter().find(|it| number(it) == wanted).map(Some).ok_or(Error::NotFound("ledger")),
        None => Ok(versions.into_iter().next_back()),
    }
}

pub fn of_case(tx: &mut Tx, cx: &Context) -> Html {
    let case: Case = exceptional::get(tx, cx.param("id")?)?;
    let all = ledger::versions(tx, &case)?;
    let versions = all.iter().map(|it| Saved {
        version: it.version,
        by: it.recorded_by.clone(),
        at: it.recorded_at,
        is_late: !cx.in_house && !case.late_hours(it.recorded_at).is_empty(),
    });
    let versions = versions.collect();
    let shown = chosen(cx, all, |it| it.version)?.ok_or(Error::NotFound("ledger"))?;
    let shown = Some((shown.version, Tables::of_case(tx, case.day, shown.ledger.0)?));
    let export = Some(format!("/cases/selection/template?case={}", case.id));
    cx.render(Page { cx, claim: &case, day: case.day, versions, shown, export })
}

pub fn of_dispute(tx: &mut Tx, cx: &Context, dispute: &Dispute, day: Day) -> Html {
    let all = evidence::ledger_versions(tx, dispute, day)?;
    let versions = all.iter().map(|it| Saved {
        version: it.version,
        by: it.recorded_by.clone(),
        at: it.recorded_at,
        is_late: false,
    });
    let (versions, last_day) = (versions.collect(), review::of_day(tx, dispute, day)?.last_purchase_day);
    let shown = chosen(cx, all, |it| it.version)?.map(|it| (it.version, Tables::of_dispute(day, it.ledger, last_day)));
    cx.render(Page { cx, claim: dispute, day, versions, shown, export: None })
}
