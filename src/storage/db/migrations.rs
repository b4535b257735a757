//! The migrations, which are compiled in.

use anyhow::{Context, anyhow};
use diesel::{migration::MigrationSource, prelude::*, sqlite::Sqlite};
use diesel_migrations::{EmbeddedMigrations, MigrationHarness, embed_migrations};
use itertools::Itertools;

use super::{Db, on_either, upgrade};

const COMMON: EmbeddedMigrations = embed_migrations!("migrations/common");
const SQLITE: EmbeddedMigrations = embed_migrations!("migrations/sqlite");
const POSTGRES: EmbeddedMigrations = embed_migrations!("migrations/postgres");

/// The versions of the migrations that shape the tables on both databases, oldest first.
pub fn versions() -> anyhow::Result<Vec<String>> {
    let common = MigrationSource::<Sqlite>::migrations(&COMMON).map_err(|error| anyhow!(error))?;
    Ok(common.iter().map(|migration| migration.name().version().to_string()).sorted().collect())
}

/// An empty database in memory, with the tables as they stood after the migration `through`.
pub(super) fn scratch(through: Option<&str>) -> anyhow::Result<SqliteConnection> {
    let mut conn = SqliteConnection::establish(":memory:")?;
    run_migrations(&mut conn, [COMMON, SQLITE], through).map_err(|error| anyhow!(error))?;
    Ok(conn)
}

/// Runs the pending migrations: all of them, or those up to the version `through`.
pub(super) fn migrate(db: &mut Db, through: Option<&str>) -> anyhow::Result<()> {
    let run = |db: &mut Db, through: Option<&str>| {
        let own = if matches!(db, Db::Sqlite(_)) { SQLITE } else { POSTGRES };
        on_either!(db, |conn| run_migrations(conn, [COMMON, own], through)).map_err(|error| anyhow!(error))
    };
    let mut in_steps = || {
        for (version, finish) in upgrade::STEPS {
            if through.is_none_or(|last| *version <= last) && run(db, Some(version))? {
                finish(db)?;
            }
        }
        run(db, through).map(drop)
    };
    in_steps().context("cannot migrate")
}

/// Returns whether any was pending.
fn run_migrations<B: diesel::backend::Backend>(
    conn: &mut impl MigrationHarness<B>,
    sources: [EmbeddedMigrations; 2],
    through: Option<&str>,
) -> diesel::migration::Result<bool> {
    let mut known = Vec::new();
    for source in &sources {
        known.extend(MigrationSource::<B>::migrations(source)?);
    }
    known.sort_by_key(|migration| migration.name().to_string());
    let applied = conn.applied_migrations()?;
    if applied.iter().any(|version| known.iter().all(|migration| migration.name().version() != *version)) {
        return Err("a newer release of Fuelcase has upgraded this database".into());
    }
    known.retain(|migration| !applied.contains(&migration.name().version()));
    known.retain(|migration| through.is_none_or(|last| migration.name().version().to_string().as_str() <= last));
    conn.run_migrations(&known).map(|ran| !ran.is_empty())
}
