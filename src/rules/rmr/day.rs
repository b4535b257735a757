//! An RMR unit's lines on one Operating Day's statement.

use serde::{Deserialize, Serialize};

use super::{
    adjustment::Adjustment,
    costs::PaidOn,
    energy::{Amounts, EnergyInputs},
    records::MisconductEvent,
    standby::Standby,
};
use crate::{
    rules::settlement::charge::{Charge, ChargeType, Withheld},
    values::{Cost, Day, QseCode, ResourceName, to_cents},
};

/// All that the day's amounts rest on. A statement stores it, so a field added later needs a default.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct DayInputs {
    pub qse: QseCode,
    pub resource: ResourceName,
    pub day: Day,
    pub paid_on: PaidOn,
    pub standby: Standby,
    pub energy: EnergyInputs,
    pub adjustment: Adjustment,
    pub misconduct: Vec<MisconductEvent>,
    pub misconduct_charge: Cost,
}

impl DayInputs {
    pub fn misconduct_amounts(&self) -> Amounts {
        let unexcused = self.misconduct.iter().filter(|it| !it.excused);
        Ok(unexcused.map(|it| (it.hour, to_cents(self.misconduct_charge.get()))).collect())
    }

    /// Each charge type stands or is withheld by itself.
    pub fn charges(&self) -> (Vec<Charge>, Vec<Withheld>) {
        let (mut charges, mut withheld) = (Vec::new(), Vec::new());
        for (charge_type, amounts) in [
            (ChargeType::RmrStandby, Ok(self.standby.amounts())),
            (ChargeType::RmrEnergy, self.energy.amounts(self.day)),
            (ChargeType::RmrAdjustment, self.adjustment.amounts(self.day)),
            (ChargeType::RmrMisconduct, self.misconduct_amounts()),
        ] {
            let charge = |(hour, amount)| Charge { charge_type, resource: self.resource.clone(), hour, amount };
            match amounts {
                Ok(amounts) => charges.extend(amounts.into_iter().map(charge)),
                Err(gaps) => withheld.push(Withheld { charge_type, resource: self.resource.clone(), gaps }),
            }
        }
        (charges, withheld)
    }
}
