//! Finds the rows of a document that name something which is left out.

use std::collections::HashMap;

use itertools::Itertools;

/// A number shorter than this may as well be an hour or a volume.
const TELLING_DIGITS: usize = 6;

/// A trade that is left out of a price, or a cost that is left out of a filing.
#[derive(Debug, Clone)]
pub struct LeftOut {
    pub name: String,
    pub supplier: Option<String>,
    pub why: &'static str,
}

pub struct Marker<'a> {
    /// By the first word of its name, with all those words.
    sought: HashMap<String, Vec<(Vec<String>, &'a LeftOut)>>,
}

/// "T-1" is one word, and so is not found in "T-10" or "T-1-B".
fn words(text: &str) -> impl Iterator<Item = String> {
    let runs = text.split(|c: char| !c.is_alphanumeric() && !matches!(c, '-' | '_' | '.'));
    runs.map(|run| run.trim_matches(['-', '_', '.']).to_lowercase()).filter(|word| !word.is_empty())
}

impl<'a> Marker<'a> {
    pub fn new(all: &'a [LeftOut]) -> Self {
        let by_first_word = |it: &'a LeftOut| Some((words(&it.name).next()?, (words(&it.name).collect(), it)));
        Self { sought: all.iter().filter_map(by_first_word).into_group_map() }
    }

    pub fn named_in(&self, cells: &[impl AsRef<str>]) -> Option<&'a LeftOut> {
        if self.sought.is_empty() {
            return None;
        }
        let row = cells.iter().flat_map(|cell| words(cell.as_ref())).collect_vec();
        row.iter().enumerate().find_map(|(at, word)| {
            let (before, rest) = row.split_at(at);
            let is_plain_number = word.len() < TELLING_DIGITS && word.chars().all(|c| c.is_ascii_digit());
            let is_introduced = |it: &LeftOut| {
                let supplier = it.supplier.as_deref().and_then(|name| words(name).next());
                before.last().is_none_or(|last| matches!(&**last, "trade" | "deal"))
                    || supplier.is_some_and(|word| row.contains(&word))
            };
            let is_meant = |(name, it): &&(Vec<String>, &LeftOut)| {
                rest.starts_with(name) && (name.len() > 1 || !is_plain_number || is_introduced(it))
            };
            self.sought.get(word)?.iter().find(is_meant).map(|(_, it)| *it)
        })
    }
}
