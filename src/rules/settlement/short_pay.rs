//! Sharing out an invoice that was not paid in full, zonal Protocol 9.4.4.

use std::cmp::Reverse;

use itertools::Itertools;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    platform::error::{Error, Result},
    values::{Cost, Day, Energy, Line, QseCode, to_cents},
};

pub const MOST_QSES: usize = 2000;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct ShortInvoice {
    /// When the money was shared out.
    pub day: Day,
    pub received: Cost,
    /// ERCOT's administrative fees.
    pub fees: Cost,
    pub creditors: Vec<Creditor>,
    /// Tells apart two invoices that are otherwise alike.
    pub reference: Option<Line>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Creditor {
    pub qse: QseCode,
    /// For all but RMR service.
    pub owed: Cost,
    pub rmr_owed: Option<Cost>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct LateReceipt {
    /// When the money came in.
    pub day: Day,
    pub amount: Cost,
    /// Tells apart two of the same day and amount.
    pub reference: Option<Line>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct LoadCharge {
    pub day: Day,
    pub loads: Vec<QseLoad>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct QseLoad {
    pub qse: QseCode,
    /// Its share of all the loads given is its Load Ratio Share.
    pub mwh: Energy,
}

/// What happens after the first sharing.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Step {
    Recovery { receipt: LateReceipt, paid_on: Day },
    LoadCharge(LoadCharge),
}

/// Where one sum of money went.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Round {
    pub amount: Decimal,
    pub fees: Decimal,
    /// In the order of the invoice's creditors.
    pub paid: Vec<Decimal>,
    /// Charged to load, or below zero given back to it.
    pub load: Vec<(QseCode, Decimal)>,
}

/// What is still owed, by rank.
#[derive(Debug, Clone)]
pub struct Arrears {
    pub fees: Decimal,
    rmr: Vec<Decimal>,
    others: Vec<Decimal>,
    /// What load has borne, and would get back from a recovery.
    load: Vec<(QseCode, Decimal)>,
}

impl Creditor {
    pub fn all_owed(&self) -> Decimal {
        to_cents(self.owed.get() + self.rmr_owed.unwrap_or_default().get())
    }
}

fn check_names<'a>(place: &str, names: impl ExactSizeIterator<Item = &'a QseCode>) -> Result<()> {
    if !(1..=MOST_QSES).contains(&names.len()) {
        return Err(Error::invalid(place, format!("give 1 to {MOST_QSES} QSEs")));
    }
    { names }.duplicates().next().map_or(Ok(()), |qse| Err(Error::invalid(place, format!("{qse} is given twice"))))
}

impl ShortInvoice {
    pub fn check(&self) -> Result<()> {
        check_names("creditors", self.creditors.iter().map(|it| &it.qse))?;
        match Arrears::of(self).total() {
            owed if self.received.get() > owed => {
                Err(Error::invalid("received", format!("this is more than the {owed} owed, so nothing is short")))
            }
            _ => Ok(()),
        }
    }

    /// The first sharing, then one for each step; and what is left.
    pub fn rounds<'a>(&self, steps: impl IntoIterator<Item = &'a Step>) -> (Vec<Round>, Arrears) {
        let mut arrears = Arrears::of(self);
        let mut rounds = vec![arrears.pay(self.received.get())];
        rounds.extend(steps.into_iter().map(|step| match step {
            Step::Recovery { receipt, .. } => arrears.pay(receipt.amount.get()),
            Step::LoadCharge(charge) => arrears.charge(charge),
        }));
        (rounds, arrears)
    }
}

impl LoadCharge {
    pub fn check(&self) -> Result<()> {
        check_names("loads", self.loads.iter().map(|it| &it.qse))?;
        if let Some(it) = self.loads.iter().find(|it| it.mwh.get() < Decimal::ZERO) {
            return Err(Error::invalid("loads", format!("the load of {} is below zero", it.qse)));
        }
        let is_any = self.loads.iter().any(|it| !it.mwh.get().is_zero());
        is_any.then_some(()).ok_or_else(|| Error::invalid("loads", "they add up to zero, so there are no shares"))
    }
}

impl Arrears {
    fn of(invoice: &ShortInvoice) -> Self {
        Self {
            fees: invoice.fees.get(),
            rmr: invoice.creditors.iter().map(|it| it.rmr_owed.unwrap_or_default().get()).collect(),
            others: invoice.creditors.iter().map(|it| it.owed.get()).collect(),
            load: Vec::new(),
        }
    }

    /// To ERCOT and the creditors.
    pub fn total(&self) -> Decimal {
        to_cents(self.fees + self.rmr.iter().chain(&self.others).sum::<Decimal>())
    }

    /// What the short payer has yet to pay, whoever bears it now.
    pub fn unrecovered(&self) -> Decimal {
        to_cents(self.total() + self.load.iter().map(|(_, it)| it).sum::<Decimal>())
    }

    /// ERCOT's fees first, then RMR, then the others, and last any load that was charged. Each rank shares pro rata.
    fn pay(&mut self, amount: Decimal) -> Round {
        let mut left = amount;
        let mut serve = |mut debts: Vec<&mut Decimal>| {
            let owed = debts.iter().map(|it| **it).collect_vec();
            let sum = left.min(owed.iter().sum());
            let shares = pro_rata(sum, &owed);
            left -= sum;
            debts.iter_mut().zip(&shares).for_each(|(debt, share)| **debt -= share);
            shares
        };
        let fees = to_cents(serve(vec![&mut self.fees]).iter().sum());
        let (rmr, others) = (serve(self.rmr.iter_mut().collect()), serve(self.others.iter_mut().collect()));
        let refunds = serve(self.load.iter_mut().map(|(_, it)| it).collect());
        Round {
            amount: to_cents(amount),
            fees,
            paid: rmr.iter().zip(others).map(|(rmr, other)| to_cents(rmr + other)).collect(),
            load: self.load.iter().zip(refunds).map(|((qse, _), it)| (qse.clone(), to_cents(-it))).collect(),
        }
    }

    fn charge(&mut self, LoadCharge { loads, .. }: &LoadCharge) -> Round {
        let round = self.pay(self.total());
        let shares = pro_rata(round.amount, &loads.iter().map(|it| it.mwh.get()).collect_vec());
        self.load = loads.iter().map(|it| it.qse.clone()).zip(shares).collect();
        Round { load: self.load.clone(), ..round }
    }
}

/// Whole cents that add up to `sum`. The odd cents go to the largest remainders, and among equals to the first.
fn pro_rata(sum: Decimal, weights: &[Decimal]) -> Vec<Decimal> {
    let whole = |mut number: Decimal, decimals| {
        number.rescale(decimals);
        number.mantissa()
    };
    // The amounts' bounds keep every product far inside an i128.
    let (cents, weights) = (whole(sum, 2), weights.iter().map(|it| whole(*it, 3)).collect_vec());
    let total = weights.iter().sum::<i128>().max(1);
    let mut shares = weights.iter().map(|it| (cents * it / total, cents * it % total)).collect_vec();
    let odd = usize::try_from(cents - shares.iter().map(|(it, _)| it).sum::<i128>()).unwrap_or_default();
    shares.iter_mut().sorted_by_key(|(_, rest)| Reverse(*rest)).take(odd).for_each(|(share, _)| *share += 1);
    shares.iter().map(|(it, _)| Decimal::try_from_i128_with_scale(*it, 2).unwrap_or_default()).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::values::{p, seeded};

    fn cost(cents: i64) -> Cost {
        Decimal::new(cents, 2).try_into().unwrap()
    }

    fn cents() -> impl Strategy<Value = i64> {
        prop_oneof![0..5_i64, 0..100_000_i64, 0..99_999_999_999_i64]
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn every_round_gives_out_what_came_in_and_nobody_gets_more_than_is_owed(
            fees in cents(),
            debts in prop::collection::vec((cents(), cents()), 1..8),
            sums in prop::collection::vec(cents(), 4),
            loads in prop::collection::vec(1..99_999_999_000_i64, 1..6),
        ) {
            let creditor = |(at, &(owed, rmr)): (usize, &(i64, i64))| {
                Creditor { qse: p(&format!("Q{at}")), owed: cost(owed), rmr_owed: Some(cost(rmr)) }
            };
            let mut open = fees + debts.iter().map(|(a, b)| a + b).sum::<i64>();
            let sums = sums.iter().map(|&it| { let it = it.min(open); open -= it; cost(it) }).collect_vec();
            let (day, creditors) = (p("2026-01-15"), debts.iter().enumerate().map(creditor).collect());
            let invoice = ShortInvoice { day, received: sums[0], fees: cost(fees), creditors, reference: None };
            let load = |(at, mwh): (usize, &i64)| {
                QseLoad { qse: p(&format!("L{at}")), mwh: Decimal::new(*mwh, 3).try_into().unwrap() }
            };
            let recovery = |amount| Step::Recovery { receipt: LateReceipt { day, amount, reference: None }, paid_on: day };
            let charge = Step::LoadCharge(LoadCharge { day, loads: loads.iter().enumerate().map(load).collect() });
            let (rounds, arrears) = invoice.rounds(&[recovery(sums[1]), recovery(sums[2]), charge, recovery(sums[3])]);

            for (at, round) in rounds.iter().enumerate() {
                let to_creditors = round.fees + round.paid.iter().sum::<Decimal>();
                let from_load = round.load.iter().map(|(_, it)| it).sum::<Decimal>();
                prop_assert_eq!(to_creditors - from_load, if at == 3 { Decimal::ZERO } else { round.amount });
                prop_assert!(round.paid.iter().all(|it| *it >= Decimal::ZERO));
            }
            for (at, creditor) in invoice.creditors.iter().enumerate() {
                prop_assert_eq!(rounds.iter().map(|it| it.paid[at]).sum::<Decimal>(), creditor.all_owed());
            }
            prop_assert_eq!(arrears.unrecovered(), Decimal::new(open, 2));
        }
    }
}
