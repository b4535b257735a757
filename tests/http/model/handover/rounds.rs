//! The seeded rounds, and the proof that they reach every kind of step and of sighting.

use std::thread;

use super::{
    dice::{Dice, Tally},
    marks::Mark,
    model::Outcome,
    play::Play,
    secrecy::Seen,
    terms::{Instant, at},
};

/// Between them, they reach every one of [`CHANGES`]. A change to the dice may call for other seeds.
const SEEDS: [u64; 2] = [0, 2];
const STEPS: i64 = 110;
const _: () = assert!(STEPS <= Mark::MOST);
/// Just inside day 0's Adjustment Periods. From there, half hours take a round past the end of day 1.
const OPENING: Instant = at(0, -6) + 1;
const STRIDE: Instant = 1800;
/// The steps from the first of these to before the second are lost.
const BACKUP: i64 = 61;
const RESTORE: i64 = 67;

const CHANGES: &[&str] = &[
    "move from a past day",
    "move from today",
    "move from a future day",
    "move taken back",
    "undated move",
    "undated correction",
    "correction",
    "FIP corrected",
    "FIP suspends a price",
    "FIP reinstates a price",
    "costs entered",
    "costs corrected",
    "change of rulebook",
    "change of role frees a claim",
    "deactivation frees a claim",
    "user moved",
    "price",
    "price over a rival's",
    "same price takes the hour back",
    "withdrawal",
    "offer mix",
    "draft",
    "draft after a withdrawal",
    "ledger",
    "ledger for a lost day",
    "document for a case",
    "document for a filing",
    "attestation",
    "assignment",
    "request on a case",
    "request on a filing",
    "answer on a case",
    "answer on a filing",
    "case approved",
    "case rejected",
    "reopening",
    "filing",
    "filing approved",
    "restore changes a cap",
];

fn play_round(seed: u64) -> (Tally, Seen) {
    let mut play = Play::new(OPENING);
    let (mut dice, mut tally, mut earlier, mut saved) = (Dice::new(seed), Tally::new(), Vec::new(), None);
    for step in 1..=STEPS {
        if step == BACKUP {
            saved = Some((play.back_up(), earlier.len()));
        }
        if let Some((backup, kept)) = saved.take_if(|_| step == RESTORE) {
            // A lost action may name a claim that is gone, so it cannot be repeated.
            earlier.truncate(kept);
            if play.restore(backup) {
                tally.insert(Outcome::Changed("restore changes a cap"), 1);
            }
        }
        play.wait_until(OPENING + (step - 1) * STRIDE);
        let action = dice.choose(&play.model, Mark(step), &earlier, &tally);
        let outcome = play.act(action);
        *tally.entry(outcome).or_default() += 1;
        if outcome != Outcome::Refused && action.is_repeatable() {
            earlier.push(action);
        }
    }
    (tally, play.finish())
}

#[test]
fn a_resource_that_changes_hands_keeps_its_caps_right_and_each_qses_secrets() {
    let (mut played, mut seen) = (Tally::new(), Seen::default());
    let start = |seed| thread::Builder::new().name(format!("seed {seed}")).spawn(move || play_round(seed)).unwrap();
    // Every round ends before a failure is raised, so that none leaves its installation behind.
    for round in SEEDS.map(start).map(thread::JoinHandle::join) {
        let (tally, sightings) = round.unwrap();
        played.extend(tally);
        seen.merge(sightings);
    }

    let outcomes = CHANGES.iter().map(|it| Outcome::Changed(it)).chain([Outcome::Refused, Outcome::Unchanged]);
    let unplayed: Vec<_> = outcomes.filter(|it| !played.contains_key(it)).collect();
    let unseen = seen.missing();
    assert!(unplayed.is_empty() && unseen.is_empty(), "never played: {unplayed:?}\nnever seen: {unseen:?}");
}
