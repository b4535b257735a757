//! The installation and its users, who outlast a restore.

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
};

use serde_json::{Value, json};

use super::{
    model::FIRST_FIP,
    terms::{DAYS, Day, Instant, Qse, UNIT, date, day_of, timestamp},
};
use crate::support::{Browser, Client, PASSWORD, World};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Person {
    Officer(Qse),
    /// Works for one QSE, then for the other, with the same token.
    Roamer,
    Admin,
    SteadyValidator,
    PassingValidator,
    Monitor,
}

struct Account {
    id: Value,
    email: &'static str,
    token: String,
}

pub struct Stage {
    pub world: World,
    today: Day,
    accounts: BTreeMap<Person, Account>,
    pub browsers: BTreeMap<Qse, Browser>,
}

impl Stage {
    pub fn new(now: Instant) -> Self {
        let world = World::empty("");
        world.hold_clock(&timestamp(now));
        let admin = world.admin();
        for qse in Qse::BOTH {
            admin.put(&format!("/qses/{}", qse.code()), json!({ "name": "Invented" })).ok();
        }
        world.add_resource(Qse::Alpha.code(), UNIT);
        for day in DAYS {
            admin.put(&format!("/fuel-prices/{}", date(day)), json!({ "fip": FIRST_FIP })).ok();
        }
        let cast = [
            (Person::Officer(Qse::Alpha), "officer@alpha.example", "qse-officer", Some("ALPHA")),
            (Person::Officer(Qse::Bravo), "officer@bravo.example", "qse-officer", Some("BRAVO")),
            (Person::Roamer, "roamer@traders.example", "qse-user", Some("ALPHA")),
            (Person::Admin, "registrar@grid.example", "admin", None),
            (Person::SteadyValidator, "steady@grid.example", "validator", None),
            (Person::PassingValidator, "passing@grid.example", "validator", None),
            (Person::Monitor, "monitor@imm.example", "monitor", None),
        ];
        let accounts = cast.map(|(person, email, role, qse)| {
            let user = world.add_user(email, role, qse);
            (person, Account { id: user.get("/me").ok()["id"].take(), email, token: user.token })
        });
        let mut stage = Self { world, today: day_of(now), accounts: accounts.into(), browsers: BTreeMap::new() };
        stage.browsers = Qse::BOTH.map(|qse| (qse, stage.world.browser(&stage.client(Person::Officer(qse))))).into();
        stage
    }

    pub fn client(&self, person: Person) -> Client {
        let Account { email, token, .. } = &self.accounts[&person];
        self.world.client(email, token)
    }

    pub fn id(&self, person: Person) -> &Value {
        &self.accounts[&person].id
    }

    pub fn back_up(&self) -> PathBuf {
        self.world.run(&["backup", "backup.zip"]);
        self.world.folder.path().join("backup.zip")
    }

    /// Carries on in a new installation that has only what the backup holds.
    pub fn restore(&mut self, backup: &Path, now: Instant) {
        let mut world = World::empty("");
        world.stop();
        world.run(&["restore", backup.to_str().unwrap()]);
        world.hold_clock(&timestamp(now));
        world.start();
        self.world = world;
        self.sign_in();
    }

    pub fn wait_until(&mut self, now: Instant) {
        self.world.at(&timestamp(now));
        // A sign-in lasts for a day.
        if std::mem::replace(&mut self.today, day_of(now)) != self.today {
            self.sign_in();
        }
    }

    fn sign_in(&mut self) {
        for (qse, browser) in &mut self.browsers {
            *browser = self.world.visitor();
            browser.sign_in(self.accounts[&Person::Officer(*qse)].email, PASSWORD).ok();
        }
    }

    /// The mail since the last call. It is removed, so that no step reads all that came before.
    pub fn take_mail(&self) -> Vec<(Person, String)> {
        self.world.server().catch_up().unwrap();
        let files = fs::read_dir(self.world.data_dir().join("mail")).into_iter().flatten().map(|it| it.unwrap().path());
        let take = |file: PathBuf| {
            let bytes = fs::read(&file).unwrap();
            fs::remove_file(file).unwrap();
            let mail = mail_parser::MessageParser::new().parse(&bytes).unwrap();
            let (person, _) = self.accounts.iter().find(|(_, it)| mail.to().unwrap().contains(it.email))?;
            Some((*person, format!("{}\n{}", mail.subject().unwrap(), mail.body_text(0).unwrap())))
        };
        files.filter(|file| file.extension().is_some_and(|it| it == "eml")).filter_map(take).collect()
    }
}
