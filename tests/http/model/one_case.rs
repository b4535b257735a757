//! One case of one QSE, from its first price until long after its last deadline.
//!
//! The model keeps prices in cents, knows one holiday, and has its hours and its first deadlines in summer time.

use std::collections::BTreeMap;

use chrono::{DateTime, Datelike, FixedOffset, NaiveDate, TimeDelta, Weekday};
use proptest::{
    prelude::*,
    strategy::ValueTree,
    test_runner::{Config, RngSeed, TestRunner},
};
use serde_json::{Value, json};

use crate::support::{Reply, World};

type At = DateTime<FixedOffset>;

const ROUNDS: u64 = 4;
const STEPS: usize = 650;
const LABOR_DAY: &str = "2026-09-07";
const RESOURCE: &str = "ALPHA_GT1";

fn at(day: NaiveDate, hour: i64) -> At {
    DateTime::parse_from_rfc3339(&format!("{day}T00:00:00-05:00")).unwrap() + TimeDelta::hours(hour)
}

fn business_day_after(day: NaiveDate, nth: usize) -> NaiveDate {
    let is_off = |day: &NaiveDate| matches!(day.weekday(), Weekday::Sat | Weekday::Sun) || day.to_string() == LABOR_DAY;
    day.iter_days().skip(1).filter(|day| !is_off(day)).nth(nth - 1).unwrap()
}

fn dollars(cents: i64) -> String {
    format!("{}.{:02}", cents / 100, cents % 100)
}

#[derive(Debug, Clone)]
enum Action {
    Wait {
        minutes: i64,
    },
    Submit {
        hour: i64,
        cents: i64,
    },
    Withdraw {
        hour: i64,
    },
    SetFip {
        cents: i64,
    },
    Upload,
    Attest,
    Decide {
        approve: bool,
    },
    Reopen,
    Ask,
    /// The oldest request that has no answer.
    Answer,
    /// The deadline that falls `days` after a submission, to so many days after the Operating Day.
    Extend {
        days: i64,
        to: i64,
    },
}

/// Prices crowd around the threshold, and whole hours of waiting land on the edges of periods.
fn actions(long_waits: bool) -> impl Strategy<Value = Action> {
    let (hour, step) = (prop::sample::select(vec![1, 2, 9, 15, 24]), if long_waits { 1440 } else { 30 });
    prop_oneof![
        5 => (0..=2_i64).prop_map(move |steps| Action::Wait { minutes: steps * step }),
        6 => (hour.clone(), 448..=454_i64).prop_map(|(hour, cents)| Action::Submit { hour, cents }),
        1 => hour.prop_map(|hour| Action::Withdraw { hour }),
        1 => (298..=303_i64).prop_map(|cents| Action::SetFip { cents }),
        1 => Just(Action::Upload),
        1 => Just(Action::Attest),
        1 => any::<bool>().prop_map(|approve| Action::Decide { approve }),
        1 => Just(Action::Reopen),
        1 => Just(Action::Ask),
        1 => Just(Action::Answer),
        1 => (prop::sample::select(vec![15, 60]), 10..=70_i64).prop_map(|(days, to)| Action::Extend { days, to }),
    ]
}

struct Price {
    cents: i64,
    submitted: At,
    suspended: bool,
}

#[derive(Default)]
struct Case {
    prices: BTreeMap<i64, Price>,
    documented: bool,
    attested: bool,
    assigned: bool,
    approved: Option<bool>,
    /// When each request is due, in the order asked, and how many have been answered.
    requests: Vec<At>,
    answered: usize,
    extended: BTreeMap<i64, At>,
}

struct Model {
    day: NaiveDate,
    now: At,
    fip: i64,
    case: Option<Case>,
    /// The operational cap of each hour that has begun.
    frozen: BTreeMap<i64, i64>,
}

impl Model {
    fn is_open(&self, hour: i64) -> bool {
        (at(self.day, -6)..at(self.day, hour - 2)).contains(&self.now)
    }

    fn due(&self, days: i64) -> Vec<At> {
        let Some(case) = &self.case else { return Vec::new() };
        let dues = case.prices.values().map(|price| at(price.submitted.date_naive() + TimeDelta::days(days), 17));
        dues.map(|due| case.extended.get(&days).map_or(due, |until| due.max(*until))).collect()
    }

    fn has_closed(&self) -> bool {
        self.due(60).iter().all(|due| self.now > *due)
    }

    fn operational(&self, hour: i64) -> i64 {
        let price = self.case.as_ref().and_then(|case| case.prices.get(&hour)).filter(|price| !price.suspended);
        let live = (price.map_or(0, |price| price.cents).max(self.fip) * 105 + 5) / 10;
        self.frozen.get(&hour).copied().unwrap_or(live)
    }

    fn state(&self) -> &'static str {
        let case = self.case.as_ref().unwrap();
        let unanswered = &case.requests[case.answered..];
        let has_lapsed = self.has_closed() && unanswered.iter().all(|due| self.now > *due);
        match case {
            _ if case.prices.is_empty() => "withdrawn",
            Case { approved: Some(true), .. } => "approved",
            Case { approved: Some(false), .. } => "rejected",
            _ if has_lapsed && !(case.documented && case.attested) => "lapsed",
            _ if !unanswered.is_empty() => "information_requested",
            Case { documented: true, attested: true, assigned: true, .. } => "in_review",
            Case { documented: true, attested: true, .. } => "filed",
            _ => "awaiting_documents",
        }
    }

    /// Returns whether the rules allow the action.
    fn play(&mut self, action: &Action) -> bool {
        let (now, day, to_beat, closed) = (self.now, self.day, self.fip + 150, self.has_closed());
        let open: Vec<_> = (1..=24).filter(|hour| self.is_open(*hour)).collect();
        match *action {
            Action::Wait { minutes } => {
                self.now += TimeDelta::minutes(minutes);
                let begun: Vec<_> = (1..=24)
                    .filter(|hour| at(day, hour - 1) <= self.now)
                    .map(|hour| (hour, self.operational(hour)))
                    .collect();
                self.frozen.extend(begun);
                return true;
            }
            Action::SetFip { cents } => {
                self.fip = cents;
                let prices = self.case.iter_mut().flat_map(|case| &mut case.prices);
                prices
                    .filter(|(hour, _)| now < at(day, **hour - 1))
                    .for_each(|(_, price)| price.suspended = price.cents <= cents + 150);
                return true;
            }
            Action::Submit { hour, cents } if open.contains(&hour) && cents > to_beat => {
                let case = self.case.get_or_insert_default();
                if case.prices.get(&hour).is_none_or(|price| price.cents != cents) {
                    case.prices.insert(hour, Price { cents, submitted: now, suspended: false });
                    (case.attested, case.approved) = (false, None);
                }
                return true;
            }
            _ => {}
        }
        let dues = BTreeMap::from([15, 60].map(|days| (days, self.due(days))));
        let Some(case) = self.case.as_mut().filter(|case| !case.prices.is_empty()) else { return false };
        let can_approve = case.documented && case.attested && case.prices.values().all(|price| price.cents > to_beat);
        match (action, case.approved) {
            (Action::Reopen, Some(_)) => case.approved = None,
            (Action::Withdraw { hour }, None) if open.contains(hour) && case.prices.contains_key(hour) => {
                case.prices.remove(hour);
                case.attested = false;
            }
            (Action::Ask, None) => {
                case.requests.push(at(business_day_after(now.date_naive(), 10), 17));
                case.assigned = true;
            }
            (Action::Answer, None) if case.requests.get(case.answered).is_some_and(|due| !closed || now <= *due) => {
                case.answered += 1;
            }
            (&Action::Extend { days, to }, None) => {
                let until = at(day + TimeDelta::days(to), 17);
                let outlasts = |due: &At| until > *due;
                if !dues[&days].iter().any(outlasts) || (days == 15 && dues[&60].iter().all(outlasts)) {
                    return false;
                }
                case.extended.insert(days, until);
            }
            (Action::Upload, None) if !closed => case.documented = true,
            (Action::Attest, None) if !closed && !case.attested => case.attested = true,
            (Action::Decide { approve }, None)
                if !case.prices.keys().any(|hour| open.contains(hour)) && (can_approve || !approve) =>
            {
                (case.approved, case.assigned) = (Some(*approve), true);
            }
            _ => return false,
        }
        true
    }
}

/// Returns whether the server carried the action out. The model has already played it.
fn send(world: &World, model: &Model, action: &Action) -> bool {
    let (day, case) = (model.day.to_string(), "/cases/1");
    let reply: Reply = match *action {
        Action::Wait { .. } => {
            world.at(&model.now.to_rfc3339());
            return true;
        }
        Action::Submit { hour, cents } => {
            let reply = world.trader().submit(RESOURCE, &day, &[(&hour.to_string(), &dollars(cents))]).ok();
            return reply["hours"][0]["status"] == "accepted";
        }
        Action::Withdraw { hour } => world.trader().delete(&format!("{case}/hours/{hour}")),
        Action::SetFip { cents } => world.admin().put(&format!("/fuel-prices/{day}"), json!({ "fip": dollars(cents) })),
        Action::Upload => world.trader().upload(case, "invoice", "invoice.txt", "invented"),
        Action::Attest => world.officer().attest(case),
        Action::Decide { approve } => {
            let outcome = if approve { "approved" } else { "rejected" };
            let hours = model
                .case
                .iter()
                .flat_map(|case| case.prices.keys())
                .map(|hour| json!({ "hour": hour, "outcome": outcome }));
            world
                .validator()
                .post(&format!("{case}/decision"), json!({ "reason": "Invented.", "hours": hours.collect::<Vec<_>>() }))
        }
        Action::Reopen => world.validator().post(&format!("{case}/reopening"), json!({ "reason": "Invented." })),
        Action::Ask => world.validator().post(&format!("{case}/requests"), json!({ "question": "Invented?" })),
        Action::Answer => {
            let shown = world.trader().get(case);
            let requests = serde_json::from_slice::<Value>(&shown.bytes).unwrap()["requests"].take();
            let answered = requests.as_array().into_iter().flatten().filter(|it| !it["answered_at"].is_null()).count();
            world.trader().post(&format!("{case}/requests/{}/answer", answered + 1), json!({ "answer": "Invented." }))
        }
        Action::Extend { days, to } => {
            let (deadline, until) = (if days == 15 { "initial" } else { "final" }, model.day + TimeDelta::days(to));
            let grant = json!({ "deadline": deadline, "until": until.to_string(), "reason": "Invented." });
            world.validator().post(&format!("{case}/extensions"), grant)
        }
    };
    assert!(reply.status < 500, "{}", reply.text());
    reply.status == 200
}

fn compare(world: &World, model: &Model) {
    let caps = world.trader().get(&format!("/resources/{RESOURCE}/moc/{}", model.day)).ok();
    for (hour, shown) in (1..).zip(caps["hours"].as_array().unwrap()) {
        assert_eq!(shown["operational"][0]["cap"], dollars(model.operational(hour)), "hour {hour}");
    }
    let Some(case) = &model.case else { return };
    // Through the list and the dashboard, so that what is kept for them is checked too.
    let shown = world.trader().get(&format!("/cases?state={}", model.state())).ok()["items"][0].take();
    assert_eq!(shown["state"], model.state());
    let tally = match model.state() {
        "withdrawn" => None,
        "approved" => Some("ALPHA,0,1,0,0,100"),
        "rejected" => Some("ALPHA,0,0,0,1,0"),
        _ => Some("ALPHA,1,0,0,0,"),
    };
    let totals = world.validator().get(&format!("/lists/approval-rates?from={0}&through={0}", model.day)).text();
    assert_eq!(totals.lines().nth(1), tally);
    let prices = shown["hours"].as_array().unwrap().iter().map(|it| json!([it["hour"], it["wafp"], it["suspended"]]));
    let expected =
        case.prices.iter().map(|(hour, price)| json!([hour.to_string(), dollars(price.cents), price.suspended]));
    assert_eq!(prices.collect::<Value>(), expected.collect::<Value>());
    let deadlines = [model.due(15).into_iter().min(), model.due(60).into_iter().min(), model.due(60).into_iter().max()];
    assert_eq!(
        json!([shown["initial_due"], shown["final_due"], shown["documents_close"]]),
        json!(deadlines.map(|due| due.map(|at| at.to_rfc3339())))
    );
}

fn play_round(seed: u64) {
    let day = NaiveDate::from_ymd_opt(2026, 7, 14).unwrap() + TimeDelta::days(seed.cast_signed());
    let mut model = Model { day, now: at(day, -8), fip: 300, case: None, frozen: BTreeMap::new() };
    let world = World::new();
    assert!(send(&world, &model, &Action::Wait { minutes: 0 }) && send(&world, &model, &Action::SetFip { cents: 300 }));

    let mut runner =
        TestRunner::new(Config { rng_seed: RngSeed::Fixed(seed), failure_persistence: None, ..Config::default() });
    for step in 0..STEPS {
        let action = actions(model.now > at(day, 24)).new_tree(&mut runner).unwrap().current();
        let allowed = model.play(&action);
        println!("seed {seed}, step {step}, {}: {action:?}", model.now);
        assert_eq!(send(&world, &model, &action), allowed);
        if allowed {
            compare(&world, &model);
        }
    }

    // By now the fifth Business Day has long passed.
    assert!(model.now > at(business_day_after(day, 5), 9));
    let announced = model.case.as_ref().is_some_and(|case| !case.prices.is_empty());
    assert_eq!(world.admin().get("/notices").ok()["items"].as_array().unwrap().len(), usize::from(announced));
    world.run(&["verify"]);
}

#[test]
fn the_server_agrees_with_a_plain_model_of_the_rules() {
    (0..ROUNDS).for_each(play_round);
}
