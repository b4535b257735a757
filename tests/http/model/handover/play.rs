//! The server and the model side by side, with all that is checked after a step.

use std::path::PathBuf;

use super::{
    action::Action,
    compare::{self, VIEWERS},
    follower::Follower,
    model::{Model, Outcome},
    secrecy::{Seen, Watch},
    send::{send, was_taken},
    stage::{Person, Stage},
    survey::{self, Depth, Place, Survey},
    terms::{Instant, timestamp},
};

const OVERSEERS: [Person; 2] = [Person::SteadyValidator, Person::Monitor];

pub struct Play {
    pub model: Model,
    stage: Stage,
    watch: Watch,
    followers: [Follower; 3],
    /// The replies after the last step.
    survey: Survey,
    steps: usize,
}

pub struct Backup(PathBuf, Model);

/// Who must notice nothing of a step.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Unaware {
    Nobody,
    Rival(Person),
    Everybody,
}

impl Play {
    /// Begins as the Resource is registered to ALPHA.
    pub fn new(now: Instant) -> Self {
        let mut play = Self {
            model: Model::new(now),
            stage: Stage::new(now),
            watch: Watch::default(),
            followers: VIEWERS.map(|(person, _)| Follower::new(person)),
            survey: Survey::new(),
            steps: 0,
        };
        play.check(Depth::Whole, &[], Unaware::Nobody);
        play
    }

    pub fn wait_until(&mut self, now: Instant) {
        self.model.wait_until(now);
        self.stage.wait_until(now);
    }

    pub fn act(&mut self, action: Action) -> Outcome {
        self.steps += 1;
        let outcome = self.model.play(action);
        let (round, now) = (std::thread::current(), timestamp(self.model.now));
        println!("{}, step {}, {now}: {action:?}, {outcome:?}", round.name().unwrap_or_default(), self.steps);
        self.watch.confidants.extend(action.secret(&self.model));

        let reply = send(&self.stage, &self.model, &mut self.watch.marks, action);
        assert_eq!(was_taken(action, &reply), outcome != Outcome::Refused, "{}", reply.text());
        let author = action.author(&self.model);
        if let Some(qse) = author {
            self.watch.inspect(&self.model, Person::Officer(qse), Place::Acknowledgement, "", &reply.text());
        }

        let unaware = match (outcome, author) {
            (Outcome::Refused | Outcome::Unchanged, _) => Unaware::Everybody,
            (_, Some(qse)) => Unaware::Rival(Person::Officer(qse.rival())),
            _ => Unaware::Nobody,
        };
        let is_draft = matches!(outcome, Outcome::Changed("draft" | "draft after a withdrawal"));
        self.check(Depth::Turn(self.steps), if is_draft { &OVERSEERS } else { &[] }, unaware);
        outcome
    }

    pub fn back_up(&self) -> Backup {
        Backup(self.stage.back_up(), self.model.clone())
    }

    /// The followers keep their cursors. Returns whether any of them had a cap that is now undone.
    pub fn restore(&mut self, Backup(file, model): Backup) -> bool {
        let (now, held) = (self.model.now, self.followers.each_ref().map(|it| it.caps.clone()));
        self.stage.world.run(&["verify"]);
        self.stage.restore(&file, now);
        self.model = model;
        self.model.wait_until(now);
        self.check(Depth::Whole, &[], Unaware::Nobody);
        self.followers.iter().zip(held).any(|(follower, caps)| follower.caps != caps)
    }

    pub fn finish(mut self) -> Seen {
        self.check(Depth::Whole, &OVERSEERS, Unaware::Everybody);
        self.stage.world.run(&["verify"]);
        self.watch.seen
    }

    fn check(&mut self, depth: Depth, overseers: &[Person], unaware: Unaware) {
        let (stage, model) = (&self.stage, &self.model);
        let survey = survey::take(stage, model, depth, overseers);
        for ((reader, path), it) in &survey {
            self.watch.inspect(model, *reader, it.place, path, &it.text);
        }
        for (reader, mail) in stage.take_mail() {
            self.watch.inspect(model, reader, Place::Mail, "", &mail);
        }
        compare::caps(model, &survey);
        compare::claims(stage, model, &survey);
        for follower in &mut self.followers {
            let (reader, news) = (follower.person, follower.follow(stage, &survey));
            self.watch.inspect(model, reader, Place::Feed, "", &serde_json::to_string(&news).unwrap());
            if unaware == Unaware::Everybody || unaware == Unaware::Rival(reader) {
                assert!(news.is_empty(), "{reader:?} is told of {news:?}");
                compare::assert_same(reader, &self.survey, &survey);
            }
        }
        self.survey = survey;
    }
}
