//! The rulebook in force.
//!
//! It lives in the database, so that two servers cannot disagree and a past hour keeps the rules it had.

use std::{fs, sync::Arc};

use anyhow::Context;

use super::thresholds;
use crate::{
    access::Permission,
    app::Tx,
    error::{At, Result},
    rules::{
        Day, Instant,
        rulebook::{BUILT_IN, Rule, Rulebook},
    },
    secret,
    store::rulebooks::{self, Edition},
    workflow::{
        notices,
        reference::{Effect, propagate},
    },
};

impl Tx<'_> {
    pub fn rulebook(&mut self) -> Result<Arc<Rulebook>> {
        let edition = rulebooks::editions(self.db)?.pop().context("there is no rulebook")?;
        self.parsed(&edition)
    }

    /// Each with the instant it came into force, oldest first.
    pub fn rulebooks(&mut self) -> Result<Vec<(Instant, Arc<Rulebook>)>> {
        rulebooks::editions(self.db)?.iter().map(|edition| Ok((edition.recorded_at, self.parsed(edition)?))).collect()
    }

    fn parsed(&mut self, edition: &Edition) -> Result<Arc<Rulebook>> {
        if let Some(known) = self.app.rulebooks.lock().get(&edition.digest) {
            return Ok(Arc::clone(known));
        }
        let rulebook = Arc::new(
            Rulebook::parse(&rulebooks::texts(self.db, edition.id)?.1).context("a stored rulebook cannot be read")?,
        );
        self.app.rulebooks.lock().insert(edition.digest.clone(), Arc::clone(&rulebook));
        Ok(rulebook)
    }
}

/// The text that the `rulebook` setting names, once it has been found sound.
pub fn configured(setting: &str) -> anyhow::Result<String> {
    let text = match BUILT_IN.iter().find(|(name, _)| *name == setting) {
        Some((_, text)) => (*text).to_owned(),
        None => fs::read_to_string(setting)
            .with_context(|| format!("the rulebook “{setting}” is not nprr847, current or a file that can be read"))?,
    };
    Rulebook::flatten(&text)
        .and_then(|flat| Rulebook::parse(&flat))
        .with_context(|| format!("the rulebook {setting} is refused"))?;
    Ok(text)
}

/// Gives a new database its first rulebook.
pub fn establish(tx: &mut Tx, text: &str) -> Result<()> {
    if rulebooks::editions(tx.db)?.is_empty() { follow_setting(tx, text) } else { Ok(()) }
}

/// Puts the setting's rulebook in force if the setting has changed since it was last followed.
pub fn follow_setting(tx: &mut Tx, text: &str) -> Result<()> {
    let (setting, editions) = (tx.app.settings.rulebook(), rulebooks::editions(tx.db)?);
    let digest = secret::digest(Rulebook::flatten(text).at("rulebook")?);
    // A new release of a built-in rulebook must not undo what an administrator saved over it.
    let overridden =
        editions.last().is_some_and(|it| it.setting.is_none()) && BUILT_IN.iter().any(|(name, _)| *name == setting);
    let followed = editions.iter().rfind(|it| it.setting.is_some()).filter(|it| it.setting.as_deref() == Some(setting));
    if followed.is_some_and(|it| overridden || it.digest == digest) { Ok(()) } else { adopt(tx, Some(setting), text) }
}

pub fn put(tx: &mut Tx, text: &str) -> Result<Effect> {
    tx.actor.require(Permission::Administer)?;
    let digest = secret::digest(Rulebook::flatten(text).at("rulebook")?);
    if rulebooks::editions(tx.db)?.pop().is_some_and(|it| it.digest == digest) {
        return Ok(Effect::Unchanged);
    }
    adopt(tx, None, text).map(|()| Effect::Changed)
}

fn adopt(tx: &mut Tx, setting: Option<&str>, text: &str) -> Result<()> {
    let flattened = Rulebook::flatten(text).at("rulebook")?;
    let (name, stamp) = (Rulebook::parse(&flattened).at("rulebook")?.name, tx.stamp());
    rulebooks::add(tx.db, setting, text, &flattened, stamp)?;
    tx.record("rulebook.adopted", None, format!("Put the rulebook {name} in force"), secret::digest(&flattened))?;
    propagate(tx, None, Day::FIRST..=Day::LAST)?;
    notices::reschedule(tx)
}

/// The rulebook in force, as its author wrote it.
pub fn written(tx: &mut Tx) -> Result<(Edition, String)> {
    tx.actor.require(Permission::Read)?;
    let edition = rulebooks::editions(tx.db)?.pop().context("there is no rulebook")?;
    let (text, _) = rulebooks::texts(tx.db, edition.id)?;
    Ok((edition, text))
}

/// Every rule of an Operating Day, with TAC's threshold in place of the rulebook's.
pub fn rules_on(tx: &mut Tx, day: Day) -> Result<Vec<Rule>> {
    tx.actor.require(Permission::Read)?;
    let rulebook = tx.rulebook()?;
    let mut rules = rulebook.rules_on(day);
    let rule = rules.iter_mut().find(|rule| rule.parameter == "threshold").context("there is no threshold")?;
    let later = thresholds::upheld(tx)?.into_iter().filter_map(|it| it.effective_on).filter(|&from| from > day);
    rule.until = later.map(|from| from.minus(1)).chain(rule.until).min();
    if let Some(change) = thresholds::in_force(tx, &rulebook, day)? {
        rule.value = format!("${}/MMBtu", change.value);
        rule.source = format!("TAC's approval, in Market Notice {}", change.notice.unwrap_or_default());
        (rule.from, rule.certainty) = (change.effective_on, Some("Recorded here".to_owned()));
    }
    Ok(rules)
}
