//! A short pay as one reader sees it. A QSE sees its own shares, and no sum from which it could tell another's.

use rust_decimal::Decimal;
use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    rules::settlement::short_pay::{Round, Step},
    storage::settlement::short_pays::ShortPay,
    values::{Day, Line, QseCode, coded_enum, to_cents},
};

coded_enum! {
    RoundKind {
        First = "first", "First sharing";
        Recovery = "recovery", "Recovery";
        LoadCharge = "load-charge", "Charge to load";
    }
}

#[derive(Debug, Serialize, ToSchema)]
pub struct ShortPayShares {
    pub id: i64,
    pub day: Day,
    pub reference: Option<Line>,
    pub is_withdrawn: bool,
    /// Over all rounds so far.
    pub payments: Vec<CreditorsShare>,
    /// What the creditors in `payments` still lack.
    pub short: Decimal,
    /// Null for a QSE.
    pub totals: Option<ShortPayTotals>,
    pub rounds: Vec<SharedRound>,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct CreditorsShare {
    pub qse: QseCode,
    pub owed: Decimal,
    pub rmr_owed: Decimal,
    pub paid: Decimal,
    pub short: Decimal,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct ShortPayTotals {
    pub received: Decimal,
    pub fees_paid: Decimal,
    pub fees_short: Decimal,
    /// What the short payer has yet to pay, even if load has been charged for it.
    pub unrecovered: Decimal,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct SharedRound {
    /// From 1.
    pub number: usize,
    pub kind: RoundKind,
    pub day: Day,
    /// A recovery goes out on the next Business Day.
    pub paid_on: Day,
    /// The sum shared out. Null for a QSE, as is `fees`.
    pub amount: Option<Decimal>,
    pub fees: Option<Decimal>,
    pub payments: Vec<QseAmount>,
    /// Below zero where a recovery goes back to load.
    pub load_charges: Vec<QseAmount>,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct QseAmount {
    pub qse: QseCode,
    pub amount: Decimal,
}

impl ShortPayShares {
    /// `None` if the QSE in `scope` has no part in it.
    pub fn of(ShortPay { id, invoice, steps, is_withdrawn }: &ShortPay, scope: Option<&QseCode>) -> Option<Self> {
        let (rounds, arrears) = invoice.rounds(steps);
        let is_seen = |qse: &QseCode| scope.is_none_or(|own| own == qse);
        let creditors = invoice.creditors.iter().enumerate().filter(|(_, it)| is_seen(&it.qse));
        let payments = creditors.map(|(place, it)| {
            let paid = to_cents(rounds.iter().filter_map(|round| round.paid.get(place)).sum());
            let (owed, rmr_owed) = (to_cents(it.owed.get()), to_cents(it.rmr_owed.unwrap_or_default().get()));
            CreditorsShare { qse: it.qse.clone(), owed, rmr_owed, paid, short: to_cents(it.all_owed() - paid) }
        });
        let payments: Vec<_> = payments.collect();
        let later = steps.iter().map(|step| match step {
            Step::Recovery { receipt, paid_on } => (RoundKind::Recovery, receipt.day, *paid_on),
            Step::LoadCharge(charge) => (RoundKind::LoadCharge, charge.day, charge.day),
        });
        let days = [(RoundKind::First, invoice.day, invoice.day)].into_iter().chain(later);
        let seen = |(qse, amount): (&QseCode, &Decimal)| {
            (is_seen(qse) && !amount.is_zero()).then(|| QseAmount { qse: qse.clone(), amount: *amount })
        };
        let shared = (1..).zip(days).zip(&rounds).map(|((number, (kind, day, paid_on)), round)| {
            let Round { amount, fees, paid, load } = round;
            SharedRound {
                number,
                kind,
                day,
                paid_on,
                amount: scope.is_none().then_some(*amount),
                fees: scope.is_none().then_some(*fees),
                payments: invoice.creditors.iter().map(|it| &it.qse).zip(paid).filter_map(seen).collect(),
                load_charges: load.iter().map(|(qse, it)| (qse, it)).filter_map(seen).collect(),
            }
        });
        let shared: Vec<_> = shared.collect();
        (!payments.is_empty() || shared.iter().any(|it| !it.load_charges.is_empty())).then(|| Self {
            id: *id,
            day: invoice.day,
            reference: invoice.reference.clone(),
            is_withdrawn: *is_withdrawn,
            short: to_cents(payments.iter().map(|it| it.short).sum()),
            payments,
            totals: scope.is_none().then(|| ShortPayTotals {
                received: to_cents(invoice.received.get()),
                fees_paid: to_cents(invoice.fees.get() - arrears.fees),
                fees_short: to_cents(arrears.fees),
                unrecovered: arrears.unrecovered(),
            }),
            rounds: shared,
        })
    }
}
