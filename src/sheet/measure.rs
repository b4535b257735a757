//! What a column of figures measures, and which units convert to it exactly.

use rust_decimal::Decimal;

use crate::sheet::unit::{Base, Period, Term, Unit};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Measure {
    FuelPrice,
    /// A price by the gallon is left as it is, for the caller to convert.
    OilPrice,
    CoalPrice,
    EnergyPrice,
    Money,
    Fuel,
    Energy,
    /// An hour's energy, which equals its average power.
    HourlyEnergy,
    Power,
    HeatRate,
    Percent,
}

impl Measure {
    pub(super) fn unit(self) -> &'static str {
        match self {
            Self::FuelPrice => "$/MMBtu",
            Self::OilPrice => "$/MMBtu or $/gallon",
            Self::CoalPrice => "$/ton",
            Self::EnergyPrice => "$/MWh",
            Self::Money => "$",
            Self::Fuel => "MMBtu",
            Self::Energy | Self::HourlyEnergy => "MWh",
            Self::Power => "MW",
            Self::HeatRate => "MMBtu/MWh",
            Self::Percent => "percent",
        }
    }

    pub(super) fn is_price(self) -> bool {
        matches!(self, Self::FuelPrice | Self::OilPrice | Self::CoalPrice | Self::EnergyPrice)
    }

    /// Whether two such figures add up.
    pub(super) fn is_quantity(self) -> bool {
        matches!(self, Self::Fuel | Self::Energy | Self::HourlyEnergy)
    }

    /// What a figure in `unit` is multiplied by. `None` if no exact number will do.
    pub(super) fn factor(self, unit: &Unit) -> Option<Decimal> {
        let size = |term: Option<Term>, bases: &[Base]| match term {
            Some(Term { base, size }) => bases.contains(&base).then_some(size),
            None => Some(Decimal::ONE),
        };
        // "Price (Dth)" is a price for each Dth.
        let is_bare = self.is_price() && unit.per.is_none() && !unit.is_money();
        let (top, per) = if is_bare { (None, unit.top) } else { (unit.top, unit.per) };
        let (tops, pers, periods): (&[_], &[_], &[_]) = match self {
            Self::FuelPrice => (&[Base::Dollars], &[Base::Heat], &[]),
            Self::OilPrice => (&[Base::Dollars], &[Base::Heat, Base::Gallons], &[]),
            Self::CoalPrice => (&[Base::Dollars], &[Base::Tons], &[]),
            Self::EnergyPrice => (&[Base::Dollars], &[Base::Electricity], &[]),
            Self::Money => (&[Base::Dollars], &[], &[]),
            Self::Fuel => (&[Base::Heat], &[], &[Period::Hour, Period::Day]),
            Self::Energy => (&[Base::Electricity], &[], &[Period::Month]),
            Self::HourlyEnergy => (&[Base::Electricity, Base::Power], &[], &[Period::Hour]),
            Self::Power => (&[Base::Power], &[], &[]),
            Self::HeatRate if top.is_some() != per.is_some() => return None,
            Self::HeatRate => (&[Base::Heat], &[Base::Electricity], &[]),
            Self::Percent => (&[Base::Percent], &[], &[]),
        };
        // A price "per 1000" of something unknown is no price in thousands.
        let is_scale_clear = !self.is_price() || unit.scale == Decimal::ONE;
        (is_scale_clear && unit.period.is_none_or(|it| periods.contains(&it))).then_some(())?;
        Some(unit.scale.checked_mul(size(top, tops)?)?.checked_div(size(per, pers)?)?.normalize())
    }

    /// Whether a unit that is named away from any column could be meant for this one, rightly or not.
    pub(super) fn is_subject_of(self, unit: &Unit) -> bool {
        let is_amount_of = |bases: &[Base]| unit.per.is_none() && bases.iter().any(|&base| unit.is(base));
        match self {
            _ if self.is_price() => unit.is_money() || (unit.top.is_none() && unit.per.is_some()),
            Self::Money => unit.is(Base::OtherMoney),
            Self::Fuel => is_amount_of(&[Base::Heat, Base::OtherFuel, Base::Gallons]),
            Self::Energy => is_amount_of(&[Base::Electricity]),
            Self::HourlyEnergy => is_amount_of(&[Base::Electricity, Base::Power]),
            Self::Power => is_amount_of(&[Base::Power]),
            Self::HeatRate => !unit.is_money() && unit.per.is_some_and(|it| it.base == Base::Electricity),
            _ => is_amount_of(&[Base::Percent]),
        }
    }
}
