//! A downstream system that fetches caps only when `/cap-changes` tells it to.

use std::collections::BTreeMap;

use serde_json::Value;

use super::{
    compare::body,
    stage::{Person, Stage},
    survey::{Survey, caps_path},
    terms::{DAYS, Day, date},
};
use crate::support::steps::text;

pub struct Follower {
    pub person: Person,
    cursor: i64,
    pub caps: BTreeMap<Day, Value>,
}

impl Follower {
    pub fn new(person: Person) -> Self {
        Self { person, cursor: 0, caps: BTreeMap::new() }
    }

    /// Reads on from its cursor, asserts that its copy is then up to date, and returns the new items.
    pub fn follow(&mut self, stage: &Stage, survey: &Survey) -> Vec<Value> {
        let page = stage.client(self.person).get(&format!("/cap-changes?cursor={}", self.cursor)).ok();
        let items = page["items"].as_array().unwrap().clone();
        self.cursor = items.last().map_or(self.cursor, |it| it["id"].as_i64().unwrap());
        for day in DAYS {
            // Caps that it may no longer read are not its to keep up with.
            let Some(mut caps) = body(survey, self.person, &caps_path(day)) else { continue };
            let hours = caps["hours"].take();
            if items.iter().any(|it| (text(&it["from"])..=text(&it["through"])).contains(&date(day))) {
                self.caps.insert(day, hours);
            } else {
                assert!(self.caps.get(&day) == Some(&hours), "{:?} is not told that day {day} changed", self.person);
            }
        }
        items
    }
}
