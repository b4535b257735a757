//! The kinds of finding.

use crate::values::coded_enum;

coded_enum! {
    Code {
        PurchasedTooEarly = "purchased_too_early", "Bought too early";
        PurchasedTooLate = "purchased_too_late", "Bought too late";
        FixedCostIncluded = "fixed_cost_included", "Fixed cost";
        WafpMismatch = "wafp_mismatch", "Price differs";
        BelowThreshold = "below_threshold", "Below threshold";
        UnderTenPercent = "under_ten_percent", "Under 10% of burn";
        NoBurn = "no_burn", "No burn";
        TradeOverAllocated = "trade_over_allocated", "Trade over-allocated";
        TradeConflict = "trade_conflict", "Trade differs between cases";
        HeatRateOutlier = "heat_rate_outlier", "Heat rate outlier";
        ContractWithoutOffer = "contract_without_offer", "Contract without an offer";
        ContractNotOnFile = "contract_not_on_file", "Contract not on file";
        ContractNotAllowed = "contract_not_allowed", "Contract not allowed";
        ContractCostIneligible = "contract_cost_ineligible", "Ineligible contract cost";
    }
}

impl Code {
    pub fn paragraph(self) -> &'static str {
        match self {
            Self::PurchasedTooEarly | Self::PurchasedTooLate | Self::WafpMismatch => {
                "Protocol 2.1, Exceptional Fuel Cost"
            }
            Self::BelowThreshold => "Protocol 4.4.9.4.1(1)(f)(i)",
            Self::FixedCostIncluded => "Protocol 4.4.9.4.1(1)(f)(ii)",
            Self::UnderTenPercent | Self::NoBurn | Self::ContractNotAllowed => "Protocol 4.4.9.4.1(1)(f)(iii)",
            Self::TradeOverAllocated | Self::TradeConflict | Self::HeatRateOutlier => "Protocol 4.4.9.4.1(1)(l)",
            Self::ContractWithoutOffer => "Protocol 4.4.9.4.1(1)(f)(vii)",
            Self::ContractNotOnFile | Self::ContractCostIneligible => "Protocol 4.4.9.4.1(1)(o)",
        }
    }

    /// Whether it is about a line of the ledger that does not count toward the price.
    pub fn leaves_out(self) -> bool {
        matches!(
            self,
            Self::PurchasedTooEarly | Self::PurchasedTooLate | Self::FixedCostIncluded | Self::ContractNotAllowed
        )
    }

    /// Whether no price for the hour can stand as the ledger is. The others are mended by recomputing, or call for judgement.
    pub fn disqualifies(self) -> bool {
        !self.leaves_out() && !matches!(self, Self::ContractCostIneligible | Self::WafpMismatch | Self::HeatRateOutlier)
    }

    /// What is true of every finding of the kind. One about a line of the ledger follows that line's name.
    pub fn gist(self) -> &'static str {
        match self {
            Self::PurchasedTooEarly => "was not bought after the nomination deadline, and is left out of the price.",
            Self::PurchasedTooLate => "was bought after the Operating Day, and is left out of the price.",
            Self::FixedCostIncluded => "is not gas, and is left out of the price.",
            Self::ContractNotAllowed => "is under a supply contract, which the rules do not take, and is left out.",
            Self::TradeOverAllocated => "has more allocated than was bought.",
            Self::TradeConflict => "has other terms in another ledger.",
            Self::WafpMismatch => "The purchases give another price than was submitted.",
            Self::BelowThreshold => "The price is not above the price to beat.",
            Self::UnderTenPercent => "The purchases that count are under 10% of the burn.",
            Self::NoBurn => "No burn is reported, so the 10% test cannot be made.",
            Self::HeatRateOutlier => "The burn and the generation give an unlikely heat rate.",
            Self::ContractWithoutOffer => {
                "The price rests on a supply contract, but the hour has no Energy Offer Curve."
            }
            Self::ContractNotOnFile => "The price rests on a supply contract that was not on file in time.",
            Self::ContractCostIneligible => "The price rests on a supply contract with a cost that is ineligible.",
        }
    }
}
