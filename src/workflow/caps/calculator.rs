//! One Resource's curves for one day.

use std::{rc::Rc, sync::Arc};

use super::{
    Calculated,
    known::{Market, ResourceRecord},
};
use crate::{
    rules::{
        caps::{self, Inputs, Working},
        costs::verifiable::OfferMix,
        rulebook::Rulebook,
    },
    values::{Hour, Instant, Wafp},
};

/// Most hours of a day share their inputs, so each distinct curve is worked out once.
pub struct Calculator<'a> {
    pub market: &'a Market,
    pub record: &'a ResourceRecord,
    working: Working,
    bases: Vec<Basis<'a>>,
}

/// What was known at one or more instants, and the curves made from it.
struct Basis<'a> {
    instants: Vec<Instant>,
    rulebook: &'a Arc<Rulebook>,
    inputs: Inputs,
    curves: Vec<(Option<OfferMix>, Option<Wafp>, Calculated)>,
}

impl<'a> Calculator<'a> {
    pub fn new(market: &'a Market, record: &'a ResourceRecord, working: Working) -> Self {
        Self { market, record, working, bases: Vec::new() }
    }

    pub fn curve(&mut self, hour: Hour, known_at: Instant, wafp: Option<Wafp>) -> Calculated {
        let offer = self.record.offer(hour, known_at);
        let mut basis = self.take_basis(known_at);
        let done = basis.curves.iter().find(|it| (it.0, it.1) == (offer, wafp)).map(|it| it.2.clone());
        let curve = done.unwrap_or_else(|| {
            let curve = caps::curve(basis.rulebook, &basis.inputs, offer, wafp, self.working).map(Rc::new);
            basis.curves.push((offer, wafp, curve.clone()));
            curve
        });
        self.bases.push(basis);
        curve
    }

    fn take_basis(&mut self, known_at: Instant) -> Basis<'a> {
        if let Some(index) = self.bases.iter().position(|it| it.instants.contains(&known_at)) {
            return self.bases.swap_remove(index);
        }
        let (rulebook, inputs) = (self.market.rulebook(known_at), self.market.inputs(self.record, known_at));
        let same = self.bases.iter().position(|it| Arc::ptr_eq(it.rulebook, rulebook) && it.inputs == inputs);
        let mut basis = match same {
            Some(index) => self.bases.swap_remove(index),
            None => Basis { instants: Vec::new(), rulebook, inputs, curves: Vec::new() },
        };
        basis.instants.push(known_at);
        basis
    }
}
