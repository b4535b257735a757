//! Entering a file's lines beside what is stored.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use itertools::Itertools;

use super::{
    MMBTU, MWH, RECORD, TRADE,
    books::Books,
    check::Lines,
    compare,
    deal::{Deal, Share, Spread, When},
    lines::Line,
};
use crate::{
    exchange::imports::{Action, Batch, Entry, Plan},
    platform::error::Result,
    rules::exceptional::ledger::{MOST_LINES, Purchase},
    sheet::{Existing, MOST_ROWS, Row, Table, too_large},
    storage::exceptional::spread_deals,
    values::{Day, ResourceName, counted},
    workflow::{action::Tx, exceptional::ledger},
};

const MOST_ALLOCATIONS: usize = 10 * MOST_ROWS;

/// What becomes of the stored ledger of a Resource and day that the file names.
#[derive(Clone, Copy, PartialEq)]
pub enum Way {
    /// A file with a `record` column is the whole of it.
    Whole,
    /// A blotter replaces its purchases, and a burn sheet its burn.
    Parts,
    Add,
}

impl Way {
    pub fn of(table: &Table) -> Self {
        match (table.options.existing, table.source(&RECORD)) {
            (Some(Existing::Add), _) => Self::Add,
            (_, Some(_)) => Self::Whole,
            (_, None) => Self::Parts,
        }
    }
}

pub struct Work<'a> {
    way: Way,
    /// The days that the file touches, each with its first row.
    days: BTreeMap<Day, Row<'a>>,
    /// The Resources whose ledger can be saved.
    pub open: BTreeMap<Day, BTreeSet<ResourceName>>,
    stored: Books,
    books: Books,
    /// The ledgers that the file names, each with its first row.
    named: HashMap<(ResourceName, Day), Row<'a>>,
    stored_deals: BTreeMap<Day, Vec<Spread>>,
    /// Earlier files' deals, taken out of `books` to be spread over the burn as it will be.
    lifted: Vec<Deal>,
    /// Of every trade that is stored for these days. Most that a file takes back are not.
    keys: HashSet<String>,
    deals: BTreeMap<Day, Vec<Spread>>,
    /// The days for which the file has deals and there is no burn, each with the first such row.
    waiting: BTreeMap<Day, Row<'a>>,
}

impl<'a> Work<'a> {
    pub fn load(tx: &mut Tx, way: Way, days: BTreeMap<Day, Row<'a>>) -> Result<Self> {
        let mut stored_deals = BTreeMap::new();
        // The gas day before a day reaches into it.
        for day in days.keys().flat_map(|day| [day.minus(1), *day]).dedup().filter(|_| way != Way::Whole) {
            let text = spread_deals::get(tx.db, tx.actor.qse()?, day)?;
            stored_deals.insert(day, text.map_or(Ok(Vec::new()), |it| serde_json::from_str::<Vec<Spread>>(&it))?);
        }
        let is_touched = |it: &Spread| it.deal.when.days().any(|day| days.contains_key(&day));
        let (touched, others): (Vec<_>, Vec<_>) = stored_deals.values().flatten().cloned().partition(is_touched);
        let (mut open, mut stored, mut books) = (BTreeMap::new(), Books::default(), Books::default());
        for day in days.keys().copied().chain(touched.iter().flat_map(|it| it.deal.when.days())).unique() {
            let keepable = ledger::keepable(tx, day)?;
            for (resource, ledger) in ledger::own_of_day(tx, day)? {
                if way != Way::Whole && keepable.contains(&resource) {
                    books.open(&resource, day).clone_from(&ledger);
                }
                *stored.open(&resource, day) = ledger;
            }
            open.insert(day, keepable);
        }
        let can_move = |it: &Spread| {
            let is_open = |share: &Share| open.get(&share.day).is_some_and(|all| all.contains(&share.resource));
            it.shares.iter().all(is_open) && books.bear_out(it)
        };
        let lifted = touched.into_iter().filter(can_move).map(|it| it.deal).collect_vec();
        for deal in &lifted {
            books.take_back(&deal.trade.key(), deal.resource.as_ref(), &deal.when);
        }
        let listed = open.keys().flat_map(|day| stored.of(None, *day)).flat_map(|(_, it)| &it.purchases);
        let keys = listed.chain(lifted.iter().map(|it| &it.trade)).map(Purchase::key).collect();
        let deals = others.into_iter().into_group_map_by(|it| it.deal.when.day()).into_iter().collect();
        Ok(Self {
            way,
            days,
            open,
            stored,
            books,
            named: HashMap::new(),
            stored_deals,
            lifted,
            keys,
            deals,
            waiting: BTreeMap::new(),
        })
    }

    /// Empties the parts of each ledger that the file gives anew.
    pub fn clear_parts(&mut self, table: &Table, lines: &Lines) {
        let mut done = HashSet::new();
        for Entry { value, .. } in lines
            .iter()
            .filter(|it| done.insert((std::mem::discriminant(&it.value), it.value.resource(), it.value.when())))
        {
            match value {
                // Another gas day has the rest of the Operating Day.
                Line::Burn(..) if table.is_of_gas_days() => {}
                Line::Burn(resource, day, _) => self.books.open(resource, *day).burn.clear(),
                Line::Fee(resource, day, _) => self.books.open(resource, *day).fixed_costs.clear(),
                Line::Deal(deal) => {
                    let (resource, when) = (deal.resource.as_ref(), deal.when.whole());
                    let ledgers = when.days().flat_map(|day| self.books.of(resource, day));
                    for key in ledgers.flat_map(|(_, it)| &it.purchases).map(Purchase::key).unique().collect_vec() {
                        self.books.take_back(&key, resource, &when);
                    }
                    self.lifted.retain(|it| {
                        it.when.day() != when.day() || resource.is_some_and(|only| it.resource.as_ref() != Some(only))
                    });
                }
            }
        }
    }

    pub fn take_back(&mut self, key: &str, resource: Option<&ResourceName>, when: &When) {
        if !self.keys.contains(key) {
            return;
        }
        self.books.take_back(key, resource, when);
        let is_elsewhere = |deal: &Deal| deal.resource.as_ref().zip(resource).is_some_and(|(one, other)| one != other);
        self.lifted.retain(|deal| deal.when.day() != when.day() || is_elsewhere(deal) || deal.trade.key() != key);
    }

    pub fn enter(&mut self, batch: &mut Batch<'a>, lines: Lines<'a>) -> Result<()> {
        let (mut deals, mut fees) = (Vec::new(), HashSet::new());
        let keeps_generation = batch.table.source(&MWH).is_none();
        for Entry { row, value, .. } in lines {
            match value {
                Line::Burn(resource, day, mut burn) => {
                    let all = &mut self.books.open(&resource, day).burn;
                    let earlier = all.extract_if(.., |it| it.hour == burn.hour).next();
                    burn.mwh = burn.mwh.or(earlier.and_then(|it| it.mwh).filter(|_| keeps_generation));
                    all.push(burn);
                    self.named.entry((resource, day)).or_insert(row);
                }
                Line::Fee(resource, day, cost) => {
                    let all = &mut self.books.open(&resource, day).fixed_costs;
                    if fees.insert((resource.clone(), day, cost.description.clone())) && self.way == Way::Add {
                        all.retain(|it| it.description != cost.description);
                    }
                    all.push(cost);
                    self.named.entry((resource, day)).or_insert(row);
                }
                Line::Deal(deal) => deals.push((row, *deal)),
            }
        }
        if self.way == Way::Add {
            for (key, resource, when) in
                deals.iter().map(|(_, it)| (it.trade.key(), it.resource.as_ref(), it.when.whole())).unique()
            {
                self.take_back(&key, resource, &when);
            }
        }
        self.spread_all(batch, deals)
    }

    fn spread_all(&mut self, batch: &mut Batch<'a>, deals: Vec<(Row<'a>, Deal)>) -> Result<()> {
        let row_for = |deal: Deal| Some((*deal.when.days().find_map(|day| self.days.get(&day))?, deal, false));
        let earlier = std::mem::take(&mut self.lifted).into_iter().filter_map(row_for).collect_vec();
        let (mut terms, mut waiting, mut allocations) = (HashMap::new(), HashMap::new(), 0);
        for (row, deal, is_new) in earlier.into_iter().chain(deals.into_iter().map(|(row, deal)| (row, deal, true))) {
            let Some(shares) = batch.attempt(row, self.shares(row, &deal))? else { continue };
            allocations += shares.iter().map(|it| it.allocations.len()).sum::<usize>();
            if allocations > MOST_ALLOCATIONS {
                return Err(too_large(format_args!("{MOST_ALLOCATIONS} allocations to hours")));
            }
            let given = shares.iter().try_for_each(|share| {
                let book = (share.resource.clone(), share.day);
                if is_new {
                    self.named.entry(book.clone()).or_insert(row);
                    // Between ledgers a difference is a finding, which an export must be able to carry.
                    let (first, known) =
                        terms.entry((book, deal.trade.key())).or_insert_with(|| (row.position(), deal.trade.clone()));
                    if *known != deal.trade {
                        return Err(row.fault(
                            &TRADE,
                            format_args!("row {first} gives this trade another spelling, kind, time, size or price"),
                        ));
                    }
                }
                self.books.give(&deal.trade, share).map_err(|bad| row.fault(&MMBTU, bad))
            });
            batch.attempt(row, given)?;
            if is_new && shares.is_empty() {
                self.waiting.entry(deal.when.day()).or_insert(row);
            }
            let waiting: &mut usize = waiting.entry(deal.when.day()).or_default();
            *waiting += usize::from(shares.is_empty());
            if *waiting > MOST_LINES {
                batch.refuse(row, format_args!("at most {MOST_LINES} deals of one day can wait for its burn"));
                break;
            }
            if self.way != Way::Whole && deal.own_share().is_none() {
                self.deals.entry(deal.when.day()).or_default().push(Spread { deal, shares });
            }
        }
        Ok(())
    }

    fn shares(&self, row: Row, deal: &Deal) -> Result<Vec<Share>> {
        let shares = deal.own_share().map_or_else(|| self.books.shares(deal), |share| Ok(vec![share]));
        let shares = shares.map_err(|bad| row.fault(&MMBTU, bad))?;
        if !shares.is_empty() {
            return Ok(shares);
        } else if self.way == Way::Whole {
            return Err(row.fault(&MMBTU, "there is no burn to spread this trade over"));
        }
        // Its Resource's ledger lists it meanwhile.
        let listed = deal.resource.iter().filter_map(|resource| {
            let day = deal.when.days().find(|day| self.open.get(day).is_some_and(|all| all.contains(resource)));
            Some(Share { resource: resource.clone(), day: day?, allocations: Vec::new() })
        });
        Ok(listed.collect())
    }

    pub fn finish(mut self, batch: &mut Batch<'a>) -> Result<Plan<'a>> {
        let (mut rows, mut follow) = (Vec::new(), Vec::new());
        let Some(&first_row) = self.days.values().next() else { return Ok(Plan::actions(rows)) };
        for (resource, day, mut ledger) in self.books.into_all() {
            let stored = self.stored.get(&resource, day);
            if let Some(stored) = stored.filter(|_| self.way != Way::Whole) {
                compare::keep_order(stored, &mut ledger);
            }
            let changed = || (stored != Some(&ledger)).then(|| self.days.get(&day).copied().unwrap_or(first_row));
            let Some(row) = self.named.get(&(resource.clone(), day)).copied().or_else(changed) else { continue };
            let subject = format!("{resource}, {day}");
            for what in stored.map(|it| compare::removed(day, it, &ledger)).unwrap_or_default() {
                batch.remove(format_args!("{subject}: {what}"));
            }
            let (purchases, hours) = (counted(ledger.purchases.len(), "purchase"), counted(ledger.burn.len(), "hour"));
            rows.push(Entry {
                row,
                subject,
                shown: format!("{purchases}, burn for {hours}"),
                value: Action::Ledger(resource, day, ledger),
            });
        }
        for (day, before) in self.stored_deals {
            let mut after = self.deals.remove(&day).unwrap_or_default();
            after.sort_by_cached_key(|it| it.deal.trade.key());
            let is_gone = |old: &&Spread| {
                old.shares.is_empty() && after.iter().all(|it| it.deal.trade.key() != old.deal.trade.key())
            };
            let gone = before.iter().filter(is_gone).map(|it| compare::named(&it.deal.trade)).collect_vec();
            gone.iter().for_each(|trade| batch.remove(format_args!("{day}: {trade}, which was waiting for burn")));
            let row = self.waiting.get(&day).or(self.days.get(&day).filter(|_| !gone.is_empty()));
            let shown = format!(
                "{} waiting for that day's burn",
                counted(after.iter().filter(|it| it.shares.is_empty()).count(), "deal")
            );
            match row {
                Some(&row) => {
                    rows.push(Entry { row, subject: day.to_string(), shown, value: Action::Deals(day, after) })
                }
                None => follow.extend((after != before).then_some(Action::Deals(day, after))),
            }
        }
        if rows.iter().any(|it| it.value.leaves_deals_waiting()) || follow.iter().any(Action::leaves_deals_waiting) {
            batch.note("Deals with no burn to be spread over are kept, and spread when a file brings that burn.");
        }
        Ok(Plan::Actions { rows, follow })
    }
}
