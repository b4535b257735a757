//! Steps and readings that several topics share.
//!
//! With FIP at 3.00 and no capacity factor, the generic cap is 10.5 × 3.00 = 31.50, and the usual
//! costs give (11 × 3.50 + 4.00) × 1.10 = 46.75, or 42.35 without their O&M.

use serde_json::{Value, json};

pub use super::{
    DAY, Reply, World,
    steps::{Steps, accepted, column, costs, listed, outcomes, ruling, text},
};
pub use crate::imports::{assert_refused, assert_says, counts, export, import};

pub const UNIT: &str = "ALPHA_GT1";
pub const CURRENT: &str = "rulebook = 'current'";

/// `base` with some of its fields replaced.
pub fn with(mut base: Value, changes: Value) -> Value {
    base.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    base
}

pub fn starts(hot: &str, intermediate: &str, cold: &str) -> Value {
    json!({ "hot": hot, "intermediate": intermediate, "cold": cold })
}

/// The usual costs as a filing, asked to apply from 2026-02-01.
pub fn filing() -> Value {
    let om = json!({ "variable": "4.00", "minimum_energy": "5.00", "startup": starts("1000", "2000", "3000") });
    let mut filing = costs();
    filing.as_object_mut().unwrap().remove("variable_om");
    let rest = json!({
        "effective_on": "2026-02-01", "om": { "actual": om },
        "startup_fuel": starts("100", "200", "300"), "minimum_energy_heat_rate": "13",
    });
    with(filing, rest)
}

/// A rulebook that switches `parameter` on from 2026-02-01.
pub fn switching_on(parameter: &str) -> String {
    format!(
        "name = 'ours'\nextends = 'nprr847'\n\
         [[{parameter}]]\nsource = 'Invented'\nvalue = false\n\
         [[{parameter}]]\nfrom = 2026-02-01\nsource = 'Invented'\nvalue = true\n"
    )
}

pub trait Inputs {
    fn file(&self, resource: &str, filing: Value) -> Reply;
    /// Files with a document, and returns the filing's path.
    fn documented(&self, resource: &str, filing: Value) -> String;
    /// `terms` are what the approval has beside its reason.
    fn approve(&self, filing: &str, terms: Value) -> Reply;
    fn send_back(&self, filing: &str) -> Reply;
    fn enter_costs(&self, effective_on: &str, costs: Value);
    fn set_kind(&self, resource: &str, kind: Value) -> Reply;
    fn put_rulebook(&self, text: &str) -> Reply;
    /// Moves ALPHA_GT1 to a QSE from a day.
    fn represent(&self, from: &str, qse: &str) -> Reply;
    /// Every point of ALPHA_GT1's baseline curve.
    fn curve(&self, day: &str) -> Vec<String>;
    /// The first point of that curve on each day.
    fn baselines<const N: usize>(&self, days: [&str; N]) -> [String; N];
    /// One parameter as it stands on a day.
    fn rule(&self, day: &str, parameter: &str) -> Value;
    /// The text of the mail that `recipient` gets as the clock goes on to `now`.
    fn news_at(&self, recipient: &str, now: &str) -> String;
    /// How often the audit trail has this action.
    fn times_recorded(&self, action: &str) -> usize;
    /// The text of each Market Notice, latest first.
    fn notices(&self) -> Vec<String>;
    /// A page or download, without signing in.
    fn public(&self, path: &str) -> Reply;
}

impl Inputs for World {
    fn file(&self, resource: &str, filing: Value) -> Reply {
        self.trader().post(&format!("/resources/{resource}/filings"), filing)
    }

    #[track_caller]
    fn documented(&self, resource: &str, filing: Value) -> String {
        let path = format!("/filings/{}", self.file(resource, filing).ok()["id"]);
        self.trader().upload(&path, "other", "test-report.txt", "invented report").ok();
        path
    }

    fn approve(&self, filing: &str, terms: Value) -> Reply {
        self.validator().post(&format!("{filing}/approval"), with(json!({ "reason": "Borne out." }), terms))
    }

    fn send_back(&self, filing: &str) -> Reply {
        self.validator().post(&format!("{filing}/return"), json!({ "reason": "The test is too old." }))
    }

    fn enter_costs(&self, effective_on: &str, costs: Value) {
        self.admin().put(&format!("/resources/{UNIT}/verifiable-costs/{effective_on}"), costs).ok();
    }

    fn set_kind(&self, resource: &str, kind: Value) -> Reply {
        self.admin().put(&format!("/resources/{resource}/kind"), kind)
    }

    fn put_rulebook(&self, text: &str) -> Reply {
        self.admin().put("/rulebook", json!({ "text": text }))
    }

    fn represent(&self, from: &str, qse: &str) -> Reply {
        self.admin().put(&format!("/resources/{UNIT}/representation/{from}"), json!({ "qse": qse }))
    }

    fn curve(&self, day: &str) -> Vec<String> {
        column(&self.admin().get(&format!("/resources/{UNIT}/moc/{day}")).ok()["hours"][0]["baseline"], "cap")
    }

    fn baselines<const N: usize>(&self, days: [&str; N]) -> [String; N] {
        days.map(|day| self.curve(day).remove(0))
    }

    fn rule(&self, day: &str, parameter: &str) -> Value {
        let rules = self.trader().get(&format!("/rules/{day}")).ok();
        rules["rules"].as_array().unwrap().iter().find(|it| it["parameter"] == parameter).unwrap().clone()
    }

    fn news_at(&self, recipient: &str, now: &str) -> String {
        self.mail_from(recipient, || self.at(now)).into_iter().map(|(_, body)| body).collect()
    }

    fn times_recorded(&self, action: &str) -> usize {
        listed(&self.admin(), "/events", "action").iter().filter(|it| *it == action).count()
    }

    fn notices(&self) -> Vec<String> {
        listed(&self.admin(), "/notices", "body")
    }

    fn public(&self, path: &str) -> Reply {
        Reply::to(World::http().build().unwrap().get(self.url(path)))
    }
}
