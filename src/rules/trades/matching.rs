//! Finding trade ids in the name of an invoice's file. It only suggests: a person confirms.

use std::ops::Range;

use itertools::Itertools;

use super::TradeName;

/// A shorter id of digits alone could be a day, a page or a year.
const FEWEST_DIGITS: usize = 5;

/// Runs of letters and runs of digits, so that "t_101" is "T-101", and "T-1010" is not.
fn words(text: &str) -> Vec<String> {
    let runs = text.chars().chunk_by(|c| (c.is_alphanumeric(), c.is_numeric()));
    let words = runs.into_iter().filter(|((is_word, _), _)| *is_word);
    words.map(|(_, run)| run.flat_map(char::to_uppercase).collect()).collect()
}

/// An id that is part of a longer one in the name does not count. Nor does one that two suppliers use, unless the name
/// has the first word of just one of them.
pub fn named_in<'a>(file: &str, trades: impl IntoIterator<Item = &'a TradeName>) -> Vec<&'a TradeName> {
    let name = words(file.rsplit_once('.').map_or(file, |(stem, _)| stem));
    let mut found = Vec::<(Range<usize>, &TradeName)>::new();
    for trade in trades {
        let id = words(&trade.trade_id);
        let has_letter = trade.trade_id.contains(char::is_alphabetic);
        if !id.is_empty() && (has_letter || id.iter().any(|it| it.len() >= FEWEST_DIGITS)) {
            found.extend(name.windows(id.len()).positions(|it| it == id).map(|at| (at..at + id.len(), trade)));
        }
    }
    let names_supplier = |it: &TradeName| words(&it.supplier).first().is_some_and(|word| name.contains(word));
    let is_sure = |(span, trade): &&(Range<usize>, &TradeName)| {
        let mut rivals =
            found.iter().filter(|(it, other)| other != trade && it.start <= span.start && span.end <= it.end);
        rivals.all(|(it, other)| it == span && names_supplier(trade) && !names_supplier(other))
    };
    found.iter().filter(is_sure).map(|(_, trade)| *trade).dedup().collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::values::p;

    #[test]
    fn an_id_is_found_only_whole_and_only_where_it_can_mean_one_trade() {
        let ids = [("T-1", "Acme"), ("T-10", "Acme"), ("T-1-A", "Acme"), ("15", "Acme"), ("88123", "Acme")];
        let trades = ids.into_iter().chain([("X9", "Acme Gas"), ("X9", "Birch Gas"), ("--", "Acme")]);
        let trades = trades.map(|(id, supplier)| TradeName { trade_id: p(id), supplier: p(supplier) }).collect_vec();
        for (file, expected) in [
            ("inv_t1.pdf", "ACME T-1"),
            ("T-10 and T-1 2026-01-15.pdf", "ACME T-1, ACME T-10"),
            ("T-1-A.pdf", "ACME T-1-A"),
            ("ST-1 T-100.pdf", ""),
            ("deal88123.pdf", "ACME 88123"),
            ("X9.pdf", ""),
            ("birch-x9.pdf", "BIRCHGAS X9"),
        ] {
            assert_eq!(named_in(file, &trades).iter().map(|it| it.key()).join(", "), expected, "{file}");
        }
    }
}
