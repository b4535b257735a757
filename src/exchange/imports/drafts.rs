//! An uploaded file while its owner looks at the preview, and then at its progress. Any server can show either.

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use super::Kind;
use crate::{
    platform::{
        error::{Error, Result},
        secret,
    },
    sheet,
    storage::{
        db::{Db, Json},
        record::imports::{self, Draft},
    },
    values::{Instant, Line},
    workflow::action::{App, Progress, Tx},
};

/// The code of the error that a cancelled import ends with.
pub const CANCELLED: &str = "import_cancelled";
const KEPT_FOR: TimeDelta = TimeDelta::hours(24);
/// An import that has not been heard of for this long may have been killed.
const SILENCE: TimeDelta = TimeDelta::seconds(30);
const PART_BYTES: usize = 512 << 10;

/// How a confirmed import stands.
#[derive(Serialize, Deserialize)]
pub enum Run {
    Going {
        progress: Option<Progress>,
        heard_at: Instant,
    },
    Kept {
        next: String,
        message: String,
    },
    /// Nothing was kept, for this reason.
    Refused(String),
    /// All of it was kept, or none.
    Interrupted,
}

impl Run {
    pub fn of(draft: &Draft) -> Option<Self> {
        serde_json::from_str(draft.run.as_ref()?).ok()
    }

    pub fn is_alive(&self, now: Instant) -> bool {
        matches!(self, Self::Going { heard_at, .. } if now - *heard_at < SILENCE)
    }

    pub fn note(&self, db: &mut Db, id: &str) -> Result<()> {
        imports::set_run(db, id, &Json::text(self)?)
    }
}

/// Takes the place of the user's last draft of its kind, unless that is being imported. Returns the new one's id.
pub fn keep(tx: &mut Tx, kind: Kind, name: Line, content: &[u8]) -> Result<String> {
    tx.actor.require(kind.permission)?;
    sheet::check_size(content.len())?;
    let (id, user_id, now) = (secret::random()?, tx.actor.user()?.id, tx.real_now);
    for old in imports::drafts(tx.db)? {
        let is_replaced = old.user_id == user_id && old.kind == kind.code;
        if (is_replaced || old.uploaded_at < now - KEPT_FOR) && !Run::of(&old).is_some_and(|run| run.is_alive(now)) {
            imports::remove_draft(tx.db, &old.id)?;
        }
    }
    let (kind, bytes) = (kind.code.to_owned(), content.len().try_into().unwrap_or(i64::MAX));
    let draft = Draft { id, user_id, kind, name, uploaded_at: now, bytes, run: None, is_cancelled: false };
    imports::add_draft(tx.db, &draft)?;
    // Nobody knows its id yet, so nobody sees half of it.
    for (position, part) in (0..).zip(content.chunks(PART_BYTES)) {
        tx.give_way()?;
        imports::add_part(tx.db, &draft.id, position, part)?;
    }
    while imports::remove_stray_part(tx.db)? {
        tx.give_way()?;
    }
    Ok(draft.id)
}

/// The id keeps an old tab from confirming a newer file than the one it shows.
pub fn get(tx: &mut Tx, kind: Kind, id: &str) -> Result<Draft> {
    tx.actor.require(kind.permission)?;
    let user = tx.actor.user()?.id;
    let is_live = |it: &Draft| it.user_id == user && it.kind == kind.code && it.uploaded_at >= tx.real_now - KEPT_FOR;
    let is_ours = id.bytes().all(|byte| byte.is_ascii_hexdigit());
    let found = if is_ours { imports::draft(tx.db, id)? } else { None };
    found.filter(is_live).ok_or(Error::NotFound("upload any longer. Choose the file again"))
}

pub fn content(tx: &mut Tx, kind: Kind, id: &str) -> Result<Vec<u8>> {
    get(tx, kind, id).and_then(|_| imports::content(tx.db, id))
}

/// Notes that its import begins, and returns false if it is under way already.
pub fn begin(tx: &mut Tx, kind: Kind, id: &str) -> Result<bool> {
    if Run::of(&get(tx, kind, id)?).is_some_and(|run| run.is_alive(tx.real_now)) {
        return Ok(false);
    }
    imports::set_cancelled(tx.db, id, false)?;
    Run::Going { progress: None, heard_at: tx.real_now }.note(tx.db, id).map(|()| true)
}

/// Its import stops at its next slice, unless it has bound itself by then.
pub fn cancel(tx: &mut Tx, kind: Kind, id: &str) -> Result<()> {
    get(tx, kind, id)?;
    imports::set_cancelled(tx.db, id, true)
}

/// The onlooker of a draft's import.
pub fn follow(app: &App, db: &mut Db, id: &str, progress: Progress) -> Result<()> {
    if progress.is_revocable() && imports::draft(db, id)?.is_some_and(|draft| draft.is_cancelled) {
        return Err(Error::conflict(CANCELLED, "You cancelled this import."));
    }
    Run::Going { progress: Some(progress), heard_at: app.clock.now()? }.note(db, id)
}
