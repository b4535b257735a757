//! Numbers as people and spreadsheets write them: `$1,234.50`, `(56.0)`, `32.300000000000004`.

use rust_decimal::{Decimal, RoundingStrategy};

use crate::{
    sheet::{conventions::Conventions, options::DecimalMark},
    values::BadValue,
};

/// All that a spreadsheet shows of a number. Further digits are the noise of binary floats.
const SIGNIFICANT_DIGITS: u32 = 15;
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

pub fn read(text: &str, conventions: &Conventions) -> Result<Decimal, BadValue> {
    let (point, comma) = (with_mark(text, DecimalMark::Point), with_mark(text, DecimalMark::Comma));
    let doubt = || {
        let reason = "depends on the decimal mark; set the option decimal_mark to point or comma";
        Err(BadValue::quoting(text, reason))
    };
    match (conventions.decimal_mark, point, comma) {
        (_, None, None) => Err(BadValue::quoting(text, "is not a number; write it like 12.50")),
        (Some(DecimalMark::Point), Some(number), _) | (Some(DecimalMark::Comma), _, Some(number)) => Ok(number),
        (Some(mark), ..) => Err(BadValue::quoting(text, format_args!("is not a number with a decimal {mark}"))),
        (None, Some(number), other) if other.is_none_or(|other| other == number) => Ok(number),
        (None, Some(number), _) if !conventions.continental && (!text.contains(',') || text.contains('$')) => {
            Ok(number)
        }
        (None, ..) => doubt(),
    }
}

/// The decimal mark, if `text` is a number under only one.
pub fn mark_shown(text: &str) -> Option<DecimalMark> {
    if !text.contains(['.', ',']) {
        return None;
    }
    match (with_mark(text, DecimalMark::Point), with_mark(text, DecimalMark::Comma)) {
        (Some(_), None) => Some(DecimalMark::Point),
        (None, Some(_)) => Some(DecimalMark::Comma),
        _ => None,
    }
}

pub fn from_float(float: f64) -> Option<Decimal> {
    Decimal::from_scientific(&format!("{float:.14e}")).ok().map(|number| number.normalize())
}

fn with_mark(text: &str, mark: DecimalMark) -> Option<Decimal> {
    let (negative, digits) = unsigned(text);
    let (mark, grouper) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
    let (digits, exponent) = digits.split_once(['e', 'E']).unwrap_or((digits, "0"));
    let (whole, fraction) = digits.split_once(mark).unwrap_or((digits, ""));
    let whole = ungrouped(whole, grouper)?;
    let mut all = whole.chars().chain(fraction.chars()).peekable();
    if all.peek().is_none() || !all.all(|c| c.is_ascii_digit()) {
        return None;
    }
    let exponent = exponent.parse::<i8>().ok().filter(|it| (-20..=20).contains(it))?;
    let mut number = Decimal::from_scientific(&format!("0{whole}.{fraction}0e{exponent}")).ok()?.normalize();
    if number.scale() > 0 && number.mantissa() >= 10_i128.pow(SIGNIFICANT_DIGITS) {
        number = number.round_sf_with_strategy(SIGNIFICANT_DIGITS, RoundingStrategy::MidpointAwayFromZero)?;
    }
    Some(if negative { -number } else { number }.normalize())
}

/// Takes off the currency and the sign, which accountants write as brackets.
fn unsigned(text: &str) -> (bool, &str) {
    fn bare(text: &str) -> &str {
        let text = text.trim_start_matches("USD").trim_start_matches("US$").trim_end_matches("USD");
        text.trim_matches(|c: char| c == '$' || c.is_whitespace())
    }
    let text = bare(text.trim_end_matches("/MMBtu"));
    let bracketed = text.strip_prefix('(').and_then(|it| it.strip_suffix(')'));
    match bracketed.or_else(|| text.strip_prefix(['-', '−', '–'])).or_else(|| text.strip_suffix('-')) {
        Some(rest) => (true, bare(rest)),
        None => (false, bare(text.strip_prefix('+').unwrap_or(text))),
    }
}

/// The digits of `whole`, if any groups in it are thousands.
fn ungrouped(whole: &str, grouper: char) -> Option<String> {
    let groups: Vec<_> = whole.split(|c| c == grouper || SPACERS.contains(&c)).collect();
    let (first, rest) = groups.split_first()?;
    let leads = (1..=3).contains(&first.len()) && !first.starts_with('0');
    (rest.is_empty() || (leads && rest.iter().all(|group| group.len() == 3))).then(|| groups.concat())
}
