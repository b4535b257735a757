//! The server's replies against the model.
//!
//! A cap that was worked out from a rival's figure holds no mark, so only this can find it.

use std::collections::BTreeMap;

use rust_decimal::Decimal;
use serde_json::{Value, json};

use super::{
    model::Model,
    stage::{Person, Stage},
    survey::{Survey, caps_path},
    terms::{Book, DAYS, Qse},
};
use crate::support::steps::text;

/// Each reader of the caps, and the QSE whose view they get.
pub const VIEWERS: [(Person, Option<Qse>); 3] = [
    (Person::Admin, None),
    (Person::Officer(Qse::Alpha), Some(Qse::Alpha)),
    (Person::Officer(Qse::Bravo), Some(Qse::Bravo)),
];

/// `None` if it was not found.
pub fn body(survey: &Survey, reader: Person, path: &str) -> Option<Value> {
    let sighting = &survey[&(reader, path.to_owned())];
    (sighting.status == 200).then(|| serde_json::from_str(&sighting.text).unwrap())
}

pub fn caps(model: &Model, survey: &Survey) {
    for ((reader, viewer), day) in itertools::iproduct!(VIEWERS, DAYS) {
        let (book, shown) = (viewer.map(|qse| Book { qse, day }), body(survey, reader, &caps_path(day)));
        assert_eq!(shown.is_some(), book.is_none_or(|it| model.sees_caps(it)), "whether {reader:?} sees day {day}");
        let Some(shown) = shown else { continue };
        for hour in 1..=24 {
            let curves = &shown["hours"][usize::try_from(hour - 1).unwrap()];
            let check = |curve: &str, expected: Option<Decimal>| {
                let cap = curves[curve][0]["cap"].as_str().map(|cap| cap.parse().unwrap());
                assert_eq!(cap, expected, "the {curve} cap of day {day}, hour {hour}, for {reader:?}");
            };
            check("baseline", Some(model.baseline(viewer, day, hour)));
            check("operational", Some(model.operational(viewer, day, hour)));
            if let Some(book) = book {
                check("validated", model.validated(book, hour));
            }
        }
    }
}

/// Each QSE's queue has its own claims and no others, and each open claim is with whom it should be.
pub fn claims(stage: &Stage, model: &Model, survey: &Survey) {
    for (reader, viewer) in VIEWERS {
        let queue = body(survey, reader, "/claims").unwrap();
        let mut listed: BTreeMap<_, _> =
            queue["items"].as_array().unwrap().iter().map(|it| (text(&it["path"]), &it["assignee"])).collect();
        for (id, claim) in model.claims.iter().filter(|(_, it)| viewer.is_none_or(|qse| qse == it.qse)) {
            let assignee = listed.remove(&id.path()).unwrap_or_else(|| panic!("{reader:?} misses {id:?}"));
            if model.is_open(*id) {
                assert_eq!(*assignee, json!(claim.assignee.map(|it| stage.id(it.into()))), "who has {id:?}");
            }
        }
        assert!(listed.is_empty(), "{reader:?} is shown {listed:?}");
    }
    let cases = |reader| body(survey, reader, "/cases");
    assert_eq!(cases(Person::Roamer), cases(Person::Officer(model.employer)), "the cases of the user who moves");
}

/// For a step that must leave this reader's replies as they were.
pub fn assert_same(reader: Person, before: &Survey, after: &Survey) {
    for (key @ (_, path), now) in after.iter().filter(|((person, _), it)| *person == reader && it.place.is_steady()) {
        // A claim or document that is new to the survey has nothing to be compared with.
        if let Some(then) = before.get(key) {
            assert_eq!(then.text, now.text, "{path} changed for {reader:?}");
        }
    }
}
