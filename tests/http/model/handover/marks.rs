//! Values that say which step entered them, wherever they turn up.

use std::collections::{BTreeSet, HashMap};

use rust_decimal::{Decimal, dec};

/// The number of the step that first entered a value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mark(pub i64);

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Price,
    Mix,
    Purchase,
    Om,
    HeatRate,
    Startup,
    Document,
    Signature,
    Question,
    Answer,
    Reason,
}

/// Lies between the prices of odd and even marks, so that it suspends about half of them.
pub const SPIKED_FIP: Decimal = dec!(4500.00);

impl Mark {
    /// Beyond this, a gas share would pass 100% and an O&M could be mistaken for a cap.
    pub const MOST: i64 = 199;

    /// Each kind has a range that no cap or other worked-out figure falls in, and no trailing zero to lose.
    fn tenths_above(self, base: Decimal) -> Decimal {
        base + Decimal::new(self.0, 1)
    }

    pub fn price(self) -> Decimal {
        self.tenths_above(if self.0 % 2 == 0 { dec!(4000.03) } else { dec!(4900.03) })
    }

    pub fn gas_percent(self) -> Decimal {
        self.tenths_above(dec!(80.007))
    }

    pub fn om(self) -> Decimal {
        self.tenths_above(dec!(2000.01))
    }

    pub fn heat_rate(self) -> Decimal {
        self.tenths_above(dec!(11.003))
    }

    pub fn word(self, kind: Kind) -> String {
        match kind {
            Kind::Price => self.price().to_string(),
            Kind::Mix => self.gas_percent().to_string(),
            Kind::Om => self.om().to_string(),
            Kind::HeatRate => self.heat_rate().to_string(),
            Kind::Purchase => self.tenths_above(dec!(6000.0007)).to_string(),
            Kind::Startup => self.tenths_above(dec!(900000.09)).to_string(),
            // In letters, since mail leaves out a word that has a figure.
            _ => format!(
                "{kind:?}{}",
                self.0.to_string().bytes().map(|it| char::from(it - b'0' + b'a')).collect::<String>()
            ),
        }
    }
}

/// Every marked value that was sent, also those that were refused or lost in a restore.
#[derive(Default)]
pub struct Marks(HashMap<String, (Kind, Mark)>);

impl Marks {
    pub fn enter(&mut self, kind: Kind, mark: Mark) -> String {
        let word = mark.word(kind);
        self.0.insert(word.clone(), (kind, mark));
        word
    }

    pub fn found_in(&self, text: &str) -> BTreeSet<(Kind, Mark)> {
        let words = text.split(|it: char| !it.is_ascii_alphanumeric() && it != '.');
        words.filter_map(|word| self.0.get(word.trim_end_matches('.'))).copied().collect()
    }
}
