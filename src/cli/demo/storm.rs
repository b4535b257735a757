//! The demo's cases: one in every state, and one for every finding.

use itertools::Itertools;
use rust_decimal::{Decimal, dec};

use super::{
    Script, in_house,
    market::{COLLEAGUE, UNITS, Unit, VALIDATOR, fip},
    value,
};
use crate::{
    platform::error::{Error, Result},
    rules::{
        claims::DocumentKind,
        exceptional::{
            case::Case,
            ledger::{self, Burn, FixedCost, Ledger, Purchase, PurchaseKind},
        },
    },
    storage::exceptional::cases,
    values::{Day, Hour, OperatingHour, Prose, to_cents},
    workflow::{
        action::Tx,
        claims::{
            assign,
            attest::{self, Signatory},
            documents::Upload,
            notes, requests,
        },
        exceptional::{
            self,
            decide::{self, Ruling},
            findings, monitor,
            submit::{self, Bid, BidHour},
            withdraw,
        },
        trades::invoices,
    },
};

/// How far a case has come.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Stage {
    Withdrawn,
    Submitted,
    Documented,
    Attested,
    /// In house, its package has been sent.
    Assigned,
    Asked,
    Decided,
}

/// What is wrong with its ledger.
#[derive(Clone, Copy, PartialEq)]
enum Flaw {
    None,
    FeeInPrice,
    DayAheadGas,
    BookedLate,
    ThinShare,
    MeterGap,
    SharedTrade,
    MeterDrift,
    CheaperThanClaimed,
}

/// A unit, by its place in `UNITS`.
type Plot = (usize, Stage, Flaw);

/// Each Operating Day, as days ago, with its cases.
#[rustfmt::skip]
const CASES: &[(u16, &[Plot])] = {
    use {Flaw::*, Stage::*};
    &[
        (66, &[(2, Decided, None), (6, Documented, None)]),
        (13, &[(0, Documented, None), (1, Documented, FeeInPrice), (2, Submitted, None), (5, Decided, None), (6, Decided, ThinShare)]),
        (12, &[(0, Attested, SharedTrade), (1, Attested, SharedTrade), (2, Decided, FeeInPrice), (3, Asked, DayAheadGas), (4, Decided, None), (5, Assigned, MeterDrift)]),
        (11, &[(0, Attested, None), (1, Attested, None), (2, Assigned, BookedLate), (3, Attested, None), (4, Attested, MeterGap), (5, Assigned, CheaperThanClaimed), (6, Attested, ThinShare)]),
        (10, &[(0, Submitted, None), (1, Submitted, None), (4, Withdrawn, None)]),
        (2, &[(2, Submitted, None), (5, Submitted, None)]),
    ]
};

/// The morning and evening peaks, each with a trade of its own.
const PEAKS: [(&str, u8, u8); 2] = [("AM", 6, 10), ("PM", 18, 22)];

#[derive(Clone, Copy)]
struct Story {
    unit: Unit,
    day: Day,
    fip: Decimal,
    flaw: Flaw,
}

pub fn write(script: &mut Script) {
    for &(ago, cases) in CASES {
        for (unit, stage, flaw) in
            cases.iter().filter_map(|&(index, stage, flaw)| Some((*UNITS.get(index)?, stage, flaw)))
        {
            if unit.is_shown(script.in_house) {
                tell(script, Story { unit, day: script.day(ago), fip: fip(ago), flaw }, ago, stage);
            }
        }
    }
    // Prices that can still be changed.
    let [unit, ..] = UNITS;
    script.at(script.now, Some(unit.trader()), move |tx| {
        let open = [tx.now.day().plus(1), tx.now.day()].map(|day| (day, OperatingHour::open(day, tx.now)));
        let Some((operating_day, hours)) = open.into_iter().find(|(_, hours)| !hours.is_empty()) else { return Ok(()) };
        let wafp = value(fip(0) + dec!(4.40))?;
        let hours = hours.into_iter().rev().take(4).rev().map(|hour| BidHour { hour, wafp }).collect();
        submit::submit(tx, &[Bid { resource: value(unit.name)?, operating_day, hours }]).map(drop)
    });
}

fn tell(script: &mut Script, story: Story, ago: u16, stage: Stage) {
    let (trader, validator) = (story.unit.trader(), if story.flaw == Flaw::MeterDrift { COLLEAGUE } else { VALIDATOR });
    script.on(ago + 1, 20, trader, move |tx| story.submit(tx));
    if stage == Stage::Withdrawn {
        script.on(ago + 1, 22, trader, move |tx| {
            story.case(tx).and_then(|case| withdraw::withdraw(tx, case.id.into(), &case.wafps().into_keys().collect()))
        });
    }
    if stage >= Stage::Documented {
        script.on(ago - 4, 10, trader, move |tx| story.document(tx));
    }
    if stage >= Stage::Attested {
        script.on(ago - 5, 14, story.unit.officer(), move |tx| {
            let (case, signatory) = (
                story.case(tx)?,
                Signatory { name: tx.actor.user()?.name.clone(), title: value("Vice President, Fuel Supply")? },
            );
            attest::attest::<Case>(tx, case.id.into(), signatory)
        });
    }
    if stage >= Stage::Assigned {
        script.on(ago - 6, 9, validator, move |tx| match story.case(tx)? {
            case if case.is_in_house() => in_house::send::<Case>(tx, case.id.into()),
            case => assign::assign::<Case>(tx, case.id.into(), Some(tx.actor.user()?.id)).map(drop),
        });
    }
    if story.flaw == Flaw::SharedTrade && !script.in_house {
        script
            .on(ago - 6, 10, validator, move |tx| story.case(tx).and_then(|case| monitor::notify(tx, case.id.into())));
    }
    if stage == Stage::Asked {
        script.on(ago - 6, 11, validator, move |tx| {
            let id = story.case(tx)?.id;
            notes::add::<Case>(
                tx,
                id.0,
                &value("The morning trade looks like day-ahead gas. Hold until we see the confirmation.")?,
            )?;
            requests::ask::<Case>(
                tx,
                id.into(),
                &value::<Prose>(
                    "Your morning trade is timed before the 13:00 nomination deadline. Please send its confirmation.",
                )?
                .into(),
            )
        });
    }
    if stage == Stage::Decided {
        script.on(ago - 7, 15, validator, move |tx| story.decide(tx));
    }
}

impl Story {
    fn case(self, tx: &mut Tx) -> Result<Case> {
        let head = cases::heads(tx.db, Some(&value(self.unit.name)?), self.day, self.day)?
            .pop()
            .ok_or(Error::NotFound("case"))?;
        exceptional::get(tx, head.id)
    }

    fn price(self, peak: &str) -> Decimal {
        to_cents(self.fip * if peak == "AM" { dec!(1.85) } else { dec!(1.55) } + self.unit.heat_rate / dec!(10))
    }

    fn submit(self, tx: &mut Tx) -> Result<()> {
        let fee = if self.flaw == Flaw::FeeInPrice { dec!(1.25) } else { dec!(0) };
        let hours = PEAKS.into_iter().flat_map(|(peak, first, last)| (first..=last).map(move |hour| (peak, hour)));
        let hours = hours
            .map(|(peak, hour)| Ok(BidHour { hour: value(hour)?, wafp: value(self.price(peak) + fee)? }))
            .collect::<Result<_>>()?;
        in_house::submit(tx, Bid { resource: value(self.unit.name)?, operating_day: self.day, hours })
    }

    fn ledger(self) -> Result<Ledger> {
        let mwh = Decimal::from(self.unit.hsl) * dec!(0.8);
        let hourly = mwh * self.unit.heat_rate;
        let mut ledger = Ledger::default();
        for (peak, first, last) in PEAKS {
            let flaw = if peak == "AM" { self.flaw } else { Flaw::None };
            let metered = if flaw == Flaw::MeterDrift { hourly * dec!(1.6) } else { hourly };
            let burn: Vec<_> = (first..=last)
                .map(|hour| Ok::<_, Error>(Burn { hour: value(hour)?, mmbtu: value(metered)?, mwh: Some(value(mwh)?) }))
                .try_collect()?;
            let volume = (hourly * dec!(5) * if flaw == Flaw::ThinShare { dec!(0.06) } else { dec!(0.45) }).floor();
            let station = if flaw == Flaw::SharedTrade { "MESQUITE" } else { self.unit.name };
            ledger.purchases.push(Purchase {
                trade_id: value(format!("{station}-{}-{peak}", self.day.date().format("%m%d")))?,
                supplier: value("Brazos Bend Gas (invented)")?,
                kind: PurchaseKind::Intraday,
                purchased_at: match flaw {
                    Flaw::DayAheadGas => self.day.minus(1).at(11),
                    Flaw::BookedLate => self.day.plus(1).at(9),
                    _ => self.day.minus(1).at(19),
                },
                mmbtu: value(volume)?,
                price: value(if flaw == Flaw::CheaperThanClaimed { self.fip + dec!(1.20) } else { self.price(peak) })?,
                allocations: ledger::spread_over(value(volume)?, &burn).map_err(anyhow::Error::from)?,
            });
            if self.flaw == Flaw::FeeInPrice {
                ledger.fixed_costs.push(FixedCost {
                    description: value(format!("Pipeline imbalance penalty, {peak}"))?,
                    amount: value(volume * dec!(1.25))?,
                });
            }
            let unmetered: Option<Hour> = (flaw == Flaw::MeterGap).then(|| value(first + 1)).transpose()?;
            ledger.burn.extend(burn.into_iter().filter(|burn| Some(burn.hour) != unmetered));
        }
        Ok(ledger)
    }

    fn document(self, tx: &mut Tx) -> Result<()> {
        let (id, ledger) = (self.case(tx)?.id, self.ledger()?);
        let lines = ledger
            .purchases
            .iter()
            .map(|it| format!("{}: {} MMBtu at ${}", it.trade_id, it.mmbtu, it.price))
            .join("\n");
        let invoice = tx.app.vault.stage(format!("INVENTED INVOICE, for the Fuelcase demo\n\n{lines}\n").as_bytes())?;
        let (name, contents) =
            (value(format!("invoice-{}-{}.txt", self.unit.name, self.day))?, tx.app.vault.keep(invoice)?);
        exceptional::ledger::put_for_case(tx, id.into(), &ledger)?;
        let trades = ledger.purchases.iter().map(Purchase::key).collect_vec();
        let received = invoices::receive(tx, vec![Upload { kind: DocumentKind::Invoice, name, contents }])?;
        received.iter().try_for_each(|it| invoices::link(tx, it.id, &trades).map(drop))
    }

    fn decide(self, tx: &mut Tx) -> Result<()> {
        let case = self.case(tx)?;
        let mut hours = findings::review(tx, &case)?.hours.iter().map(|hour| hour.suggestion).collect_vec();
        let reason = match self.flaw {
            Flaw::FeeInPrice => {
                "The submitted prices include an imbalance penalty. Approved at the price of the gas alone."
            }
            Flaw::ThinShare => {
                hours.iter_mut().for_each(|it| it.outcome = crate::rules::exceptional::decision::Outcome::Rejected);
                "The morning purchases are under 10% of the burn, and the invoice does not support the evening's."
            }
            _ => "The ledger and the invoice bear out every price.",
        };
        decide::decide(tx, case.id.into(), Ruling { reason: value(reason)?, hours }).map(drop)
    }
}
