//! Trouble with the mail server, which holds back all mail.

use diesel::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{
    platform::error::Result,
    storage::db::{Db, Json, schema::installation},
    values::Instant,
};

/// It is kept past `until`, until a mail has gone out.
#[derive(Serialize, Deserialize)]
pub struct Pause {
    pub until: Instant,
    /// How many tries in a row have met trouble.
    pub tries: i64,
    pub reason: String,
}

pub fn get(db: &mut Db) -> Result<Option<Pause>> {
    let stored: Option<Json<Pause>> = installation::table.select(installation::mail_pause).first(db)?;
    Ok(stored.map(|Json(pause)| pause))
}

pub fn set(db: &mut Db, pause: &Pause) -> Result<()> {
    diesel::update(installation::table).set(installation::mail_pause.eq(Json::text(pause)?)).execute(db)?;
    Ok(())
}

pub fn end(db: &mut Db) -> Result<()> {
    let paused = installation::table.filter(installation::mail_pause.is_not_null());
    diesel::update(paused).set(installation::mail_pause.eq(None::<String>)).execute(db)?;
    Ok(())
}
