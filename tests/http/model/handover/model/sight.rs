//! What a QSE may know of the costs and caps of a Resource that it shares over time.

use super::{Costs, Model};
use crate::model::handover::{
    marks::Mark,
    terms::{Book, DAYS, Day, Qse, at},
};

/// The later effective day prevails, and then the later entry.
fn prevailing<'a>(sets: impl Iterator<Item = &'a Costs>, day: Day) -> Option<&'a Costs> {
    sets.filter(|it| it.effective <= day).max_by_key(|it| it.effective)
}

impl Model {
    pub fn sees_caps(&self, book: Book) -> bool {
        self.represents(book) || self.case_of(book).is_some()
    }

    /// Of the first `known` sets, the one behind the day's caps as a QSE has them, or with no `viewer` the market.
    pub(super) fn costs_behind(&self, viewer: Option<Qse>, day: Day, known: usize) -> Option<&Costs> {
        let is_seen = |costs: &&Costs| {
            viewer.map(|qse| Book { qse, day }).is_none_or(|book| self.represents(book) || self.keeps(book, costs))
        };
        prevailing(self.costs.iter().take(known).filter(is_seen), day)
    }

    /// Whether the costs stay with a QSE for a day that it has lost.
    fn keeps(&self, book: Book, costs: &Costs) -> bool {
        costs.owner == book.qse || self.last_accepted.get(&book).is_some_and(|last| costs.recorded < *last)
    }

    /// Whether the costs have set a cap of the day at some time since it began, or are about to.
    fn have_set_caps(&self, index: usize, day: Day) -> bool {
        let before_the_day = self.costs.iter().take_while(|it| it.recorded < at(day, 0)).count();
        let known = self.costs.iter().take(before_the_day.max(index + 1));
        prevailing(known, day).is_some_and(|it| std::ptr::eq(it, &raw const self.costs[index]))
    }

    /// Whether these approved costs are the QSE's own, set the caps of one of its days, or stay from a lost one.
    pub fn may_read(&self, qse: Qse, mark: Mark) -> bool {
        let lost = DAYS.map(|day| Book { qse, day }).into_iter().filter(|book| !self.represents(*book));
        self.costs.iter().enumerate().filter(|(_, costs)| costs.mark == mark).any(|(index, costs)| {
            costs.owner == qse
                || self.representation.days_of(qse).any(|day| self.have_set_caps(index, day))
                || lost.clone().any(|book| costs.effective <= book.day && self.keeps(book, costs))
        })
    }

    /// Whether ERCOT and the monitor may read a ledger with this mark.
    pub fn is_disclosed(&self, mark: Mark) -> bool {
        self.disclosed.contains(&mark)
    }
}
