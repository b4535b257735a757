//! Money at stake: the most that rests on ERCOT's decision of an open claim.

use rust_decimal::Decimal;

use crate::{
    rules::{
        disputes::Dispute,
        exceptional::{case::Case, eligibility::PriceToBeat, ledger::Ledger},
        rmr::RmrFiling,
    },
    values::to_cents,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stake {
    Dollars(Decimal),
    /// With the reason, in a few words.
    Unknown(&'static str),
    Ended,
}

impl Stake {
    /// Verifiable costs are rates, which come to dollars only once the Resource runs.
    pub const OF_COST_FILING: Self = Self::Unknown("Sets rates only");

    /// The fuel cost claimed above what the baseline cap allows: burn × (WAFP − FIP − fuel adder).
    ///
    /// A suspended price never fed the cap, and an hour that needs no proof is not decided, so neither counts.
    pub fn of_case(case: &Case, ledger: Option<&Ledger>, to_beat: Option<PriceToBeat>) -> Self {
        let Some(ledger) = ledger else { return Self::Unknown("No ledger") };
        let Some(to_beat) = to_beat else { return Self::Unknown("No index price") };
        let allowed = to_beat.fip.price.get() + to_beat.fuel_adder.get();
        let counted = case.prices.iter().filter(|(hour, price)| case.owes(**hour) && !price.suspended);
        let excesses = counted.map(|(hour, price)| {
            let burn = ledger.burn.iter().find(|it| it.hour == *hour)?;
            Some(burn.mmbtu.get() * (price.wafp.get() - allowed).max(Decimal::ZERO))
        });
        excesses.sum::<Option<Decimal>>().map_or(Self::Unknown("Burn missing"), Self::of)
    }

    /// The amount claimed, less what a standing resolution grants.
    pub fn of_dispute(dispute: &Dispute) -> Self {
        let granted = dispute.record.standing().map_or(Decimal::ZERO, |it| it.amount.get());
        Self::of((dispute.record.filing.amount.get() - granted).max(Decimal::ZERO))
    }

    /// The month's costs, as last filed.
    pub fn of_rmr_filing(filing: &RmrFiling) -> Self {
        filing.record.editions.last().map_or(Self::Unknown("No costs filed"), |it| Self::of(it.totals().sum()))
    }

    fn of(exact: Decimal) -> Self {
        Self::Dollars(to_cents(exact))
    }

    pub fn dollars(self) -> Option<Decimal> {
        if let Self::Dollars(dollars) = self { Some(dollars) } else { None }
    }

    pub fn gap(self) -> Option<&'static str> {
        if let Self::Unknown(why) = self { Some(why) } else { None }
    }
}
