//! What was converted or rounded while the rows were read. Each thing is said once.

use std::{cell::RefCell, collections::BTreeMap};

use rust_decimal::Decimal;

use crate::sheet::zone::Zone;

#[derive(Clone, Copy, PartialEq)]
pub enum Topic {
    Factor(Decimal),
    Zone(Zone),
    Other(&'static str),
}

/// By the column's key.
#[derive(Default)]
pub struct Remarks(RefCell<BTreeMap<&'static str, Vec<(Topic, String)>>>);

impl Remarks {
    pub fn add(&self, key: &'static str, topic: Topic, words: impl FnOnce() -> String) {
        let mut all = self.0.borrow_mut();
        let made = all.entry(key).or_default();
        if made.iter().all(|(known, _)| *known != topic) {
            made.push((topic, words()));
        }
    }

    pub fn all(&self) -> Vec<String> {
        self.0.borrow().values().flatten().map(|(_, words)| words.clone()).collect()
    }
}
