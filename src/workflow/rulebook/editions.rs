//! The rulebook in force.
//!
//! It lives in the database, so that two servers cannot disagree and a past hour keeps the rules it had.

use std::fs;

use anyhow::Context;

use crate::{
    platform::{
        error::{At, Result},
        secret,
    },
    rules::{
        accounts::access::Permission,
        rulebook::{BUILT_IN, Rule, Rulebook, threshold},
    },
    storage::rulebook::{self, Edition},
    values::Day,
    workflow::{
        action::{Effect, Tx},
        changes::propagate,
        notices, rmr,
        settlement::schedule,
    },
};

/// The text that the `rulebook` setting names, once it has been found sound.
pub fn configured(setting: &str) -> anyhow::Result<String> {
    if let Some((_, text)) = BUILT_IN.iter().find(|(name, _)| *name == setting) {
        return Ok((*text).to_owned());
    }
    let text = fs::read_to_string(setting)
        .with_context(|| format!("the rulebook “{setting}” is not nprr847, current or a file that can be read"))?;
    Rulebook::flatten(&text)
        .and_then(|flat| Rulebook::parse(&flat))
        .with_context(|| format!("the rulebook {setting} is refused"))?;
    Ok(text)
}

/// Gives a new database its first rulebook.
pub fn establish(tx: &mut Tx, text: &str) -> Result<()> {
    if rulebook::editions(tx.db)?.is_empty() { follow_setting(tx, text) } else { Ok(()) }
}

/// Puts the setting's rulebook in force if the setting has changed since it was last followed.
pub fn follow_setting(tx: &mut Tx, text: &str) -> Result<()> {
    let (setting, editions) = (tx.app.settings.rulebook(), rulebook::editions(tx.db)?);
    let digest = secret::digest(Rulebook::flatten(text).at("rulebook")?);
    // A new release of a built-in rulebook must not undo what an administrator saved over it.
    let overridden =
        editions.last().is_some_and(|it| it.setting.is_none()) && BUILT_IN.iter().any(|(name, _)| *name == setting);
    let followed = editions.iter().rfind(|it| it.setting.is_some()).filter(|it| it.setting.as_deref() == Some(setting));
    if followed.is_some_and(|it| overridden || it.digest == digest) { Ok(()) } else { adopt(tx, Some(setting), text) }
}

pub fn put(tx: &mut Tx, text: &str) -> Result<Effect> {
    tx.actor.require(Permission::Maintain)?;
    let digest = secret::digest(Rulebook::flatten(text).at("rulebook")?);
    if rulebook::editions(tx.db)?.pop().is_some_and(|it| it.digest == digest) {
        return Ok(Effect::Unchanged);
    }
    adopt(tx, None, text).map(|()| Effect::Changed)
}

fn adopt(tx: &mut Tx, setting: Option<&str>, text: &str) -> Result<()> {
    let flattened = Rulebook::flatten(text).at("rulebook")?;
    let (name, stamp) = (Rulebook::parse(&flattened).at("rulebook")?.name, tx.stamp());
    rulebook::add(tx.db, setting, text, &flattened, stamp)?;
    tx.record("rulebook.adopted", None, format!("Put the rulebook {name} in force"), secret::digest(&flattened))?;
    propagate(tx, None, Day::FIRST..=Day::LAST)?;
    schedule::follow_rules(tx)?;
    rmr::follow(tx)?;
    notices::reschedule(tx)
}

/// The rulebook in force, as its author wrote it.
pub fn written(tx: &mut Tx) -> Result<(Edition, String)> {
    tx.actor.require(Permission::Read)?;
    let edition = rulebook::editions(tx.db)?.pop().context("there is no rulebook")?;
    let (text, _) = rulebook::texts(tx.db, edition.id)?;
    Ok((edition, text))
}

/// Every rule of an Operating Day, with TAC's threshold in place of the rulebook's.
pub fn rules_on(tx: &mut Tx, day: Day) -> Result<Vec<Rule>> {
    tx.actor.require(Permission::Read)?;
    let rulebook = tx.rulebook()?;
    let mut rules = rulebook.rules_on(day);
    let rule = rules.iter_mut().find(|rule| rule.parameter == "threshold").context("there is no threshold")?;
    let changes = rulebook::threshold_changes(tx.db)?;
    let later = threshold::upheld(&changes).filter_map(|it| it.effective_on).filter(|&from| from > day);
    rule.until = later.map(|from| from.minus(1)).chain(rule.until).min();
    if let Some(change) = threshold::in_force(&changes, &rulebook, day) {
        rule.value = format!("${}/MMBtu", change.value);
        rule.source = format!("TAC's approval, in Market Notice {}", change.notice.as_deref().unwrap_or_default());
        (rule.from, rule.certainty) = (change.effective_on, Some("Recorded here".to_owned()));
    }
    Ok(rules)
}
