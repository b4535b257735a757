//! What every template can reach, as `cx`.

use std::{fmt::Display, str::FromStr};

use askama::Template;
use chrono::TimeDelta;
use serde::Serialize;
use serde_json::Value;

use super::{
    Html,
    navigation::{self, Link},
};
use crate::{
    platform::{
        error::{Error, Fault, Result},
        fields::Fields,
        secret,
    },
    rules::accounts::{
        Proof,
        access::{Actor, Permission, User},
    },
    serve::http::Request,
    values::Instant,
    workflow::{action::Tx, claims::Target},
};

#[derive(Clone)]
pub struct Context {
    pub actor: Actor,
    pub proof: Proof,
    pub now: Instant,
    pub path: String,
    pub peer: String,
    /// The values in the path.
    pub params: Fields,
    pub query: Fields,
    /// What was posted, if anything.
    pub form: Fields,
    /// What was taken out of the query, because it could not be read.
    pub unread: Fields,
    pub faults: Vec<Fault>,
    pub flash: Option<String>,
    pub csrf: String,
    /// Differs on every showing of a page.
    pub once: String,
    pub sandbox: bool,
    pub demo: bool,
    /// Whether one QSE runs it for itself, so that nothing here reaches ERCOT.
    pub in_house: bool,
    pub max_file_mb: u32,
}

impl Context {
    pub(super) fn new(request: &Request, csrf: String, flash: Option<String>) -> Result<Self> {
        let mut params = Fields::default();
        request.http.match_info().iter().for_each(|(name, value)| params.push(name, value));
        let settings = &request.app.settings;
        Ok(Self {
            actor: request.actor.clone(),
            proof: Proof::Password,
            now: request.app.clock.now()?,
            path: request.http.path().to_owned(),
            peer: request.peer(),
            params,
            query: request.query.clone(),
            form: Fields::default(),
            unread: Fields::default(),
            faults: Vec::new(),
            flash,
            csrf,
            once: secret::random()?,
            sandbox: settings.sandbox,
            demo: settings.demo,
            in_house: request.app.is_in_house(),
            max_file_mb: settings.max_file_mb,
        })
    }

    /// On the transaction's time, which a sandbox may hold.
    pub fn at(self, tx: &Tx) -> Self {
        Self { now: tx.now, ..self }
    }

    /// By value, which is how templates must pass it on.
    pub fn now(&self) -> Instant {
        self.now
    }

    pub fn render(&self, page: impl Template) -> Html {
        Ok(page.render()?)
    }

    /// A value in the path. One that is malformed names no page.
    pub fn param<T: FromStr<Err: Display>>(&self, name: &str) -> Result<T> {
        self.params.required(name).map_err(|_| Error::NotFound("page"))
    }

    /// The claim in the path, at the version that the form showed.
    pub fn target(&self) -> Result<Target> {
        Ok(Target { number: self.param("id")?, version: self.form.optional("version")? })
    }

    pub fn user(&self) -> Option<&User> {
        self.actor.user().ok()
    }

    pub fn user_name(&self) -> &str {
        self.user().map_or("", |user| &user.name)
    }

    pub fn may_submit(&self) -> bool {
        self.actor.may(Permission::Submit)
    }

    pub fn may_file_costs(&self) -> bool {
        self.actor.may(Permission::FileCosts)
    }

    pub fn may_attest_costs(&self) -> bool {
        self.actor.may(Permission::AttestCosts)
    }

    pub fn is_entity(&self) -> bool {
        self.actor.entity().is_some()
    }

    pub fn may_attest(&self) -> bool {
        self.actor.may(Permission::Attest)
    }

    pub fn may_validate(&self) -> bool {
        self.actor.may(Permission::Validate)
    }

    pub fn may_issue_notices(&self) -> bool {
        self.actor.may(Permission::IssueNotices)
    }

    pub fn may_oversee(&self) -> bool {
        self.actor.may(Permission::Oversee)
    }

    pub fn may_maintain(&self) -> bool {
        self.actor.may(Permission::Maintain)
    }

    /// `usual`, or else the words for a QSE's own installation.
    pub fn words<'a>(&self, usual: &'a str, in_house: &'a str) -> &'a str {
        if self.in_house { in_house } else { usual }
    }

    pub fn may_administer(&self) -> bool {
        self.actor.may(Permission::Administer)
    }

    pub fn sections(&self) -> Vec<Link> {
        navigation::sections(self)
    }

    pub fn subsections(&self) -> Vec<Link> {
        navigation::subsections(self)
    }

    /// What was typed in a field, or else what the address gives it, or else `initial`.
    pub fn value(&self, name: &str, initial: impl Display) -> String {
        let given = [&self.form, &self.unread, &self.query].into_iter().find_map(|fields| fields.values(name).last());
        given.cloned().unwrap_or_else(|| initial.to_string())
    }

    /// For the form that posts to a path with this ending: blind to what was posted to another.
    pub fn of_form(&self, ending: &str) -> Self {
        if self.path.ends_with(ending) {
            self.clone()
        } else {
            Self { form: Fields::default(), faults: Vec::new(), ..self.clone() }
        }
    }

    /// Takes the values at fault out of the query, if that is where they all are.
    pub(super) fn set_aside(&mut self, faults: &[Fault]) -> bool {
        if faults.is_empty() || faults.iter().any(|fault| self.query.values(&fault.place).is_empty()) {
            return false;
        }
        for Fault { place, .. } in faults {
            self.query.values(place).iter().for_each(|value| self.unread.push(place, value));
            self.query.remove(place);
        }
        self.faults.extend_from_slice(faults);
        true
    }

    /// With each field of a form starting from the field of `value` that has its name.
    pub fn starting_from(&self, value: &impl Serialize) -> Result<Self> {
        let mut cx = self.clone();
        for (name, value) in serde_json::to_value(value)?.as_object().into_iter().flatten() {
            match value {
                Value::String(text) => cx.query.set(name, text),
                Value::Bool(_) | Value::Number(_) => cx.query.set(name, value),
                _ => {}
            }
        }
        Ok(cx)
    }

    pub fn is_chosen(&self, name: &str, option: impl Display, initial: impl Display) -> bool {
        self.value(name, initial) == option.to_string()
    }

    pub fn is_ticked(&self, name: &str, value: impl Display) -> bool {
        self.form.values(name).contains(&value.to_string())
    }

    pub fn fault(&self, name: &str) -> Option<String> {
        let own = self.faults.iter().filter(|fault| fault.place == name);
        own.map(|fault| sentence(&fault.message)).reduce(|all, next| format!("{all} {next}"))
    }

    /// A fault for the summary at the top. A field named by words is named there too.
    pub fn describe(&self, fault: &Fault) -> String {
        let is_grid_cell = fault.place.contains('.') && !fault.place.contains(' ');
        match fault.place.as_str() {
            _ if fault.place.is_empty() || is_grid_cell => sentence(&fault.message),
            place => {
                let word = |word: &str| match word {
                    "fip" | "fop" | "hsl" | "lsl" | "qse" | "mw" | "ppa" => word.to_uppercase(),
                    "email" => "mail address".to_owned(),
                    "om" => "O&M".to_owned(),
                    "mwh" => "MWh".to_owned(),
                    _ => word.to_owned(),
                };
                sentence(&format!("{}: {}", place.split('_').map(word).collect::<Vec<_>>().join(" "), fault.message))
            }
        }
    }

    /// Whether the refused form was posted to a path with this ending.
    pub fn refused(&self, ending: &str) -> bool {
        !self.faults.is_empty() && self.path.ends_with(ending)
    }

    /// The page at `path` with this page's query, and one parameter set.
    pub fn link_with(&self, path: &str, name: &str, value: impl Display) -> String {
        let mut query = self.query.clone();
        query.remove("cursor");
        query.set(name, value);
        format!("{path}?{}", query.encode())
    }

    /// "3 d 4 h left", or "12 min ago".
    pub fn time_left(&self, due: &Instant) -> String {
        let span = (*due - self.now).abs();
        let amount = match (span.num_days(), span.num_hours() % 24, span.num_minutes() % 60) {
            (0, 0, 0) => "under a minute".to_owned(),
            (0, 0, minutes) => format!("{minutes} min"),
            (0, hours, minutes) => format!("{hours} h {minutes} min"),
            (days @ 1..=6, hours, _) => format!("{days} d {hours} h"),
            (days, ..) => format!("{days} days"),
        };
        format!("{amount} {}", if *due < self.now { "ago" } else { "left" })
    }

    pub fn size(&self, bytes: &i64) -> String {
        indicatif::BinaryBytes(bytes.cast_unsigned()).to_string()
    }

    /// A class for the stylesheet.
    pub fn urgency(&self, due: &Instant) -> &'static str {
        match *due - self.now {
            left if left < TimeDelta::zero() => "bad",
            left if left < TimeDelta::days(3) => "warn",
            _ => "quiet",
        }
    }
}

fn sentence(text: &str) -> String {
    let mut letters = text.chars();
    let stop = if text.ends_with(['.', '?']) { "" } else { "." };
    letters.next().map(|first| format!("{}{}{stop}", first.to_uppercase(), letters.as_str())).unwrap_or_default()
}
