//! Putting one figure of a series, or hundreds of thousands. Either way they appear all at once.

use std::collections::{BTreeMap, btree_map};

use itertools::Itertools;
use serde::Serialize;
use serde_json::{Value, json};

use super::propagate;
use crate::{
    platform::{error::Result, secret},
    rules::accounts::access::Permission,
    storage::{
        db::BATCH,
        market::series::{self, Entry, Figures, Series},
        record::events,
    },
    values::{Day, ResourceName, counted},
    workflow::action::{Effect, Stage, Tx, access},
};

/// Beyond this, figures share one event and the feed names the whole fleet, so that publishing stays short.
const MOST_NAMED: usize = 100;
const MOST_RESOURCES: usize = 10;

/// What a series would hold if the figures that are put to it were kept.
pub struct Draft<S: Series> {
    standing: BTreeMap<S::Subject, Figures<S>>,
    pub news: Vec<Entry<S>>,
}

impl<S: Series> Default for Draft<S> {
    fn default() -> Self {
        Self { standing: BTreeMap::new(), news: Vec::new() }
    }
}

impl<S: Series> Draft<S> {
    pub fn of(&mut self, tx: &mut Tx, subject: &S::Subject) -> Result<&mut Figures<S>> {
        Ok(match self.standing.entry(subject.clone()) {
            btree_map::Entry::Occupied(known) => known.into_mut(),
            btree_map::Entry::Vacant(place) => place.insert(series::standing::<S>(tx.db, subject)?),
        })
    }

    /// Stores nothing yet.
    pub fn put(&mut self, tx: &mut Tx, subject: &S::Subject, period: S::Period, figure: S::Figure) -> Result<Effect> {
        let effect = Effect::of(self.of(tx, subject)?.insert(period, figure.clone()).as_ref(), &figure);
        if effect != Effect::Unchanged {
            self.news.push((subject.clone(), period, figure));
        }
        Ok(effect)
    }
}

/// Rows on their way into one series or several. More than a few are stored in slices, unseen until they are published.
pub struct Shelf {
    done: usize,
    total: usize,
}

impl Shelf {
    pub fn open(tx: &mut Tx, total: usize) -> Result<Self> {
        if total > BATCH || series::is_any_staged(tx.db)? {
            discard_abandoned(tx)?;
        }
        Ok(Self { done: 0, total })
    }

    pub fn add<S: Series>(&mut self, tx: &mut Tx, news: &[Entry<S>]) -> Result<()> {
        let (stamp, is_staged) = (tx.stamp(), self.total > BATCH);
        if is_staged {
            series::stage::<S>(tx.db)?;
        }
        for some in news.chunks(BATCH) {
            if is_staged {
                tx.advance(Stage::Storing, self.done, self.total)?;
            }
            series::add::<S>(tx.db, some, stamp)?;
            self.done += some.len();
        }
        Ok(())
    }

    /// They appear with the action's next commit.
    pub fn publish(self, tx: &mut Tx) -> Result<()> {
        if self.total > BATCH { series::publish(tx.db) } else { Ok(()) }
    }
}

/// Removes what an import had staged when it was cancelled or killed.
pub fn discard_abandoned(tx: &mut Tx) -> Result<()> {
    tx.lock_for_import()?;
    while series::discard_some(tx.db)? {
        tx.give_way()?;
    }
    Ok(())
}

/// A series of figures that Resources have, and how the audit trail tells of them.
pub trait Told: Series<Subject = ResourceName, Period: Serialize, Figure: Serialize + Copy> {
    const ACTION: &str;
    /// Of one figure.
    const NOUN: &str;

    /// An event's summary and detail.
    fn tell(entry: &Entry<Self>) -> (String, Value);

    /// The first day whose caps the figure for a period bears on by itself.
    fn bears_from(period: Self::Period) -> Option<Day>;
}

/// New figures, with all that publishing them takes worked out beforehand.
pub struct News<S: Told> {
    pub entries: Vec<Entry<S>>,
    events: Vec<(String, Value)>,
    first_days: BTreeMap<ResourceName, Day>,
}

impl<S: Told> Draft<S> {
    pub fn finish(self) -> Result<News<S>> {
        let mut entries = self.news;
        let events = if entries.len() <= MOST_NAMED {
            entries.iter().map(S::tell).collect()
        } else {
            let resources = entries.iter().map(|(name, ..)| name).unique().count();
            let summary = format!("Set {} of {}", counted(entries.len(), S::NOUN), counted(resources, "Resource"));
            vec![(summary, json!({ "count": entries.len(), "sha256": secret::digest(serde_json::to_vec(&entries)?) }))]
        };
        // In the index's order, a slice touches a few of its pages and not one for each row.
        entries.sort_by(|(ours, ..), (theirs, ..)| ours.cmp(theirs));
        let days = entries.iter().filter_map(|(name, period, _)| Some((name, S::bears_from(*period)?)));
        let first_days = days.into_grouping_map().min().into_iter().map(|(name, day)| (name.clone(), day)).collect();
        Ok(News { entries, events, first_days })
    }
}

impl<S: Told> News<S> {
    pub fn keep(&self, tx: &mut Tx) -> Result<()> {
        let mut shelf = Shelf::open(tx, self.entries.len())?;
        shelf.add::<S>(tx, &self.entries)?;
        shelf.publish(tx)?;
        self.announce(tx)
    }

    /// In the audit trail, and to the caps.
    pub fn announce(&self, tx: &mut Tx) -> Result<()> {
        let deeds = self.events.iter().map(|(summary, detail)| tx.doer().deed(S::ACTION, None, summary, detail));
        let deeds = deeds.try_collect()?;
        events::append(tx.db, deeds)?;
        match self.first_days.values().min() {
            Some(&first) if self.first_days.len() > MOST_RESOURCES => propagate(tx, None, first..=Day::LAST),
            _ => self.first_days.iter().try_for_each(|(name, day)| propagate(tx, Some(name), *day..=Day::LAST)),
        }
    }
}

pub fn put_one<S: Told>(tx: &mut Tx, name: &ResourceName, period: S::Period, figure: S::Figure) -> Result<Effect> {
    access::resource(tx, name, Permission::Maintain)?;
    let mut draft = Draft::<S>::default();
    let effect = draft.put(tx, name, period, figure)?;
    draft.finish()?.keep(tx).map(|()| effect)
}
