//! Units as files name them: "Dth", "$/MMBtu", "thousand megawatthours", "Btu per kWh".

use std::{fmt, ops::Range};

use rust_decimal::{Decimal, dec};

use crate::sheet::words::{Words, starts};

/// What a unit measures. The comments give the unit of size 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Base {
    Dollars,
    OtherMoney,
    /// MMBtu
    Heat,
    /// MWh
    Electricity,
    /// MW
    Power,
    Gallons,
    /// Short tons
    Tons,
    Percent,
    /// Fuel in a unit that is no exact number of MMBtu.
    OtherFuel,
    Other,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Period {
    Hour,
    Day,
    Month,
}

/// The name to show, what it measures, its size, and its spellings. Of two that start alike, the longer comes first.
const UNITS: &[(&str, Base, Decimal, &[&str])] = &[
    ("cents", Base::OtherMoney, dec!(1), &["cents", "cent", "¢", "cts", "cpg", "mills"]),
    ("another currency", Base::OtherMoney, dec!(1), &["c $", "ca $", "cad", "€", "eur", "euros", "£", "gbp", "mxn"]),
    ("$", Base::Dollars, dec!(1), &["us $", "$ us", "$", "usd", "dollars", "dollar"]),
    ("MMBtu", Base::Heat, dec!(1), &["mmbtu", "mmbtus", "mm btu", "million btu", "million btus"]),
    ("Dth", Base::Heat, dec!(1), &["dth", "dths", "dt", "dekatherm", "dekatherms", "decatherm", "decatherms"]),
    ("therms", Base::Heat, dec!(0.1), &["therm", "therms", "thm"]),
    ("MDth", Base::Heat, dec!(1000), &["mdth", "kdth"]),
    ("BBtu", Base::Heat, dec!(1000), &["bbtu"]),
    ("kBtu", Base::Heat, dec!(0.001), &["kbtu"]),
    ("Btu", Base::Heat, dec!(0.000001), &["btu", "btus"]),
    // A thousand Btu to some, and a million to others.
    ("MBtu", Base::OtherFuel, dec!(1), &["mbtu"]),
    (
        "Mcf",
        Base::OtherFuel,
        dec!(1),
        &["mcf", "mscf", "kscf", "kcf", "mcfd", "mcfh", "1000 cf", "1 000 cf", "thousand cf"],
    ),
    ("MMcf", Base::OtherFuel, dec!(1), &["mmcf", "mmscf", "mmcfd", "mmscfd"]),
    ("Ccf", Base::OtherFuel, dec!(1), &["ccf", "hcf", "hscf"]),
    ("cubic metres", Base::OtherFuel, dec!(1), &["m3", "m³", "e3m3", "nm3", "sm3", "cubic meters", "cubic metres"]),
    ("cubic feet", Base::OtherFuel, dec!(1), &["cubic feet", "cubic foot", "cubic", "scf", "scfh", "bcf", "ft3"]),
    ("joules", Base::OtherFuel, dec!(1), &["gj", "mj", "kj", "tj", "gigajoule", "gigajoules"]),
    ("barrels", Base::OtherFuel, dec!(1), &["bbl", "bbls", "barrel", "barrels"]),
    ("litres", Base::OtherFuel, dec!(1), &["liter", "liters", "litre", "litres"]),
    ("tonnes", Base::OtherFuel, dec!(1), &["tonne", "tonnes", "metric ton", "metric tons", "long ton"]),
    ("gallon", Base::Gallons, dec!(1), &["gal", "gals", "gallon", "gallons"]),
    ("ton", Base::Tons, dec!(1), &["short ton", "short tons", "ton", "tons"]),
    (
        "kWh",
        Base::Electricity,
        dec!(0.001),
        &["kwh", "kwhr", "kilowatthours", "kilowatthour", "kilowatt hours", "kilowatt hour", "kw h"],
    ),
    (
        "MWh",
        Base::Electricity,
        dec!(1),
        &[
            "mwh",
            "mwhr",
            "mwhs",
            "megawatthours",
            "megawatthour",
            "megawatt hours",
            "megawatt hour",
            "mw h",
            "mw hr",
            "mw hours",
        ],
    ),
    (
        "GWh",
        Base::Electricity,
        dec!(1000),
        &["gwh", "gigawatthours", "gigawatthour", "gigawatt hours", "gigawatt hour", "gw h"],
    ),
    ("TWh", Base::Electricity, dec!(1000000), &["twh"]),
    ("kW", Base::Power, dec!(0.001), &["kw", "kilowatt", "kilowatts"]),
    ("MW", Base::Power, dec!(1), &["mw", "mwe", "megawatt", "megawatts"]),
    ("GW", Base::Power, dec!(1000), &["gw", "gigawatt", "gigawatts"]),
    ("MVA", Base::Other, dec!(1), &["mva", "kva", "mvar"]),
    ("%", Base::Percent, dec!(1), &["%", "percent", "pct", "per cent", "percentage"]),
    ("fractions of one", Base::Percent, dec!(100), &["fraction", "ratio", "per unit", "pu", "p u"]),
];
const SCALES: &[(&str, Decimal, &[&str])] = &[
    ("thousand", dec!(1000), &["thousand", "thousands", "1 000", "000", "000s", "1000", "1000s", "x1000"]),
    ("million", dec!(1000000), &["million", "millions"]),
    ("billion", dec!(1000000000), &["billion", "billions"]),
];
const PERIODS: &[(&str, Period, &[&str])] = &[
    ("hour", Period::Hour, &["h", "hr", "hour"]),
    ("day", Period::Day, &["d", "day"]),
    ("month", Period::Month, &["mo", "month"]),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Term {
    pub base: Base,
    pub size: Decimal,
}

/// A file may give only a part, as in "per Dth", "(thousands)" or "Volume per day".
#[derive(Debug, Clone)]
pub struct Unit {
    name: String,
    pub(super) scale: Decimal,
    pub(super) top: Option<Term>,
    pub(super) per: Option<Term>,
    pub period: Option<Period>,
}

impl Unit {
    /// If the text is a unit and nothing else.
    pub fn named(text: &str) -> Option<Self> {
        let words = Words::of(text);
        let covered: usize = Self::scan(&words).iter().map(|(_, place)| place.len()).sum();
        Self::within(&words).filter(|_| covered == words.all().len())
    }

    /// In the name of a series, such as "Citygate (Dollars per Mcf)".
    pub fn of_price(text: &str) -> Option<Self> {
        Self::within(&Words::of(text)).filter(|unit| unit.is_money() && unit.per.is_some())
    }

    /// The unit of a heading. Of several the fullest counts, and then the last, which is the one in brackets.
    pub(super) fn within(words: &Words) -> Option<Self> {
        let (loose, units): (Vec<_>, Vec<_>) =
            Self::scan(words).into_iter().map(|(unit, _)| unit).partition(Self::is_only_scale);
        let fullest = units.into_iter().max_by_key(|it| (it.is(Base::OtherMoney), it.per.is_some(), it.top.is_some()));
        match (fullest, loose.into_iter().next()) {
            (Some(unit), Some(scale)) => Some(unit.scaled(&scale)),
            (unit, scale) => unit.or(scale),
        }
    }

    /// Every unit among the words, with its place.
    pub(super) fn scan(words: &Words) -> Vec<(Self, Range<usize>)> {
        let (all, mut found, mut at) = (words.all(), Vec::new(), 0);
        while let Some(mut rest) = all.get(at..).filter(|rest| !rest.is_empty()) {
            let unit = Self::take(&mut rest);
            let end = if unit.is_some() { all.len() - rest.len() } else { at + 1 };
            found.extend(unit.map(|unit| (unit, at..end)));
            at = end;
        }
        found
    }

    fn take(words: &mut &[String]) -> Option<Self> {
        let mut unit = Self { name: String::new(), scale: Decimal::ONE, top: None, per: None, period: None };
        if let Some((name, term)) = take_term(words) {
            (unit.name, unit.top) = (name, Some(term));
        } else if let Some((name, scale)) = take_scale(words) {
            return Some(Self { name: format!("{name}s"), scale, ..unit });
        }
        while unit.period.is_none() {
            let mut rest = *words;
            let is_marked = take(&mut rest, &["/", "per"]);
            let is_bare_price = unit.is_money() && unit.per.is_none();
            if let Some((name, period, _)) = PERIODS.iter().find(|(.., all)| is_marked && take(&mut rest, all)) {
                (unit.name, unit.period) = (format!("{}/{name}", unit.name), Some(*period));
            } else if unit.per.is_some() || !(is_marked || is_bare_price) {
                break;
            } else if let Some((name, term)) = take_term(&mut rest) {
                // "Dth/MMBtu" offers two names for one unit.
                if unit.top != Some(term) {
                    (unit.name, unit.per) = (format!("{}/{name}", unit.name), Some(term));
                }
            } else if let Some(word) = rest.split_off_first().filter(|_| is_marked && unit.top.is_some()) {
                unit.name = format!("{}/{word}", unit.name);
                unit.per = Some(Term { base: Base::Other, size: Decimal::ONE });
            } else {
                break;
            }
            *words = rest;
        }
        (!unit.name.is_empty()).then_some(unit)
    }

    pub(super) fn scaled(self, by: &Self) -> Self {
        Self { name: format!("{} of {}", by.name, self.name), scale: by.scale, ..self }
    }

    pub fn is_by_the_gallon(&self) -> bool {
        self.per.or(self.top).is_some_and(|it| it.base == Base::Gallons)
    }

    pub(super) fn is_in_dekatherms(&self) -> bool {
        self.name.contains("Dth")
    }

    pub(super) fn is(&self, base: Base) -> bool {
        self.top.is_some_and(|it| it.base == base)
    }

    /// Away from a figure's own name, "Btu" is the heat content of gas, and no amount of it.
    pub(super) fn is_bare_btu(&self) -> bool {
        self.name == "Btu"
    }

    pub(super) fn is_money(&self) -> bool {
        self.is(Base::Dollars) || self.is(Base::OtherMoney)
    }

    pub(super) fn is_only_scale(&self) -> bool {
        self.top.is_none() && self.per.is_none() && self.period.is_none()
    }

    /// Whether it leaves the size open, as "USD" and "per day" do.
    pub fn is_partial(&self) -> bool {
        self.per.is_none()
            && self.scale == Decimal::ONE
            && self.top.is_none_or(|it| it == Term { base: Base::Dollars, size: Decimal::ONE })
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.top.is_none() && self.per.is_some() { "$" } else { "" })?;
        f.write_str(&self.name.replace("/therms", "/therm").replace("/barrels", "/barrel"))
    }
}

fn take(words: &mut &[String], phrases: &[&str]) -> bool {
    let found = phrases.iter().find(|phrase| starts(words, phrase));
    found.and_then(|phrase| words.split_off(..phrase.split(' ').count())).is_some()
}

fn take_scale(words: &mut &[String]) -> Option<(&'static str, Decimal)> {
    SCALES.iter().find(|(.., all)| take(words, all)).map(|&(name, scale, _)| (name, scale))
}

fn take_term(words: &mut &[String]) -> Option<(String, Term)> {
    let plain = |words: &mut &[String]| UNITS.iter().find(|(.., all)| take(words, all));
    if let Some(&(name, base, size, _)) = plain(words) {
        return Some((name.to_owned(), Term { base, size }));
    }
    let mut rest = *words;
    if starts(rest, "c /") && take(words, &["c"]) {
        return Some(("cents".to_owned(), Term { base: Base::OtherMoney, size: Decimal::ONE }));
    }
    let (times, scale) = take_scale(&mut rest)?;
    take(&mut rest, &["of"]);
    let &(name, base, size, _) = plain(&mut rest)?;
    *words = rest;
    Some((format!("{times} {name}"), Term { base, size: size * scale }))
}
