//! What a QSE states when it files a dispute, and what its proof rests on.

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    platform::error::{Error, Fault, Result},
    values::{Cost, Day, Line, Prose, ResourceName, coded_enum},
};

coded_enum! {
    /// `oil-for-gas`: the Resource was offered on gas, and ran on oil.
    Ground {
        Gas = "gas", "Gas above the index";
        Oil = "oil", "Oil above the index";
        OilForGas = "oil-for-gas", "Offered on gas, ran on oil";
    }
}

impl Ground {
    pub fn burns_oil(self) -> bool {
        self != Self::Gas
    }

    pub fn fuel(self) -> &'static str {
        if self.burns_oil() { "oil" } else { "gas" }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct DisputeFiling {
    pub resource: ResourceName,
    pub ground: Ground,
    /// In one calendar month.
    pub operating_days: Vec<Day>,
    pub amount: Cost,
    pub contact: Line,
    pub reason: Prose,
}

impl DisputeFiling {
    /// With its days in order, unless 9.14.3 does not take it.
    pub fn checked(mut self) -> Result<Self> {
        self.operating_days.sort();
        let days = &self.operating_days;
        let months = "one dispute covers one calendar month (Protocol 9.14.3); file one for each";
        Fault::refuse([
            Fault::when(days.is_empty(), "operating_days", "name at least one Operating Day"),
            days.iter().duplicates().next().map(|day| Fault::new("operating_days", format!("{day} is given twice"))),
            Fault::when(!days.iter().map(|day| day.month()).all_equal(), "operating_days", months),
            Fault::when(self.amount.get().is_zero(), "amount", "claim more than 0.00"),
        ])?;
        Ok(self)
    }
}

coded_enum! {
    /// What proves the fuel's cost.
    ProofKind {
        Invoices = "invoices", "The seller's invoices";
        Ppa = "ppa", "A Power Purchase or Tolling Agreement";
        Other = "other", "Documents of another kind";
    }
}

coded_enum! {
    /// Why a holder of pipeline transport need not have nominated, paragraph (3) of the revised rule.
    NominationException {
        ShortInstruction = "short-instruction", "The first instruction was for under 12 hours of a gas day";
        NoTime = "no-time", "The instruction left no time to buy and nominate";
        OutOfHours = "out-of-hours", "It came outside Business Hours, or when no fuel could be bought";
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Proof {
    pub kind: ProofKind,
    pub ppa_signed_on: Option<Day>,
    pub ppa_between_affiliates: bool,
    /// The QSE or the Resource Entity has a pipeline transport contract for the Resource.
    pub holds_transport: bool,
    /// Enough gas was bought and nominated to start, and to run at LSL.
    pub nominated: bool,
    pub exception: Option<NominationException>,
}

impl Default for Proof {
    fn default() -> Self {
        Self {
            kind: ProofKind::Invoices,
            ppa_signed_on: None,
            ppa_between_affiliates: false,
            holds_transport: false,
            nominated: false,
            exception: None,
        }
    }
}

impl Proof {
    pub fn check(&self, today: Day) -> Result<()> {
        let refuse = |why| Err(Error::invalid("ppa_signed_on", why));
        match (self.kind == ProofKind::Ppa, self.ppa_signed_on) {
            (true, None) => refuse("give the day that the agreement was signed"),
            (true, Some(day)) if day > today => refuse("this day is still to come"),
            (false, Some(_)) => refuse("leave this out, unless the proof is a PPA"),
            _ => Ok(()),
        }
    }
}
