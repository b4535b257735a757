//! Which of an hour's findings only follow from what is left out of its price.

use rust_decimal::{Decimal, dec};

use super::{Code, Facts, LedgerLine};
use crate::{
    rules::exceptional::ledger::{Purchase, PurchaseKind, Timing},
    values::{Hour, Wafp},
};

impl Facts<'_> {
    /// The keys of the lines that are left out, if counting them would do away with the finding. Otherwise it has a
    /// cause of its own, which must not hide behind theirs.
    pub(super) fn lines_behind(&self, code: Code, hour: Hour, submitted: Wafp) -> Vec<String> {
        let Some(ledger) = self.ledger else { return Vec::new() };
        let used = || ledger.purchases.iter().filter(|it| !it.allocated_to(hour).is_zero());
        let is_contract = |it: &Purchase| it.kind == PurchaseKind::Contract;
        let left_out =
            used().filter(|it| it.timing(self.day) != Timing::InTime || (is_contract(it) && !self.takes_contracts));
        let trades = left_out.map(Purchase::key);

        let volume: Decimal = used().map(|it| it.allocated_to(hour)).sum();
        let cost: Decimal = used().map(|it| it.allocated_to(hour) * it.price.get()).sum();
        // A spreadsheet may have rounded the price the other way.
        let (excess, slack) = (submitted.get() * volume - cost, volume * dec!(0.01));
        let fees = || ledger.fixed_costs.iter().map(|it| it.amount.get());
        let least = fees().filter(Decimal::is_sign_negative).sum::<Decimal>() - slack;
        let most = fees().filter(Decimal::is_sign_positive).sum::<Decimal>() + slack;

        let explained = match code {
            Code::UnderTenPercent => {
                let spot = used().filter(|it| !is_contract(it) || !self.takes_contracts);
                let spot: Decimal = spot.map(|it| it.allocated_to(hour)).sum();
                let reaches = ledger.burn.iter().any(|it| it.hour == hour && spot * Decimal::TEN >= it.mmbtu.get());
                return if reaches { trades.collect() } else { Vec::new() };
            }
            Code::WafpMismatch => true,
            Code::BelowThreshold => {
                let stands = self.approved.get(&hour).copied().unwrap_or(submitted);
                self.to_beat.is_some_and(|it| it.is_beaten_by(stands))
            }
            _ => false,
        };
        if !explained || !(least..=most).contains(&excess) {
            return Vec::new();
        }
        let fees = ledger.fixed_costs.iter().filter(|_| excess.abs() > slack);
        trades.chain(fees.map(|it| LedgerLine::from(it).key)).collect()
    }
}
