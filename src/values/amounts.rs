//! Money and quantities. Each type is bounded, so the cap's arithmetic is exact and cannot overflow.

use std::{fmt, ops::RangeInclusive, str::FromStr};

use rust_decimal::{Decimal, RoundingStrategy, dec};

use crate::values::{BadValue, schema, serde_as_text};

/// Half away from zero, where `Decimal` itself would round half to even.
pub fn rounded(exact: Decimal, decimals: u32) -> Decimal {
    exact.round_dp_with_strategy(decimals, RoundingStrategy::MidpointAwayFromZero)
}

/// Rounds half away from zero, and keeps exactly two decimals.
pub fn to_cents(exact: Decimal) -> Decimal {
    let mut cents = rounded(exact, 2);
    cents.rescale(2);
    if cents.is_zero() { cents.abs() } else { cents }
}

/// Like [`to_cents`], for a figure that a division went into. A third times three falls short in its last digit,
/// which must not decide a half cent.
pub fn quotient_to_cents(nearly_exact: Decimal) -> Decimal {
    to_cents(rounded(nearly_exact, 12))
}

/// The same number with at least `decimals` places, and no further trailing zeros.
pub fn padded(value: Decimal, decimals: u32) -> Decimal {
    let mut value = value.normalize();
    value.rescale(value.scale().max(decimals));
    value
}

/// Reads plain digits only: `Decimal` itself would take `1e3` and `1_000`.
fn plain_decimal(text: &str) -> Result<Decimal, BadValue> {
    let text = text.trim();
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
    if !digits.chars().all(|c| c.is_ascii_digit() || c == '.') {
        return Err(BadValue::quoting(text, "is not a number; write it like 12.50"));
    }
    Decimal::from_str_exact(text).map_err(|_| BadValue::quoting(text, "is not a number of usable size"))
}

fn bounded(value: Decimal, range: RangeInclusive<Decimal>, decimals: u32) -> Result<Decimal, BadValue> {
    if value.normalize().scale() > decimals {
        Err(BadValue(format!("{value} has more than {decimals} decimals")))
    } else if !range.contains(&value) {
        Err(BadValue(format!("{value} is not between {} and {}", range.start(), range.end())))
    } else {
        Ok(value)
    }
}

/// Any of the bounded decimals.
pub trait Amount: TryFrom<Decimal, Error = BadValue> {
    /// The most that it may have.
    const DECIMALS: u32;
}

macro_rules! amount {
    ($(#[doc = $doc:literal])* $name:ident, $range:expr, decimals: $shown:literal..=$most:literal) => {
        $(#[doc = $doc])*
        #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(Decimal);

        impl $name {
            pub fn get(self) -> Decimal {
                self.0
            }
        }

        impl Amount for $name {
            const DECIMALS: u32 = $most;
        }

        impl TryFrom<Decimal> for $name {
            type Error = BadValue;

            fn try_from(value: Decimal) -> Result<Self, BadValue> {
                bounded(value, $range, $most).map(Self)
            }
        }

        impl FromStr for $name {
            type Err = BadValue;

            fn from_str(text: &str) -> Result<Self, BadValue> {
                plain_decimal(text)?.try_into()
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                padded(self.get(), $shown).fmt(f)
            }
        }

        serde_as_text!($name);
        schema::schema!($name, schema::decimal($range, $most) $(, $doc)*);
    };
}

amount! {
    /// A Weighted Average Fuel Price, in $/MMBtu.
    Wafp, dec!(-999999.99)..=dec!(999999.99), decimals: 2..=2
}
amount! {
    /// An index or trade price, in $/MMBtu. Gas trades in fractions of a cent, and at times below zero.
    FuelPrice, dec!(-999999.9999)..=dec!(999999.9999), decimals: 2..=4
}
amount! {
    /// An amount on top of a fuel price, in $/MMBtu: a fuel adder, or the threshold.
    Adder, dec!(0)..=dec!(9999), decimals: 2..=4
}
amount! {
    /// Variable O&M, in $/MWh.
    VariableOm, dec!(0)..=dec!(999999), decimals: 2..=4
}
amount! {
    /// In MMBtu/MWh.
    HeatRate, dec!(0)..=dec!(999), decimals: 0..=4
}
amount! {
    /// A level of output.
    Megawatts, dec!(0)..=dec!(99999), decimals: 0..=3
}
amount! {
    /// From 0 to 100.
    Percent, dec!(0)..=dec!(100), decimals: 0..=4
}
amount! {
    /// CFMLT, paragraph (d).
    Multiplier, dec!(1)..=dec!(9), decimals: 2..=2
}

amount! {
    /// Gas, in MMBtu.
    Volume, dec!(0)..=dec!(99999999.9999), decimals: 0..=4
}
amount! {
    /// A sum of money. A rebate is below zero.
    Dollars, dec!(-999999999.99)..=dec!(999999999.99), decimals: 2..=2
}

amount! {
    /// A limit on offers, in $/MWh.
    OfferCap, dec!(0)..=dec!(999999.99), decimals: 2..=2
}
amount! {
    /// Net generation over a month, in MWh. An idle unit draws more than it makes.
    Energy, dec!(-99999999)..=dec!(99999999), decimals: 0..=3
}

amount! {
    /// A cost, in dollars.
    Cost, dec!(0)..=dec!(999999999.99), decimals: 2..=2
}
amount! {
    /// An offer or a Settlement Point Price, in $/MWh.
    EnergyPrice, dec!(-999999.99)..=dec!(999999.99), decimals: 2..=2
}
amount! {
    /// Energy over less than a day, in MWh. An idle unit draws more than it makes.
    Metered, dec!(-99999)..=dec!(99999), decimals: 0..=6
}
amount! {
    /// A length of time, in hours.
    Hours, dec!(0)..=dec!(9999), decimals: 0..=4
}

impl Percent {
    pub fn of(self, whole: Decimal) -> Decimal {
        whole * self.0 * dec!(0.01)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::values::p;

    #[test]
    fn a_wafp_has_six_digits_and_two_decimals_at_most() {
        assert_eq!(p::<Wafp>("999999.99").to_string(), "999999.99");
        assert_eq!(p::<Wafp>(" 4.5 ").to_string(), "4.50");
        for bad in ["1000000", "4.515", "1e3", "1_000", "1,000", "", ".", "1.2.3", "NaN", &"9".repeat(40)] {
            assert!(bad.parse::<Wafp>().is_err(), "{bad}");
        }
    }

    #[test]
    fn a_json_number_is_read_digit_for_digit() {
        let read = serde_json::from_str::<Wafp>;
        assert_eq!(read("4.51").unwrap(), p("4.51"));
        assert!(read("4.5100000000000000001").is_err());
    }

    #[test]
    fn halves_round_away_from_zero() {
        assert_eq!(to_cents(dec!(31.605)).to_string(), "31.61");
        assert_eq!(to_cents(dec!(-0.125)).to_string(), "-0.13");
        assert_eq!(to_cents(dec!(51)).to_string(), "51.00");
    }
}
